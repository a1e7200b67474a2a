"""The points of an axis. Those of a sweep and those of an attribute are measured alike."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...algorithms.catalogue import PAPER_PAIR
from ...algorithms.names import AlgorithmName
from ...generators.grid import set_order
from ...results.rows import Row
from ..basis import Basis
from ..comparison import Comparison, comparisons_among, comparisons_to_rank
from ..groups import (
    OWN_TABLES,
    group_of,
    order_by_percent,
    sets_in_words,
    spec_of,
    with_its_variant,
)
from ..intervals import Estimate
from ..pairs import pairs_of
from ..paper.speedup import ratio_of, split
from ..scores import scores_of
from ..wording import span
from .sweeps import Sweep

_AFTER_A_TABLES_NAME = re.compile(r"-m\d+-[0-9a-f]{8}$")


class Scope(NamedTuple):
    """The instances of a line, in words."""

    sets: str
    sizes: str


class Point(NamedTuple):
    algorithm: AlgorithmName
    """Its name, without the parameter that is the axis."""
    place: Scope
    turn: int
    """The number of its comparison. One algorithm may be in several, with a line for each."""
    value: str
    comparison: Comparison
    """The part of the comparison that has this value."""
    gap: float
    seconds: float
    is_timed: bool
    speed_ups: dict[Scope, Estimate]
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


def pooled_points(basis: Basis, key: str) -> tuple[list[Point], list[Point]]:
    """Return the points over all sets and sizes, and those over all sets of each size.

    A gap is a ratio, so it can be pooled. A time cannot, since the largest size would decide it.
    Both are on the instances that all the algorithms of a ranking ran.
    """
    runs = basis.runs
    values = {
        name: value
        for found in values_by_place(basis, key).values()
        for name, value in found.items()
    }
    pooled = []
    by_size = []
    for turn, whole in enumerate(comparisons_to_rank(runs, runs.names_run_here, basis.entrants)):
        instances = [one for one in whole.instances if one in values]
        sizes = defaultdict(list)
        for instance in instances:
            sizes[0 if key == "n" else whole.row_for(instance).n].append(instance)
        pooled += _along(basis, whole.on(instances), values, turn)
        for size in sorted(sizes):
            by_size += _along(basis, whole.on(sizes[size]), values, turn)
    return pooled, by_size


def _along(basis: Basis, comparison: Comparison, values: dict[str, int], turn: int) -> list[Point]:
    """Return the comparison's points for each value, without speed-ups."""
    by_value = defaultdict(list)
    for instance in comparison.instances:
        by_value[values[instance]].append(instance)
    if not by_value:
        return []
    place = _place_of(list(map(comparison.row_for, comparison.instances)))
    return [
        point._replace(speed_ups={})
        for value in sorted(by_value)
        for point in _measured(basis, comparison.on(by_value[value]), place, turn, str(value))
    ]


def values_by_place(basis: Basis, key: str) -> dict[Scope, dict[str, int]]:
    """Return the instances of each line in order, each with its value of the attribute."""
    found: dict[Scope, dict[str, int]] = defaultdict(dict)
    rows = sorted(
        basis.runs.instances.values(), key=lambda row: (set_order(row.set or OWN_TABLES), row.n)
    )
    for row in rows:
        value = _value_of(row, key)
        if value is not None:
            place = Scope(_sets_along(row, key), "" if key == "n" else str(row.n))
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


def _place_of(rows: Sequence[Row]) -> Scope:
    return Scope(sets_in_words(rows), span((row.n for row in rows), "d"))


def _measured(
    basis: Basis, comparison: Comparison, place: Scope, turn: int, value: str
) -> Iterator[Point]:
    scores = scores_of(comparison, basis.bounds)
    means = zip(scores.names, scores.gap.mean(axis=1), scores.mean_seconds(), strict=True)
    for name, gap, seconds in means:
        pairs = pairs_of(comparison, name.setting).timed if name.label == PAPER_PAIR[1] else []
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
