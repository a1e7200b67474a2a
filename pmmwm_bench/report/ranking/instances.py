"""The table by instance, to which every summary can be traced."""

from decimal import Decimal

from ...problem.scaling import plain
from ...results.rows import Row, SolvedRow
from ..checks import Bounds
from ..comparison import Runs
from ..output.tables import Cell, ReportTable


def instance_table(runs: Runs, names: list[str], bounds: Bounds) -> ReportTable:
    lines = []
    for instance in sorted(runs.instances):
        bound: Cell = Decimal(plain(bounds[instance].lower_bound)) if instance in bounds else ""
        of_names = [runs.by_name[name].get(instance, []) for name in names]
        if any(of_names):
            lines.append([instance, bound, *map(_objective, of_names)])
    caption = "Each algorithm's objective; with several seeds, their mean."
    header = "instance", "best bound", *names
    return ReportTable("instances", "By instance", header, lines, caption)


def _objective(runs: list[Row]) -> Cell:
    objectives = [run.objective for run in runs if isinstance(run, SolvedRow)]
    if len(objectives) < len(runs):
        fault = "late" if any(run.late for run in runs) else "failed"
        return fault if len(runs) == 1 else f"{fault} {len(runs) - len(objectives)} of {len(runs)}"
    if len(set(objectives)) > 1:
        return Decimal(f"{sum(objectives) / len(runs):.8g}")
    return Decimal(plain(objectives[0])) if objectives else ""
