"""What `run` prints when it is done."""

import json
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..algorithms.catalogue import PAPER_PAIR
from ..experiment.task import Run, Task, instance_of
from ..formats.shell import command_line
from ..plans.sentences import unused_columns
from ..report.checks import pair_up
from ..report.clocks import on_the_best_clock
from ..report.speedup import speedup_lines
from ..results.folder import MANIFEST, read_manifest
from ..results.rows import COLUMNS, OK, Row, solved
from ..results.store import certificate_path
from .options import say

_MOST_LISTED = 20


class Output(NamedTuple):
    """What the flags ask to have shown and written."""

    with_plans: bool
    as_json: bool
    save_table: bool
    outs: dict[str, Path]
    """The name from `--out` for each task's plan."""


def show(tasks: list[Task], runs: list[Run], folder: Path, output: Output) -> int:
    """Print the selected runs, new or stored, and return the exit status."""
    rows = [run.row for run in runs]
    with_plans = output.with_plans
    # A folder of generated instances gets a summary, not thousands of charts.
    detailed = [
        run for run in runs if with_plans and (len(runs) <= _MOST_LISTED or not run.row.set)
    ]
    by_name = {task.name: task for task in tasks}
    blocks, tables = _present(detailed, by_name, output) if detailed else ([], {})
    if len(detailed) < len(runs):
        blocks.append(_summary(rows, folder))
    if output.as_json:
        objects = [_as_object(run, with_plans, tables, by_name) for run in runs]
        click.echo(json.dumps(objects, indent=1))
    if blocks:
        click.echo("\n\n".join(blocks), err=output.as_json)
    notes = [note for run in runs for note in run.notes]
    for note in notes[:_MOST_LISTED]:
        say(f"Note: {note}")
    if len(notes) > _MOST_LISTED:
        say(f"… and {len(notes) - _MOST_LISTED:,} more notes")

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
        say(f"… and {len(problems) - _MOST_LISTED:,} more; `{_report(folder)}` lists them all")
    return 2 if with_plans and any(run.refused for run in runs) else int(bool(problems))


def _present(
    runs: list[Run], tasks: dict[str, Task], output: Output
) -> tuple[list[str], dict[str, Path]]:
    """Return the text for each plan, and by instance the file of the table as it was read."""
    from .checking import write_tables
    from .plans import Solved, present

    plans = [
        Solved(tasks[run.row.instance], run.result, run.path, run.row.solver_seed)
        for run in runs
        if run.result and run.path
    ]
    tables = write_tables([(one.task, one.plan) for one in plans], output.save_table)
    return present(plans, tables, output.outs), tables


def _summary(rows: list[Row], folder: Path) -> str:
    by_algorithm = defaultdict(list)
    for row in rows:
        by_algorithm[row.algorithm].append(row)
    lines = []
    for algorithm, own in by_algorithm.items():
        done = solved(own)
        seconds = sum(row.seconds for row in done)
        optimal = sum(row.optimal for row in done)
        lines.append(
            f"{algorithm}: {len(done):,} solved in {seconds:.2f} s, "
            f"{optimal:,} proven optimal, {len(own) - len(done):,} failed"
        )
    pairs = pair_up(rows)
    if pairs.count:
        lines.append(pairs.verdict)
    machines = read_manifest(folder / MANIFEST)["machines"]
    of_the_paper, busy = on_the_best_clock(pairs.of_the_paper(), machines)
    lines += speedup_lines(of_the_paper) + busy
    return "\n".join([*lines, f"Results are in {folder}; `{_report(folder)}` draws them."])


def _report(folder: Path) -> str:
    return command_line("pmmwm-bench", "report", folder)


def _as_object(
    run: Run, with_plan: bool, tables: dict[str, Path], tasks: dict[str, Task]
) -> dict[str, Any]:
    values = {column: run.row.value(column) for column in COLUMNS}
    values = {
        column: float(value) if isinstance(value, Decimal) else value
        for column, value in values.items()
    }
    if with_plan and run.result and run.path:
        result = run.result
        plan = run.path
        task = tasks[run.row.instance]
        origin = task.origin
        values |= {
            "doubts": list(origin.doubts if origin else ()),
            "unused_columns": unused_columns(instance_of(task), result),
            "matching": result.matching.tolist(),
            "partition": result.partition.tolist(),
            "loads": result.loads,
            "plan": str(plan),
            "proof": result.proof,
            "certificate": str(certificate_path(plan)),
            "table": str(tables[run.row.instance]) if run.row.instance in tables else None,
        }
        if result.start:
            values["start_objective"] = float(max(result.start.exact_loads))
            values["changed_rows"] = result.start.changed_rows
    return values
