"""Storing runs with their plans, and telling a planner where an earlier, better plan is."""

import csv
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

from ..problem.scaling import EXACT, plain
from ..results.plan_paths import solution_path
from ..results.rows import SolvedRow, key_of
from ..results.store import Store
from .task import Run, Task


def is_interrupted(run: Run) -> bool:
    return run.result is not None and run.result.interrupted


class _Stored(NamedTuple):
    """A plan on disk. Of two, the better sorts first."""

    objective: Decimal
    path: Path


def store_runs(runs: list[Run], task: Task, store: Store) -> list[Run]:
    """Store the runs with their plans, and let go of what is no longer needed.

    An interrupted run gets no row, since it tells when someone lost patience, and not what the
    algorithm does. Its plan takes the usual name only from a worse plan of another such run.
    """
    stored = []
    new_rows = []
    plans = {}
    for run in runs:
        key = key_of(run.row)
        path = solution_path(store.folder, *key)
        earlier = store.rows.get(key)
        if task.origin is None and isinstance(earlier, SolvedRow):
            stored.append(_for_its_solution(run, earlier, path, store))
            continue
        # A late run stands, although the planner gets the new plan.
        was_late = earlier and earlier.overrun and earlier.version == run.row.version
        is_extra = is_interrupted(run) or bool(earlier and was_late and store.is_new(run.row))
        if not is_extra:
            new_rows.append(run.row)
        if run.result is None or run.plan is None:
            stored.append(replace(run, path=path))
            continue
        objective = run.result.exact_objective
        before = _stored_at(path) if task.origin else None
        better = [before] if before and before.objective < objective else []
        if not is_extra:
            plans[key] = run.plan
            is_set_aside = store.is_new(run.row)  # or else the file was only edited
            better = [
                one._replace(path=store.place_aside(one.path)) for one in better if is_set_aside
            ]
        else:
            if better or key in store.rows:
                path, passed_over = _beside(path, objective, is_interrupted(run))
                better += passed_over
            store.add_plan(run.plan, path)
        notes = run.notes
        if better:
            best = min(better)
            notes += (
                f"an earlier run's better plan, of {plain(best.objective)}, is kept in {best.path}",
            )
        stored.append(Run(run.row, run.result if task.origin else None, path=path, notes=notes))
    store.add(new_rows, plans)
    return stored


def _for_its_solution(run: Run, row: SolvedRow, path: Path, store: Store) -> Run:
    """Keep the solution of a stored run that was made again, if it is that of the stored row."""
    if run.plan is not None and run.row.objective == row.objective:
        store.add_plan(run.plan, path)
        return Run(row)
    outcome = f"gave {plain(run.row.objective)}" if run.row.objective is not None else "failed"
    note = (
        f"{row.instance}: {row.algorithm} {outcome} this time, so its stored row of "
        f"{plain(row.objective)} stays without a solution"
    )
    return Run(row, notes=(note,))


def _beside(plan: Path, objective: Decimal, was_cut_short: bool) -> tuple[Path, list[_Stored]]:
    """Return the first name beside the plan that holds no better one, and the better plans."""
    passed_over: list[_Stored] = []
    stem = plan.stem + ("-interrupted" if was_cut_short else "-again")
    path = plan.with_stem(stem)
    while (stored := _stored_at(path)) and stored.objective < objective:
        passed_over.append(stored)
        path = plan.with_stem(f"{stem}-{len(passed_over) + 1}")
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
