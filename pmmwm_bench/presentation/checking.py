"""What `run` leaves for the certificate checker: the table as it was read, and the command."""

import shutil
import sys
from pathlib import Path

from ..experiment.task import Task, instance_of
from ..formats.shell import command_line
from ..formats.table_file import fixed_csv, table_csv
from ..formats.writer import Writer
from ..results.plan_paths import certificate_path
from .handing_out import write_unless_open

MOST_COSTS_UNASKED = 1_000_000
"""A larger table would take longer to write than to solve."""


def write_tables(
    writer: Writer, plans: list[tuple[Task, Path]], however_large: bool
) -> dict[str, Path]:
    """Write each table once, and return its file by the name of each task that has it."""
    by_origin: dict[object, Path] = {}
    tables = {}
    for task, plan in plans:
        if task.origin not in by_origin:
            instance = instance_of(task)
            if instance.storage.weight.size > MOST_COSTS_UNASKED and not however_large:
                continue
            path = plan.with_suffix(".table.csv")
            by_origin[task.origin] = write_unless_open(writer, path, table_csv(instance))
        tables[task.name] = by_origin[task.origin]
    return tables


def how_to_check(writer: Writer, task: Task, plan: Path, table: Path | None) -> str:
    """Return the command that states the whole problem, and write the fixed rows that it names."""
    if table is None:
        return "the table is very large; to have it written for the checker, give --save-table"
    instance = instance_of(task)
    flags: list[str | Path] = ["--m", str(instance.m)]
    if instance.capacity < instance.n:
        flags += ["--capacity", str(instance.capacity)]
    if instance.fixed is not None or instance.fixed_columns is not None:
        fixed = write_unless_open(writer, plan.with_suffix(".fixed.csv"), fixed_csv(instance))
        flags += ["--fixed", fixed]
    program = _python(), "-m", "pmmwm_bench.check_certificate"
    return command_line(*program, table, plan, certificate_path(plan), *flags)


def _python() -> str:
    """Return the interpreter that has this package, by its short name if that finds it."""
    found = shutil.which("python")
    return (
        "python" if found and Path(found).parent == Path(sys.executable).parent else sys.executable
    )
