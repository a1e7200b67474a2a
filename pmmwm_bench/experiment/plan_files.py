"""Writing a run's plan and certificate, so that no better plan of a user's table is lost."""

import csv
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal, localcontext
from itertools import count
from pathlib import Path

from ..formats.atomic import write
from ..problem.scaling import EXACT, plain
from ..results.rows import key_of
from ..results.store import Store, certificate_path, solution_path
from .task import Run, Task


def is_interrupted(run: Run) -> bool:
    return run.result is not None and run.result.interrupted


def with_its_files(run: Run, task: Task, store: Store) -> Run:
    """Write the plan and its certificate, and let go of what is no longer needed.

    A finished run's plan takes the usual name, because that name goes with the stored row. An
    interrupted run's plan takes it only from a worse plan of another interrupted run.
    """
    usual = solution_path(store.folder, *key_of(run.row))
    if run.result is None or run.plan is None or run.certificate is None:
        return replace(run, path=usual)
    objective = run.result.exact_objective
    better = usual if task.origin and _objective_in(usual) < objective else None
    path = usual
    if is_interrupted(run) and (better or key_of(run.row) in store.rows):
        path, passed_over = _beside(usual, "interrupted", objective)
        better = min(filter(None, [better, *passed_over]), key=_objective_in, default=None)
    elif better:
        better, _ = _beside(usual, "earlier", _objective_in(usual))
        if certificate_path(usual).exists():
            write(certificate_path(better), certificate_path(usual).read_bytes())
        write(better, usual.read_bytes())
    # A certificate is about the table, so the new one also holds for the old plan.
    write(certificate_path(path), run.certificate)
    write(path, run.plan)
    note = None
    if better:
        note = (
            f"an earlier run's better plan, of {plain(_objective_in(better))}, is kept in {better}"
        )
    return Run(run.row, run.result if task.origin else None, path=path, note=note)


def _beside(plan: Path, word: str, objective: Decimal) -> tuple[Path, list[Path]]:
    """Return the first name with that word that holds no better plan, and those that do."""
    names = (f"{plan.stem}-{word}" + (f"-{turn}" if turn > 1 else "") for turn in count(1))
    passed_over = []
    while _objective_in(path := plan.with_stem(next(names))) < objective:
        passed_over.append(path)
    return path, passed_over


def _objective_in(plan: Path) -> Decimal:
    """Return the largest load of a stored plan, or infinity if no such plan can be read."""
    loads: dict[str, Decimal] = defaultdict(Decimal)
    try:
        with plan.open(encoding="utf-8-sig", newline="") as file, localcontext(EXACT):
            for line in csv.DictReader(file):
                loads[line["part"]] += Decimal(line["cost"])
        return max(load for load in loads.values() if load.is_finite())
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, csv.Error):
        return Decimal("Infinity")
