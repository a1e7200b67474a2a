"""What `run` prints when it is done."""

import json
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from ..algorithms.settings import PAPER_PAIR
from ..errors import counted
from ..experiment.task import Run, Task
from ..problem.result import Result
from ..problem.scaling import plain
from ..report.checks import pair_up
from ..results.rows import COLUMNS, OK, Row, key_of, solved
from ..results.store import Store, solution_path
from .options import say

_MOST_LISTED = 20


def workload(tasks: list[Task], to_do: list[Task]) -> str:
    runs, left = (sum(len(task.algorithms) for task in group) for group in (tasks, to_do))
    size = f"{counted(len(tasks), 'instance')}, {counted(runs, 'run')}"
    return f"{size}: {left:,} to do, {runs - left:,} stored"


def show(
    keys: list[tuple[str, str]],
    fresh: dict[tuple[str, str], Run],
    store: Store,
    *,
    with_plans: bool,
    as_json: bool,
) -> int:
    """Print the selected runs, new or stored, and return the exit status."""
    runs = [fresh.get(key) or Run(store.rows[key]) for key in keys]
    rows = [run.row for run in runs]
    # A folder of generated instances gets a summary, not thousands of charts.
    detailed = [
        run for run in runs if with_plans and (len(runs) <= _MOST_LISTED or not run.row.set)
    ]
    blocks = [_describe(run.row, run.result, store.folder) for run in detailed if run.result]
    if len(detailed) < len(runs):
        blocks.append(_summary(rows, store.folder))
    if as_json:
        click.echo(
            json.dumps([_as_object(run, store.folder, with_plans) for run in runs], indent=1)
        )
    if blocks:
        click.echo("\n\n".join(blocks), err=as_json)

    problems = [
        f"{row.instance}: {row.algorithm} failed: {row.error}" for row in rows if row.status != OK
    ]
    problems += [
        f"{name}: the objectives of {' and '.join(PAPER_PAIR)} differ"
        for name in pair_up(rows).differing
    ]
    for problem in problems[:_MOST_LISTED]:
        say(problem)
    if len(problems) > _MOST_LISTED:
        say(f"… and {len(problems) - _MOST_LISTED:,} more; `pmmwm-bench report` lists them all")
    return 2 if with_plans and any(run.refused for run in runs) else int(bool(problems))


def _describe(row: Row, result: Result, folder: Path) -> str:
    from ..report.load_chart import save_load_chart

    plan = solution_path(folder, *key_of(row))
    save_load_chart(row.instance, result, plan.with_suffix(".png"))
    sizes = Counter(result.partition.tolist())
    lines = [
        f"{row.instance}: {row.algorithm}, {row.seconds:.3f} s",
        f"Objective    {plain(result.exact_objective)}",
        f"Lower bound  {plain(result.exact_lower_bound)}",
        f"Status       {result.verdict}",
        *(
            f"Part {part + 1:<7} load {plain(load)}, {counted(sizes[part], 'row')}"
            for part, load in enumerate(result.exact_loads)
        ),
        f"Plan         {plan}",
        f"Chart        {plan.with_suffix('.png')}",
    ]
    return "\n".join(lines)


def _summary(rows: list[Row], folder: Path) -> str:
    by_algorithm = defaultdict(list)
    for row in rows:
        by_algorithm[row.algorithm].append(row)
    lines = []
    for algorithm, own in by_algorithm.items():
        done = solved(own)
        seconds, optimal = sum(row.seconds for row in done), sum(row.optimal for row in done)
        lines.append(
            f"{algorithm}: {len(done):,} solved in {seconds:.2f} s, "
            f"{optimal:,} proven optimal, {len(own) - len(done):,} failed"
        )
    pairs = pair_up(rows)
    if pairs.count:
        lines.append(pairs.verdict)
    return "\n".join([*lines, f"Results are in {folder}; `pmmwm-bench report` draws them."])


def _as_object(run: Run, folder: Path, with_plan: bool) -> dict[str, Any]:
    values = {column: run.row.value(column) for column in COLUMNS}
    values = {
        column: float(value) if isinstance(value, Decimal) else value
        for column, value in values.items()
    }
    if with_plan and run.result:
        values["matching"], values["partition"] = (
            run.result.matching.tolist(),
            run.result.partition.tolist(),
        )
        values["loads"], values["plan"] = (
            run.result.loads,
            str(solution_path(folder, *key_of(run.row))),
        )
    return values
