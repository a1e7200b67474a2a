"""Where the time of MP_LS and MP_KM-M goes, and how their ratio depends on n, m and ū."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from ...generators.grid import capacities, part_counts
from ...results.rows import SolvedRow
from ..clocks import Clock, times_are
from ..conditions import Conditions
from ..groups import OTHER
from ..intervals import Estimate
from ..output.tables import Cell, ReportTable, fixed, significant
from ..pairs import Pair
from .speedup import Stratum, grouped, pairs_in, ratio_of, rows_in, sets_in, split

PHASES = ("first matching", "later matchings", "partitioning")


class Attribute(NamedTuple):
    """m or ū. The paper takes its values from n, so levels are compared and not numbers."""

    symbol: str
    meaning: str
    levels: tuple[str, ...]
    level_of: Callable[[SolvedRow], int]


PAPERS_ATTRIBUTES = (
    Attribute(
        "m",
        "parts",
        ("2", "0.04 n", "0.08 n", "0.125 n"),
        lambda row: part_counts(row.n).index(row.m),
    ),
    Attribute(
        "ū",
        "most rows in a part",
        ("tightest", "a third up", "no limit"),
        lambda row: capacities(row.n, row.m).index(row.capacity),
    ),
)


def phase_seconds(row: SolvedRow) -> tuple[float, float, float]:
    first = row.first_matching_seconds or 0.0
    return first, (row.matching_seconds or 0.0) - first, row.partition_seconds or 0.0


def step_seconds(pairs: Sequence[Pair]) -> tuple[list[float], list[float]]:
    """Return the time of one matching after the first, for KM and KM-M, in pairs that have any."""
    with_steps = [pair for pair in pairs if min(row.iterations for row in pair) > 1]
    return [_step(pair.ls) for pair in with_steps], [_step(pair.km) for pair in with_steps]


def _step(row: SolvedRow) -> float:
    return phase_seconds(row)[1] / (row.iterations - 1)


def ratios_by_level(strata: Sequence[Stratum], attribute: Attribute) -> dict[int, Estimate]:
    levels = split(pairs_in(strata), attribute.level_of)
    return {level: ratio_of(levels[level]) for level in sorted(levels)}


def ratio_cells(ratio: Estimate) -> list[Cell]:
    return [fixed(value, 2) for value in (ratio.value, ratio.low, ratio.high)]


INTERVAL_HEADER = "95% from", "95% to"
_RATIO_HEADER = "ratio", *INTERVAL_HEADER
_RATIO = (
    "A pair is an instance with a run of both algorithms. The ratio is the mean runtime of MP_LS "
    "divided by that of MP_KM-M, and has a 95% confidence interval."
)


class Timing(NamedTuple):
    """How the pairs were timed, and on what terms. `run` prints them without those."""

    clock: Clock
    conditions: Conditions | None = None

    def note(self, strata: Sequence[Stratum]) -> str:
        terms = self.conditions.of(rows_in(strata)) if self.conditions else ""
        return f"{times_are([self.clock])}.{terms}{self.clock.caveat}"


def runtime_tables(strata: Sequence[Stratum], timing: Timing) -> list[ReportTable]:
    mixed = len({stratum.size_class == OTHER for stratum in strata}) > 1
    runtimes = []
    steps = []
    for stratum in strata:
        off_the_grid = ", off the grid" if mixed and stratum.size_class == OTHER else ""
        where: list[Cell] = [sets_in([stratum]) + off_the_grid, stratum.n, len(stratum.pairs)]
        seconds = [fmean(row.seconds for row in side) for side in zip(*stratum.pairs, strict=True)]
        runtimes.append([*where, *_milliseconds(seconds), *ratio_cells(stratum.ratio)])
        iterations = fixed(fmean(pair.ls.iterations for pair in stratum.pairs), 1)
        means = [fmean(side) if side else math.nan for side in step_seconds(stratum.pairs)]
        steps.append([*where, iterations, *_milliseconds(means)])
    place = "sets", "n", "pairs"
    timed = timing.note(strata)
    return [
        ReportTable(
            "runtimes",
            "Mean runtimes",
            (*place, "MP_LS (ms)", "MP_KM-M (ms)", *_RATIO_HEADER),
            runtimes,
            f"{_RATIO} {timed}",
            naming_columns=2,
            minor=["pairs"],
        ),
        ReportTable(
            "steps",
            "Mean time of a matching step",
            (*place, "iterations", "KM step (ms)", "KM-M step (ms)"),
            steps,
            f"A step is one matching after the first, ties included. {timed}",
            naming_columns=2,
        ),
    ]


def _milliseconds(seconds: Sequence[float]) -> list[Cell]:
    return [significant(1000 * value) for value in seconds]


def by_parts_table(strata: Sequence[Stratum], timing: Timing) -> ReportTable:
    rows: list[list[Cell]] = []
    on_the_grid = [stratum for stratum in strata if stratum.size_class != OTHER]
    for size_class, of_class in grouped(on_the_grid, "size_class").items():
        for of_group in grouped(of_class, "group").values():
            for attribute in PAPERS_ATTRIBUTES:
                for level, ratio in ratios_by_level(of_group, attribute).items():
                    value = f"{attribute.symbol}: {attribute.levels[level]}"
                    place = size_class, sets_in(of_group), value
                    rows.append([*place, ratio.observations, *ratio_cells(ratio)])
    header = "n", "sets", "setting", "pairs", *_RATIO_HEADER
    caption = f"{_RATIO} {timing.note(on_the_grid)}"
    return ReportTable(
        "ratio-by-parts",
        "The ratio by m and ū",
        header,
        rows,
        caption,
        naming_columns=3,
        minor=["pairs"],
    )
