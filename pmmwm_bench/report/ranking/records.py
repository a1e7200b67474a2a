"""A folder's rows against the published best known values."""

from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from statistics import fmean

import numpy as np

from ...algorithms.names import name_order
from ...results.plan_paths import solution_path
from ...results.rows import Row, SolvedRow, key_of, solved
from ..checks import FAILED_GAP, best_bounds, gap_percent
from ..output.tables import Cell, ReportTable, significant


def reference_table(rows: list[Row], reference: list[SolvedRow]) -> ReportTable:
    """Compare the rows with the published ones of the same name.

    A name holds the seed and every parameter, so equal names are equal instances.
    """
    falling = sorted(reference, key=lambda row: -row.objective)
    best = {row.instance: row.objective for row in falling}
    published = {key_of(row): row.objective for row in reference}
    shared = defaultdict(list)
    for row in rows:
        if row.instance in best:
            shared[row.algorithm].append(row)
    lines: list[list[Cell]] = []
    for algorithm in sorted(shared, key=name_order):
        runs = shared[algorithm]
        excesses = defaultdict(list)
        for row in runs:
            excesses[row.instance].append(_excess(row, best[row.instance]))
        gaps = np.concatenate(list(excesses.values()))
        mean = fmean(map(fmean, excesses.values()))  # an instance counts once
        repeats = [
            isinstance(row, SolvedRow) and row.objective == published[key_of(row)]
            for row in runs
            if key_of(row) in published
        ]
        counts = [int(found.sum()) for found in (gaps < 0, gaps == 0, gaps > 0)]
        repeated = f"{sum(repeats):,} of {len(repeats):,}" if repeats else "–"
        lines.append([algorithm, len(runs), *counts, significant(mean), repeated])
    compared = "better", "equal", "worse", "mean excess (%)"
    header = "algorithm", "runs", *compared, "same as its published run"
    caption = (
        "Against the best published solution, where there is one. A run's excess is (objective − "
        "that solution's) ÷ objective, and 100% if it failed or was late. In the mean, an "
        "instance counts once."
    )
    return ReportTable("reference", "Best known values", header, lines, caption, minor=header[-1:])


def _excess(row: Row, best: Decimal) -> float:
    return gap_percent(row.objective, best) if isinstance(row, SolvedRow) else FAILED_GAP


def records_table(rows: list[Row], reference: list[SolvedRow], folder: Path) -> ReportTable:
    """List the runs that beat a published objective or a published bound."""
    best = {row.instance: row for row in sorted(reference, key=lambda row: -row.objective)}
    bounds = best_bounds([*reference])
    lines: list[list[Cell]] = []
    for row in sorted(solved(rows), key=key_of):
        if row.instance not in best or row.is_altered:
            continue
        objective = best[row.instance].objective
        bound = bounds[row.instance].lower_bound
        if bound <= row.objective < objective:
            lines.append(
                [
                    row.instance,
                    row.algorithm,
                    "solution",
                    objective,
                    row.objective,
                    _solution_of(row, folder),
                ]
            )
        if bound < row.lower_bound <= objective:
            lines.append([row.instance, row.algorithm, "lower bound", bound, row.lower_bound, "–"])
    return ReportTable(
        "records",
        "New records",
        ("instance", "algorithm", "better", "published", "new", "its solution"),
        lines,
        "Verified runs that beat our best published solution or bound.",
        naming_columns=2,
        minor=["its solution"],
    )


def _solution_of(row: Row, folder: Path) -> str:
    path = solution_path(folder, *key_of(row))
    return str(path) if path.exists() else "not stored"
