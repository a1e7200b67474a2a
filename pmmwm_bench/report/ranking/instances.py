"""The table by instance, to which every summary can be traced, and the spread over seeds."""

from collections import defaultdict
from decimal import Decimal

import pandas as pd

from ...problem.scaling import plain
from ...results.rows import Row, SolvedRow
from ..checks import Bounds
from ..output.tables import Cell, ReportTable, significant
from .quality import in_order


def instance_table(rows: list[Row], bounds: Bounds) -> ReportTable:
    names = in_order(row.algorithm for row in rows)
    runs: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        runs[row.instance][row.algorithm].append(row)
    lines = []
    for instance, by_name in sorted(runs.items()):
        bound: Cell = Decimal(plain(bounds[instance].lower_bound)) if instance in bounds else ""
        lines.append([instance, bound, *(_objective(by_name.get(name, [])) for name in names)])
    caption = (
        "Each algorithm's objective; with several seeds, their mean. The best of a line is marked. "
        "Click a heading to sort by it."
    )
    return ReportTable(
        "instances", "By instance", ("instance", "best bound", *names), lines, caption
    )


def _objective(runs: list[Row]) -> Cell:
    objectives = [run.objective for run in runs if isinstance(run, SolvedRow)]
    if len(objectives) < len(runs):
        fault = "late" if any(run.late for run in runs) else "failed"
        return fault if len(runs) == 1 else f"{fault} {len(runs) - len(objectives)} of {len(runs)}"
    if len(set(objectives)) > 1:
        return Decimal(f"{sum(objectives) / len(runs):.8g}")
    return Decimal(plain(objectives[0])) if objectives else ""


def seeds_table(shared: pd.DataFrame) -> ReportTable:
    rows: list[list[Cell]] = []
    for name in in_order(shared["algorithm"]):
        lines = shared[shared["algorithm"] == name]
        if lines["runs"].max() > 1:
            means = (significant(lines[key].mean()) for key in ("best_gap", "gap", "spread"))
            rows.append([name, int(lines["runs"].max()), *means])
    header = "algorithm", "seeds", "best seed's gap (%)", "mean gap (%)", "spread (%)"
    caption = (
        "Each is worked out over the seeds of one instance, and then averaged over the instances. "
        "The spread is the standard deviation of the gap."
    )
    return ReportTable("seeds", "Over seeds", header, rows, caption, lowest_wins=header[2:])
