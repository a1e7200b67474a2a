"""What `run` prints when it is done."""

import json
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..algorithms.parameters import loop_defaults
from ..console import say
from ..errors import counted
from ..experiment.plan_files import is_interrupted
from ..experiment.task import Run, Task, instance_of
from ..formats.shell import command_line
from ..formats.writer import Writer
from ..plans.sentences import unused_columns
from ..report.axes.sweeps import sweeps_in
from ..report.clocks import Clock, warnings_of
from ..report.comparison import Runs, each_on_its_own_instances, faults_of, scored_rows
from ..report.output.tables import Finding
from ..report.output.terminal import lines_of
from ..report.pairs import BySetting, pairs_by_setting, wrongly_differing
from ..report.paper.opening import INTRODUCTION, opening
from ..report.paper.settings import settings_table
from ..results.folder import MANIFEST, Results, read_manifest
from ..results.plan_paths import certificate_path
from ..results.rows import COLUMNS, OK, solved

_MOST_LISTED = 20


class Output(NamedTuple):
    """What the flags ask to have shown and written."""

    with_plans: bool
    as_json: bool
    save_table: bool
    outs: dict[str, Path]
    """The name from `--out` for each task's plan."""
    arguments: Sequence[str]
    """All that was typed after `run`."""


def show(tasks: list[Task], runs: list[Run], folder: Path, output: Output) -> int:
    """Print the selected runs, new or stored, and return the exit status."""
    manifest = read_manifest(folder / MANIFEST)
    rows = [run.row for run in runs]
    with_plans = output.with_plans
    # A folder of generated instances gets a summary, not thousands of charts.
    detailed = [
        run for run in runs if with_plans and (len(runs) <= _MOST_LISTED or not run.row.set)
    ]
    by_name = {task.name: task for task in tasks}
    blocks, tables = _present(detailed, by_name, folder, output) if detailed else ([], {})
    finished = [run.row for run in runs if not is_interrupted(run)]
    compared = Runs(scored_rows(Results(manifest, finished)), manifest["machines"])
    by_setting = pairs_by_setting(compared)
    findings = _on_the_pair(compared, by_setting, manifest)
    clocks = [pairs.clock for pairs in by_setting.values()]
    how_to_rerun = partial(_how_to_rerun, output.arguments)
    if len(detailed) < len(runs):
        findings += _totals(compared, clocks, folder, how_to_rerun)
    else:
        findings += warnings_of(clocks, how_to_rerun)
    if summary := "\n".join(lines_of(findings)):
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
        for ls, km in wrongly_differing(by_setting)
    ]
    for problem in problems[:_MOST_LISTED]:
        say(problem)
    if len(problems) > _MOST_LISTED:
        say(f"… and {len(problems) - _MOST_LISTED:,} more; `{_report(folder)}` lists them all")
    if lost := [row for row in rows if row.stands]:
        labels = list(dict.fromkeys(row.algorithm.label for row in lost))
        say(
            f"{counted(len(lost), 'lost run')} will stand, because a run that was late or failed "
            f"is a result. To start afresh, run {how_to_rerun(labels)}"
        )
    return 2 if with_plans and any(run.refused for run in runs) else int(bool(problems))


def _present(
    runs: list[Run], tasks: dict[str, Task], folder: Path, output: Output
) -> tuple[list[str], dict[str, Path]]:
    """Return the text for each plan, and by instance the file of the table as it was read."""
    from .checking import write_tables
    from .plan_output import Solved, present

    plans = [
        Solved(tasks[run.row.instance], run.result, run.path, run.row.solver_seed)
        for run in runs
        if run.result and run.path
    ]
    writer = Writer(folder, say)
    tables = write_tables(writer, [(one.task, one.plan) for one in plans], output.save_table)
    return present(writer, plans, tables, output.outs), tables


def _on_the_pair(runs: Runs, by_setting: BySetting, manifest: dict[str, Any]) -> list[Finding]:
    """Compare MP_LS with MP_KM-M, if both ran."""
    if not any(pairs.finished or pairs.stopped for pairs in by_setting.values()):
        return []
    sweeps = sweeps_in(runs, loop_defaults(manifest["settings"]))
    settings = settings_table(runs, sweeps, None)
    return [INTRODUCTION, *opening(by_setting), *filter(None, [settings])]


def _totals(
    runs: Runs, clocks: list[Clock], folder: Path, how_to_rerun: Callable[[Sequence[str]], str]
) -> list[str]:
    """Give each algorithm's totals, after any warning of these and of the other `clocks`."""
    comparisons = each_on_its_own_instances(runs, runs.names_run_here)
    lines = [
        *warnings_of([*clocks, *(one.clock for one in comparisons.values())], how_to_rerun),
        "",
    ]
    for name, comparison in comparisons.items():
        rows = comparison.rows_of(name)
        done = solved(rows)
        seconds = sum(row.seconds for row in done)
        time = f"in {seconds:.2f} s" if name in comparison.timed else "with another machine"
        optimal = sum(row.optimal for row in done)
        failed, late = faults_of(rows).values()
        faults = f"{failed:,} failed" + (f", {late:,} late" if late else "")
        lines.append(f"{name}: {len(done):,} solved {time}, {optimal:,} proven optimal, {faults}")
    return [*lines, f"Results are in {folder}; `{_report(folder)}` draws them."]


def _how_to_rerun(arguments: Sequence[str], labels: Sequence[str]) -> str:
    """Return this very command, made to set the stored runs of these algorithms aside."""
    typed = [word for flag, word in pairwise(arguments) if flag == "--rerun"]
    flags = [word for label in labels if label not in typed for word in ("--rerun", label)]
    return f"`{command_line('pmmwm-bench', 'run', *flags, *arguments)}`"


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
        values |= {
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
