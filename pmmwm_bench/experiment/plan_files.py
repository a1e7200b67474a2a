"""Writing a run's plan and certificate, so that no better plan of a user's table is lost."""

import csv
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

from ..formats.atomic import write
from ..problem.scaling import EXACT, plain
from ..results.rows import key_of
from ..results.store import Store, certificate_path, solution_path
from .task import Run, Task


def is_interrupted(run: Run) -> bool:
    return run.result is not None and run.result.interrupted


class _Stored(NamedTuple):
    """A plan on disk. Of two, the better sorts first."""

    objective: Decimal
    path: Path


def with_its_files(run: Run, task: Task, store: Store) -> Run:
    """Write the plan and its certificate, and let go of what is no longer needed.

    A finished run's plan takes the usual name, because that name goes with the stored row. An
    interrupted run's plan takes it only from a worse plan of another interrupted run.
    """
    usual = solution_path(store.folder, *key_of(run.row))
    if run.result is None or run.plan is None or run.certificate is None:
        return replace(run, path=usual)
    objective = run.result.exact_objective
    before = _stored_at(usual) if task.origin else None
    better = [before] if before and before.objective < objective else []
    path = usual
    if is_interrupted(run) and (better or key_of(run.row) in store.rows):
        path, passed_over = _beside(usual, "interrupted", objective)
        better += passed_over
    elif better:
        better = [_set_aside(better[0])]
    # A certificate is about the table, so the new one also holds for the old plan.
    write(certificate_path(path), run.certificate)
    write(path, run.plan)
    notes = run.notes
    if better:
        best = min(better)
        notes += (
            f"an earlier run's better plan, of {plain(best.objective)}, is kept in {best.path}",
        )
    return Run(run.row, run.result if task.origin else None, path=path, notes=notes)


def _set_aside(plan: _Stored) -> _Stored:
    """Copy the plan and its certificate to a name that no run takes."""
    aside, _ = _beside(plan.path, "earlier", plan.objective)
    if certificate_path(plan.path).exists():
        write(certificate_path(aside), certificate_path(plan.path).read_bytes())
    write(aside, plan.path.read_bytes())
    return _Stored(plan.objective, aside)


def _beside(plan: Path, word: str, objective: Decimal) -> tuple[Path, list[_Stored]]:
    """Return the first name with that word that holds no better plan, and the better plans."""
    passed_over: list[_Stored] = []
    path = plan.with_stem(f"{plan.stem}-{word}")
    while (stored := _stored_at(path)) and stored.objective < objective:
        passed_over.append(stored)
        path = plan.with_stem(f"{plan.stem}-{word}-{len(passed_over) + 1}")
    return path, passed_over


def _stored_at(plan: Path) -> _Stored | None:
    """Read a plan for its largest load, if there is one that can be read."""
    loads: dict[str, Decimal] = defaultdict(Decimal)
    try:
        with plan.open(encoding="utf-8-sig", newline="") as file, localcontext(EXACT):
            for line in csv.DictReader(file):
                loads[line["part"]] += Decimal(line["cost"])
        return _Stored(max(load for load in loads.values() if load.is_finite()), plan)
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, csv.Error):
        return None
