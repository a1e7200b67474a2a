"""The points of an axis. Those of a sweep and those of an attribute are measured alike."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...algorithms.catalogue import PAPER_PAIR
from ...algorithms.names import split_name
from ...generators.grid import set_order
from ...results.rows import Row
from ..basis import Basis
from ..comparison import Comparison, comparisons_among
from ..groups import (
    OWN_TABLES,
    group_of,
    order_by_percent,
    sets_in_words,
    spec_of,
    with_its_variant,
)
from ..pairs import pairs_of
from ..paper.intervals import Estimate
from ..paper.speedup import ratio_of, split
from ..scores import scores_of
from ..wording import span
from .sweeps import Sweep

_AFTER_A_TABLES_NAME = re.compile(r"-m\d+-[0-9a-f]{8}$")


class Place(NamedTuple):
    """The instances of a line, in words."""

    sets: str
    sizes: str


class Point(NamedTuple):
    algorithm: str
    """Its name, without the parameter that is the axis."""
    place: Place
    turn: int
    """The number of its comparison. One algorithm may be in several, with a line for each."""
    value: str
    comparison: Comparison
    """The part of the comparison that has this value."""
    gap: float
    seconds: float
    is_timed: bool
    speed_ups: dict[Place, Estimate]
    """For MP_KM-M, on each group of sets and n. A ratio over several would be the slowest's."""


def points_of_sweeps(basis: Basis, sweeps: Sequence[Sweep]) -> list[Point]:
    points = []
    for turn, sweep in enumerate(sweeps):
        rows = [sweep.comparison.row_for(instance) for instance in sweep.comparison.instances]
        for point in _measured(basis, sweep.comparison, _place_of(rows), turn, ""):
            name = point.algorithm
            points.append(
                point._replace(algorithm=sweep.without_the_key(name), value=sweep.values[name])
            )
    return points


def points_of_attribute(basis: Basis, key: str) -> list[Point]:
    """Keep sets and sizes apart, and pool only what differs in the other attributes."""
    runs = basis.runs
    points: dict[tuple[str, ...], Point] = {}
    for place, values in values_by_place(basis, key).items():
        for turn, comparison in enumerate(comparisons_among(runs, runs.names_run_here, values)):
            by_value = defaultdict(list)
            for instance in comparison.instances:
                by_value[values[instance]].append(instance)
            for value, instances in by_value.items():
                for point in _measured(basis, comparison.on(instances), place, turn, str(value)):
                    # A smaller comparison repeats a larger one where it has the same instances.
                    points.setdefault((point.algorithm, *instances), point)
    return list(points.values())


def values_by_place(basis: Basis, key: str) -> dict[Place, dict[str, int]]:
    """Return the instances of each line in order, each with its value of the attribute."""
    found: dict[Place, dict[str, int]] = defaultdict(dict)
    rows = sorted(
        basis.runs.instances.values(), key=lambda row: (set_order(row.set or OWN_TABLES), row.n)
    )
    for row in rows:
        value = _value_of(row, key)
        if value is not None:
            place = Place(_sets_along(row, key), "" if key == "n" else str(row.n))
            found[place][row.instance] = value
    return found


def _value_of(row: Row, key: str) -> int | None:
    if key == "density":
        spec = spec_of(row)
        if spec is None:  # a row does not say how many edges a user's table has
            return None
        return spec.percent if spec.family.is_thinned else 100 - spec.missing
    return row.rows_per_part if key == "rows-per-part" else int(getattr(row, key))


def _sets_along(row: Row, key: str) -> str:
    """Name the row's set, without what the axis shows."""
    spec = spec_of(row)
    if spec is None:
        return OWN_TABLES if key == "n" else _AFTER_A_TABLES_NAME.sub("", row.instance)
    if key != "density":
        return with_its_variant(spec.set, spec.spare, spec.missing)
    return with_its_variant(spec.family.name if spec.family.is_thinned else spec.set, spec.spare, 0)


def _place_of(rows: Sequence[Row]) -> Place:
    return Place(sets_in_words(rows), span((row.n for row in rows), "d"))


def _measured(
    basis: Basis, comparison: Comparison, place: Place, turn: int, value: str
) -> Iterator[Point]:
    scores = scores_of(comparison, basis.bounds)
    means = zip(scores.names, scores.gap.mean(axis=1), scores.mean_seconds(), strict=True)
    for name, gap, seconds in means:
        label, setting = split_name(name)
        pairs = pairs_of(comparison, setting).timed if label == PAPER_PAIR[1] else []
        strata = split(pairs, lambda row: (order_by_percent(group_of(row)), row.n))
        speed_ups = {
            _place_of([pair.ls for pair in strata[key]]): ratio_of(strata[key])
            for key in sorted(strata)
        }
        # Where all the instances are of one kind, the speed-up lies on the algorithm's own line.
        rows = map(comparison.row_for, comparison.instances)
        if speed_ups and len({(group_of(row), row.n) for row in rows}) == 1:
            speed_ups = dict.fromkeys([place], *speed_ups.values())
        is_timed = name in comparison.timed and bool(comparison.timed_instances)
        yield Point(name, place, turn, value, comparison, gap, seconds, is_timed, speed_ups)
