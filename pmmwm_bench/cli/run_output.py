"""What `run` prints when it is done."""

import json
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..algorithms.parameters import loop_defaults
from ..experiment.plan_files import is_interrupted
from ..experiment.task import Run, Task, instance_of
from ..formats.shell import command_line
from ..plans.sentences import unused_columns
from ..report.clocks import clock_for, from_other_machines
from ..report.output.tables import Finding
from ..report.output.terminal import lines_of
from ..report.pairs import pairs_by_setting, wrongly_differing
from ..report.paper.opening import INTRODUCTION, opening
from ..report.paper.settings import settings_table
from ..results.folder import MANIFEST, read_manifest
from ..results.plan_paths import certificate_path
from ..results.rows import COLUMNS, OK, Row, solved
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
    finished = [run.row for run in runs if not is_interrupted(run)]
    if summary := _summary(finished, folder, with_totals=len(detailed) < len(runs)):
        blocks.append(summary)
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
        f"{ls.instance}: the objectives of {ls.algorithm} and {km.algorithm} differ"
        for ls, km in wrongly_differing(rows)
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


def _summary(rows: list[Row], folder: Path, *, with_totals: bool) -> str:
    """Compare MP_LS with MP_KM-M if both ran, and then give each algorithm's totals."""
    manifest = read_manifest(folder / MANIFEST)
    clock = clock_for(rows, manifest["machines"])
    rows = clock.read(rows)
    by_setting = pairs_by_setting(rows)
    findings: list[Finding] = []
    if any(pairs.finished or pairs.stopped for pairs in by_setting.values()):
        findings += [INTRODUCTION, *opening(by_setting)]
    if compared := settings_table(by_setting, loop_defaults(manifest["settings"]), None):
        findings.append(compared)
    if findings or with_totals:
        findings += clock.warnings
    if with_totals:
        findings += [
            "",
            *_totals(rows),
            f"Results are in {folder}; `{_report(folder)}` draws them.",
        ]
    return "\n".join(lines_of(findings))


def _totals(rows: list[Row]) -> list[str]:
    by_algorithm = defaultdict(list)
    for row in rows:
        by_algorithm[row.algorithm].append(row)
    elsewhere = {algorithm for _, algorithm, _ in from_other_machines(rows)}
    lines = []
    for algorithm, runs in by_algorithm.items():
        done = solved(runs)
        seconds = sum(row.seconds for row in done)
        time = "with another machine" if algorithm in elsewhere else f"in {seconds:.2f} s"
        optimal = sum(row.optimal for row in done)
        lines.append(
            f"{algorithm}: {len(done):,} solved {time}, "
            f"{optimal:,} proven optimal, {len(runs) - len(done):,} failed"
        )
    return lines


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
