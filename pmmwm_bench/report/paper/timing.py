"""Where the time of MP_LS and MP_KM-M goes, and how their ratio depends on n, m and ū."""

import math
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from ...generators.grid import capacities, part_counts
from ...results.rows import SolvedRow
from ..groups import OTHER
from ..output.tables import Cell as TableCell
from ..output.tables import ReportTable, fixed, significant
from ..pairs import Pair
from .intervals import Estimate
from .speedup import Cell, grouped, pairs_in, ratio_of, sets_in, split

PHASES = ("first matching", "later matchings", "partitioning")


class Parameter(NamedTuple):
    """m or ū. The paper takes its values from n, so levels are compared and not numbers."""

    symbol: str
    meaning: str
    levels: tuple[str, ...]
    level_of: Callable[[SolvedRow], int]


PARAMETERS = (
    Parameter(
        "m",
        "parts",
        ("2", "0.04 n", "0.08 n", "0.125 n"),
        lambda row: part_counts(row.n).index(row.m),
    ),
    Parameter(
        "ū",
        "most rows in a part",
        ("tightest", "a third up", "no limit"),
        lambda row: capacities(row.n, row.m).index(row.capacity),
    ),
)


def phase_seconds(row: SolvedRow) -> tuple[float, float, float]:
    first = row.first_matching_seconds or 0.0
    return first, (row.matching_seconds or 0.0) - first, row.partition_seconds or 0.0


def mean_step_seconds(pairs: Sequence[Pair]) -> list[float]:
    """Return the time of one matching after the first, for KM and KM-M, or NaN without any."""
    means = []
    for rows in zip(*pairs, strict=True):
        steps = [phase_seconds(row)[1] / (row.iterations - 1) for row in rows if row.iterations > 1]
        means.append(fmean(steps) if steps else math.nan)
    return means


def ratios_by_level(cells: Sequence[Cell], parameter: Parameter) -> dict[int, Estimate]:
    levels = split(pairs_in(cells), parameter.level_of)
    return {level: ratio_of(levels[level]) for level in sorted(levels)}


def _ratio_cells(ratio: Estimate) -> list[TableCell]:
    return [fixed(value, 2) for value in (ratio.value, ratio.low, ratio.high)]


_RATIO_HEADER = "ratio", "95% from", "95% to"


def runtime_tables(cells: Sequence[Cell]) -> list[ReportTable]:
    mixed = len({cell.size_class == OTHER for cell in cells}) > 1
    runtimes = []
    steps = []
    for cell in cells:
        off_the_grid = ", off the grid" if mixed and cell.size_class == OTHER else ""
        where: list[TableCell] = [sets_in([cell]) + off_the_grid, cell.n, len(cell.pairs)]
        seconds = [fmean(row.seconds for row in side) for side in zip(*cell.pairs, strict=True)]
        runtimes.append([*where, *_milliseconds(seconds), *_ratio_cells(cell.ratio)])
        iterations = fixed(fmean(pair.ls.iterations for pair in cell.pairs), 1)
        steps.append([*where, iterations, *_milliseconds(mean_step_seconds(cell.pairs))])
    place = "sets", "n", "pairs"
    return [
        ReportTable(
            "runtimes",
            "Mean runtimes",
            (*place, "MP_LS (ms)", "MP_KM-M (ms)", *_RATIO_HEADER),
            runtimes,
            "A pair is an instance with a run of both algorithms.",
        ),
        ReportTable(
            "steps",
            "Mean time of a matching step",
            (*place, "iterations", "KM step (ms)", "KM-M step (ms)"),
            steps,
            "A step is one matching after the first, ties included.",
        ),
    ]


def _milliseconds(seconds: Sequence[float]) -> list[TableCell]:
    return [significant(1000 * value) for value in seconds]


def parameter_table(cells: Sequence[Cell]) -> ReportTable:
    rows: list[list[TableCell]] = []
    on_the_grid = [cell for cell in cells if cell.size_class != OTHER]
    for size_class, of_class in grouped(on_the_grid, "size_class").items():
        for of_group in grouped(of_class, "group").values():
            for parameter in PARAMETERS:
                for level, ratio in ratios_by_level(of_group, parameter).items():
                    setting = f"{parameter.symbol}: {parameter.levels[level]}"
                    place = size_class, sets_in(of_group), setting
                    rows.append([*place, ratio.observations, *_ratio_cells(ratio)])
    header = "n", "sets", "setting", "pairs", *_RATIO_HEADER
    return ReportTable("ratio-by-parts", "The ratio by m and ū", header, rows)
