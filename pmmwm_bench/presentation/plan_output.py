"""What `run` writes and prints for a user's table."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..console import say
from ..errors import counted
from ..experiment.task import Origin, Task, instance_of
from ..formats.escaping import one_line
from ..formats.writer import Writer
from ..plans import comparison, sentences
from ..plans.chart import comparison_chart, load_chart
from ..plans.page import plan_page
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.terms import Terms
from ..results.plan_paths import certificate_path
from .checking import how_to_check
from .handing_out import write_out, write_unless_open

_MOST_PARTS_LISTED = 200
_MOST_LEFT_OVER = 100
_MOST_LEFT_OVER_PER_M = 10

Facts = list[tuple[str, object]]


class Solved(NamedTuple):
    task: Task
    result: Result
    plan: Path
    seed: int = 0

    @property
    def origin(self) -> Origin:
        return self.task.origin or Origin("", ())

    @property
    def algorithm(self) -> str:
        return self.result.algorithm + (f" with seed {self.seed}" if self.seed else "")


def present(
    writer: Writer, runs: list[Solved], tables: dict[str, Path], outs: dict[str, Path]
) -> list[str]:
    """Return a block of text for each run, or one for the runs that differ only in m."""
    groups = defaultdict(list)
    for run in runs:
        source = run.task.source
        groups[run.origin.path, run.algorithm, min(source.capacity, source.n)].append(run)
    blocks = []
    for (_, _, capacity), group in groups.items():
        group.sort(key=lambda run: run.task.source.m)
        instance = instance_of(group[0].task)
        too_few = [m for m, room in group[0].origin.without_room if room == capacity]
        several = len(group) + len(too_few) > 1
        alternatives = comparison.alternatives(instance, _by_m(group), too_few) if several else []
        facts = [
            _facts(writer, run, alternatives, tables.get(run.task.name), outs.get(run.task.name))
            for run in group
        ]
        if several:
            blocks.append(_compare(writer, group, instance, alternatives, facts))
        else:
            blocks.append(_describe(group[0], facts[0]))
    return blocks


def _by_m(group: list[Solved]) -> list[tuple[int, Result]]:
    return [(run.task.source.m, run.result) for run in group]


def _describe(run: Solved, facts: Facts) -> str:
    title = f"{run.task.name}: {run.algorithm}, {run.result.seconds:.3f} s"
    return "\n".join([title, *(f"{name:<12} {fact}" for name, fact in facts if fact)])


def _facts(
    writer: Writer,
    run: Solved,
    alternatives: list[comparison.Alternative],
    table: Path | None,
    out: Path | None,
) -> Facts:
    """Write the run's files, and return what there is to say of it."""
    instance = instance_of(run.task)
    result = run.result
    amount = instance.terms.amount
    most_left_over = _MOST_LEFT_OVER_PER_M if alternatives else _MOST_LEFT_OVER
    return [
        ("Objective", amount(result.exact_objective)),
        ("Lower bound", amount(result.exact_lower_bound)),
        ("Status", sentences.verdict(instance, result)),
        ("Start", sentences.against_the_start(instance, result, Terms(unit=instance.terms.unit))),
        *_parts(instance, result),
        ("Left over", sentences.left_over(instance, result, most_left_over)),
        *_write_files(writer, run, instance, alternatives, out).items(),
        ("Table", table),
        ("Check", how_to_check(writer, run.task, run.plan, table)),
    ]


def _write_files(
    writer: Writer,
    run: Solved,
    instance: Instance,
    alternatives: list[comparison.Alternative],
    out: Path | None,
) -> dict[str, Path]:
    """Write the page, the chart and any workbook.

    The plan and its certificate are there already.
    """
    plan = run.plan
    origin = run.origin

    def workbook() -> bytes:
        from ..plans.workbook import plan_workbook  # openpyxl takes a while to load

        return plan_workbook(instance, run.result)

    page = plan_page(instance, run.result, (*origin.said, *run.task.notes), alternatives)
    files = {"Plan": plan, "Certificate": certificate_path(plan), "Page": plan.with_suffix(".html")}
    writer.write(files["Page"], page)
    if origin.is_workbook:
        files["Workbook"] = write_unless_open(writer, plan.with_suffix(".xlsx"), workbook())
    files["Chart"] = plan.with_suffix(".png")
    chart, missing = load_chart(instance, run.result)
    writer.write(files["Chart"], chart)
    if missing:
        letters = "".join(sorted(missing)[:10])
        say(f"Warning: no installed font has the letters {letters}, so the chart shows boxes")
    if out is not None:
        forms: dict[str, Callable[[], bytes]]
        forms = {".csv": plan.read_bytes, ".xlsx": workbook, ".html": lambda: page}
        files["Saved as"] = write_out(out, forms[out.suffix.lower()]())
    return files


def _parts(instance: Instance, result: Result) -> list[tuple[str, str]]:
    loads = result.exact_loads
    amount = instance.terms.amount
    before = sentences.loads_before(instance, result)
    sizes = np.bincount(result.partition, minlength=len(loads))
    noun = "job" if instance.is_job_list else "row"
    lines = []
    for part, load in enumerate(loads[:_MOST_PARTS_LISTED]):
        was = f" (start: {amount(before[part])})" if part < len(before) else ""
        size = counted(sizes[part], noun)
        lines.append(
            (f"Part {one_line(instance.part_name(part))}", f"load {amount(load)}, {size}{was}")
        )
    if len(loads) > _MOST_PARTS_LISTED:
        lines.append(("…", f"and {len(loads) - _MOST_PARTS_LISTED:,} more parts"))
    return lines


def _compare(
    writer: Writer,
    group: list[Solved],
    instance: Instance,
    alternatives: list[comparison.Alternative],
    facts: list[Facts],
) -> str:
    last = group[-1]
    chart = last.plan.with_suffix(".parts.png")
    writer.write(chart, comparison_chart(instance, _by_m(group)))
    table = [
        ("m", "objective", "bound", "status", "gain"),
        *(tuple(map(str, alternative[:5])) for alternative in alternatives),
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    seconds = sum(run.result.seconds for run in group)
    lines = [f"{one_line(instance.name)}: {last.algorithm}, {seconds:.3f} s"]
    lines += ["  ".join(map(str.ljust, line, widths)).rstrip() for line in table]
    for name in ("Start", "Left over", "Page", "Plan", "Saved as", "Check"):
        for run, of_run in zip(group, facts, strict=True):
            if fact := dict(of_run).get(name):
                lines.append(f"{name}, m = {run.task.source.m}: {fact}")
    lines.append(
        "Each page has this comparison. Each plan has its chart and certificate beside it."
    )
    return "\n".join([*lines, f"The table is drawn in {chart}"])
