"""What `run` writes and prints for a user's table."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import counted
from ..experiment.task import Origin, Task, instance_of
from ..formats.atomic import write
from ..formats.escaping import one_line
from ..formats.plan import plan_workbook
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import plain
from ..report import comparison
from ..report.load_chart import save_comparison_chart, save_load_chart
from ..report.plan_page import plan_page
from ..results.store import certificate_path
from .checking import how_to_check

_MOST_PARTS_LISTED = 200


class Solved(NamedTuple):
    task: Task
    result: Result
    plan: Path
    seed: int = 0


def present(runs: list[Solved], tables: dict[str, Path]) -> list[str]:
    """A block of text for each run, or one for the runs that differ only in m."""
    groups = defaultdict(list)
    for run in runs:
        source, origin = run.task.source, run.task.origin
        all_but_m = (
            origin and origin.path,
            run.result.algorithm,
            run.seed,
            min(source.capacity, source.n),
        )
        groups[all_but_m].append(run)
    blocks = []
    for group in groups.values():
        group.sort(key=lambda run: run.task.source.m)
        steps = comparison.steps([(run.task.source.m, run.result) for run in group])
        several = len(group) > 1
        checks = [how_to_check(run.task, run.plan, tables.get(run.task.name)) for run in group]
        described = [_describe(run, steps if several else []) for run in group]
        if several:
            lines = [
                f"Check, m = {run.task.source.m}: {check}"
                for run, check in zip(group, checks, strict=True)
            ]
            blocks.append("\n".join([_compare(group, steps), *lines]))
        else:
            table = tables.get(group[0].task.name)
            lines = [f"{'Table':<12} {table}"] if table else []
            blocks.append("\n".join([*described, *lines, f"{'Check':<12} {checks[0]}"]))
    return blocks


def _describe(run: Solved, steps: list[comparison.Step]) -> str:
    """Also writes the chart, the page and the workbook."""
    (task, result, plan, _), instance = run, instance_of(run.task)
    files = {"Plan": plan, "Certificate": certificate_path(plan), "Page": plan.with_suffix(".html")}
    origin = task.origin or Origin("", ())
    write(files["Page"], plan_page(instance, result, origin.said, steps, origin.doubts))
    if origin.is_workbook:
        files["Workbook"] = plan.with_suffix(".xlsx")
        write(files["Workbook"], plan_workbook(instance, result))
    files["Chart"] = plan.with_suffix(".png")
    save_load_chart(task.name, result, files["Chart"], instance.part_names)
    facts = {
        "Objective": plain(result.exact_objective),
        "Lower bound": plain(result.exact_lower_bound),
        "Status": result.verdict + ", for the table as it was read" * bool(origin.doubts),
        "Start": comparison.against_the_start(result),
    }
    return "\n".join(
        [
            f"{task.name}: {result.algorithm}{_seed_of(run)}, {result.seconds:.3f} s",
            *(f"{name:<12} {fact}" for name, fact in facts.items() if fact),
            *_doubt_lines(task),
            *_part_lines(instance, result),
            *(f"{name:<12} {path}" for name, path in files.items()),
        ]
    )


def _seed_of(run: Solved) -> str:
    return f" with seed {run.seed}" if run.seed else ""


def _doubt_lines(task: Task) -> list[str]:
    return [f"{'Doubt':<12} {doubt}" for doubt in (task.origin.doubts if task.origin else ())]


def _part_lines(instance: Instance, result: Result) -> list[str]:
    loads, lines = result.exact_loads, []
    sizes = np.bincount(result.partition, minlength=len(loads))
    for part, load in enumerate(loads[:_MOST_PARTS_LISTED]):
        before = result.start.exact_loads[part : part + 1] if result.start else ()
        was = f" (start: {plain(before[0])})" if before else ""
        name = one_line(instance.part_name(part))
        lines.append(f"Part {name:<7} load {plain(load)}, {counted(sizes[part], 'row')}{was}")
    if len(loads) > _MOST_PARTS_LISTED:
        lines.append(f"… and {len(loads) - _MOST_PARTS_LISTED:,} more parts")
    return lines


def _compare(group: list[Solved], steps: list[comparison.Step]) -> str:
    last = group[-1]
    name = one_line(instance_of(last.task).name)
    chart = last.plan.with_suffix(".parts.png")
    save_comparison_chart(name, [(run.task.source.m, run.result) for run in group], chart)
    table = [
        ("m", "objective", "bound", "status", "gain"),
        *(tuple(map(str, step[:5])) for step in steps),
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in table]
    seconds = sum(run.result.seconds for run in group)
    starts = [(run.task.source.m, comparison.against_the_start(run.result)) for run in group]
    return "\n".join(
        [
            f"{name}: {last.result.algorithm}{_seed_of(last)}, {seconds:.3f} s",
            *lines,
            *_doubt_lines(last.task),
            *(f"Start, m = {m}: {change}" for m, change in starts if change),
            *(f"Plan, m = {run.task.source.m}: {run.plan}" for run in group),
            "Each plan has its page, chart and certificate beside it.",
            f"The table is drawn in {chart}",
        ]
    )
