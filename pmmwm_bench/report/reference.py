"""A folder's rows against the published best known values."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..algorithms.names import PUBLISHED
from ..bundled import bundled
from ..results.folder import EARLIER_RUNS, LONG_RUNS, read_results
from ..results.rows import Key, Row, SolvedRow, is_altered, key_of, solved
from .checks import best_bounds, scored_rows
from .origins import is_on_grid
from .quality import gap_percent, in_order
from .tables import Cell, ReportTable, significant


class Published(NamedTuple):
    """Our published runs on the instances of a folder."""

    rows: list[SolvedRow]
    rivals: list[Row]
    """Those of the algorithms that the folder lacks, as they count in a comparison."""
    is_this_run: bool
    """Whether the folder holds these very runs, wherever it lies."""


def published_for(rows: list[Row]) -> Published:
    of_the_grid = {row.instance for row in rows if is_on_grid(row)}
    of_hard = {row.instance for row in rows if row.set} - of_the_grid
    # Where two folders have the same run, the later one is what a user's run should repeat.
    wanted = {"reference": of_the_grid}
    for name in ("hard", "frontier"):
        wanted |= dict.fromkeys([f"{name}/{EARLIER_RUNS}", f"{name}/{LONG_RUNS}", name], of_hard)
    found: list[SolvedRow] = []
    latest: dict[Key, Row] = {}
    for name, instances in wanted.items():
        if instances and (results := read_results(bundled(f"results/{name}"), only=instances)):
            found += solved(results.rows)
            latest |= {key_of(row): row for row in scored_rows(results)}
    run_here = {row.algorithm for row in rows}
    rivals = [
        replace(row, algorithm=row.algorithm + PUBLISHED)
        for row in latest.values()
        if row.algorithm not in run_here
    ]
    timings = {(key_of(row), row.seconds) for row in found}
    return Published(found, rivals, all((key_of(row), row.seconds) in timings for row in rows))


def reference_table(rows: list[Row], reference: list[SolvedRow]) -> ReportTable:
    """Compare the rows with the published ones of the same name.

    A name holds the seed and every parameter, so equal names are equal instances.
    """
    falling = sorted(reference, key=lambda row: -row.objective)
    best = {row.instance: row.objective for row in falling}
    published = {key_of(row): row.objective for row in reference}
    shared = [row for row in solved(rows) if row.instance in best]
    lines: list[list[Cell]] = []
    for algorithm in in_order(row.algorithm for row in shared):
        own = [row for row in shared if row.algorithm == algorithm]
        gaps = np.array([gap_percent(row.objective, best[row.instance]) for row in own])
        repeats = [
            row.objective == published[key_of(row)] for row in own if key_of(row) in published
        ]
        counts = [int(found.sum()) for found in (gaps < 0, gaps == 0, gaps > 0)]
        repeated = f"{sum(repeats):,} of {len(repeats):,}" if repeats else "–"
        lines.append([algorithm, len(own), *counts, significant(gaps.mean()), repeated])
    compared = "better", "equal", "worse", "mean excess (%)"
    header = "algorithm", "runs", *compared, "same as its published run"
    caption = (
        "Against the best published solution, where there is one. A run's excess is (objective − "
        "that solution's) ÷ objective."
    )
    return ReportTable("reference", "Best known values", header, lines, caption)


def records_table(rows: list[Row], reference: list[SolvedRow]) -> ReportTable:
    """List the runs that beat a published objective or a published bound."""
    best = {row.instance: row for row in sorted(reference, key=lambda row: -row.objective)}
    bounds = best_bounds([*reference])
    lines: list[list[Cell]] = []
    for row in sorted(solved(rows), key=key_of):
        if row.instance not in best or is_altered(row):
            continue
        objective = best[row.instance].objective
        bound = bounds[row.instance].lower_bound
        if bound <= row.objective < objective:
            lines.append([row.instance, row.algorithm, "solution", objective, row.objective])
        if bound < row.lower_bound <= objective:
            lines.append([row.instance, row.algorithm, "lower bound", bound, row.lower_bound])
    return ReportTable(
        "records", "New records", ("instance", "algorithm", "better", "published", "new"), lines
    )
