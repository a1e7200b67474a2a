"""A folder's rows against the published best known values."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..algorithms.settings import ALGORITHMS, PUBLISHED
from ..bundled import bundled
from ..results.folder import LONG_RUNS, read_results
from ..results.rows import Row, SolvedRow, is_altered, key_of, solved
from .checks import best_bounds
from .origins import is_on_grid
from .quality import gap_percent, in_order
from .tables import Cell, ReportTable, significant

_BENCHMARKS = ("hard", "frontier")


def is_our_publication(folder: Path) -> bool:
    return any(
        folder.resolve() == bundled(f"results/{name}").resolve()
        for name in ("reference", *_BENCHMARKS)
    )


def reference_rows(folder: Path, rows: list[Row]) -> list[SolvedRow]:
    """The published rows for the instances that this folder has too."""
    of_the_grid = {row.instance for row in rows if is_on_grid(row)}
    of_hard = {row.instance for row in rows if row.set} - of_the_grid
    if folder.resolve() == bundled("results/reference").resolve():
        of_the_grid = set()
    # Where two folders have the same run, the later one is what a user's run should repeat.
    wanted = {"reference": of_the_grid}
    for name in _BENCHMARKS:
        wanted |= {f"{name}/{LONG_RUNS}": of_hard, name: of_hard}
    found: list[SolvedRow] = []
    for name, instances in wanted.items():
        if instances and (results := read_results(bundled(f"results/{name}"), only=instances)):
            found += solved(results.rows)
    return found


def published_rivals(rows: list[Row], reference: list[SolvedRow]) -> list[Row]:
    """Beside someone else's algorithm, the published runs of those of ours that were not run."""
    names = {row.algorithm for row in rows}
    if names <= set(ALGORITHMS):
        return []
    latest = {key_of(row): row for row in reference if row.algorithm not in names}
    return [replace(row, algorithm=row.algorithm + PUBLISHED) for row in latest.values()]


def reference_table(rows: list[Row], reference: list[SolvedRow]) -> ReportTable:
    """A name holds the seed and every parameter, so equal names are equal instances."""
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
    header = (
        "algorithm",
        "runs",
        "better",
        "equal",
        "worse",
        "mean excess (%)",
        "same as its published run",
    )
    caption = (
        "Against the best published solution, where there is one. A run's excess is (objective − "
        "that solution's) ÷ objective."
    )
    return ReportTable("reference", "Best known values", header, lines, caption)


def records_table(rows: list[Row], reference: list[SolvedRow]) -> ReportTable:
    """The runs that beat a published objective or a published bound."""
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
