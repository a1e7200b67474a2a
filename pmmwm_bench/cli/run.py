"""`pmmwm-bench run`."""

import re
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from ..algorithms.catalogue import ALGORITHMS, DEFAULT_ALGORITHM, PAPER_PAIR
from ..algorithms.options import ENGINES, TIES
from ..algorithms.parameters import OF_THE_LOOP
from ..console import say
from ..tables.options import DECIMAL_MARKS, LAYOUTS, NAMES, ReadOptions
from .asking import asking
from .command import Command
from .options import FILES, WORK, option, results_option, selection_options, together

WITH_FILES = "pmmwm_bench.with_files"
"""A key of `Context.meta`."""

_SOLVING = "How to solve"
_READING = "Reading a FILE"
_PLANNING = "Planning with a FILE"
_FILE = click.Path(path_type=Path, allow_dash=True)


def _params(
    _: click.Context, __: click.Parameter, flags: tuple[str, ...]
) -> dict[str, list[str]] | None:
    """Gather the values of each key, over all the flags that name it."""
    params: dict[str, list[str]] = {}
    for flag in flags:
        key, equals, values = flag.partition("=")
        if not equals:
            raise click.BadParameter(f"{flag!r} is not KEY=VALUES, such as patience=5,20,80")
        params.setdefault(key.strip(), []).extend(values.split(","))
    return params or None


def _bytes(_: click.Context, __: click.Parameter, size: str | None) -> int | None:
    """Read a size. A bare number is refused, since it might be meant in any unit."""
    if size is None:
        return None
    found = re.fullmatch(r"(\d{1,15}\.?\d*|\.\d+) *([kmgt])(i?)b?", size.strip().lower())
    if found:
        base = 1024 if found[3] else 1000
        if count := round(float(found[1]) * base ** ("kmgt".index(found[2]) + 1)):
            return count
    raise click.BadParameter(
        f"{size!r} is not a size above 0 with its unit, such as 0.5GB or 800MB"
    )


_reading_options = together(
    option(_READING, "--layout", type=click.Choice(LAYOUTS), help="How the table is laid out."),
    option(
        _READING, "--names", type=click.Choice(NAMES), help="Which of rows and columns have names."
    ),
    option(_READING, "--decimal", type=click.Choice(DECIMAL_MARKS), help="The decimal mark."),
    option(_READING, "--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
    option(_READING, "--sheet", metavar="NAME", help="The sheet of a workbook."),
    option(_READING, "--transpose", is_flag=True, help="Swap rows and columns."),
    option(
        _READING,
        "--same-places",
        is_flag=True,
        help="Rows and columns are the same places: no row gets itself.",
    ),
    option(_READING, "--range", metavar="B3:F8", help="The cells that hold the table."),
    option(
        _READING,
        "--edges",
        metavar="ROW,COLUMN,COST",
        help="The columns of an edge list, by heading or by position from 1.",
    ),
    option(
        _READING,
        "--cost",
        metavar="COLUMN",
        help="The durations of a list of jobs, or an edge list's costs, by heading or position.",
    ),
    option(_PLANNING, "--fixed", type=_FILE, help="Rows that must keep a part, a column or both."),
    option(_PLANNING, "--start", type=_FILE, metavar="PLAN", help="A plan to improve on."),
)


@click.command(
    cls=Command,
    examples=[
        ("Compare the paper's two algorithms on one set and size", "--set RAND --n 1000"),
        ("Run a sample of the paper's whole experiment", "--config quick --results results/quick"),
        ("Vary the paper's patience of 20", "--set RAND --n 1000 --param patience=5,20,80"),
        ("Split your own table into three parts", "examples/yard.csv --m 3"),
    ],
)
@click.argument("files", metavar="[FILE]...", nargs=-1, type=_FILE)
@selection_options
@results_option
@option(
    _SOLVING,
    "--algorithm",
    "algorithms",
    metavar="NAME",
    multiple=True,
    help=f"{', '.join(ALGORITHMS)}, file.py:function, module:function, or "
    "command:PROGRAM ARGUMENTS. NAME=… gives it a label. Repeatable.  "
    f"[default: {' and '.join(PAPER_PAIR)}; for FILE, {DEFAULT_ALGORITHM}]",
)
@option(
    _SOLVING,
    "--param",
    "params",
    metavar="KEY=V1,V2",
    multiple=True,
    callback=_params,
    help="Run each algorithm that takes KEY once with each value. The paper's algorithms take "
    f"{', '.join(OF_THE_LOOP)}. Repeatable.",
)
@option(_SOLVING, "--engine", type=click.Choice(ENGINES), help="How KM searches.  [default: fast]")
@option(
    _SOLVING,
    "--ties",
    type=click.Choice(TIES),
    help="Which of several optimal matchings is taken.  [default: canonical]",
)
@option(_SOLVING, "--time-limit", type=float, metavar="SECONDS", help="Limit for each run.")
@option(
    _SOLVING,
    "--memory-limit",
    metavar="SIZE",
    callback=_bytes,
    help="Limit for an algorithm of your own, such as 0.5GB.  [default: its worker's share]",
)
@option(
    _SOLVING,
    "--effort",
    type=float,
    metavar="FACTOR",
    help="How long a search goes on.  [default: 1]",
)
@option(
    _SOLVING,
    "--gap",
    type=float,
    metavar="PERCENT",
    help="Stop once objective − bound is at most this percent of the objective.",
)
@option(
    _SOLVING,
    "--solver-seeds",
    type=int,
    metavar="K",
    help="Run each randomised algorithm with the seeds 0 to K - 1.  [default: 1]",
)
@option(
    WORK,
    "--rerun",
    metavar="NAME",
    multiple=True,
    help="Set this algorithm's stored rows aside, and run it again. Repeatable.",
)
@option(
    _PLANNING,
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="PATH",
    help="Also write the plan under this name, as .csv, .xlsx or .html. Several m add -m2, -m3…",
)
@option(FILES, "--save-solutions", is_flag=True, help="Store each solution, as is done for FILE.")
@option(
    FILES,
    "--save-table",
    is_flag=True,
    help="Write the table as it was read, even if it is very large.",
)
@option(FILES, "--json", "as_json", is_flag=True, help="Print a list with an object per run.")
@option(WORK, "--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@_reading_options
def run(
    files: tuple[Path, ...],
    config: str | None,
    instances: Path,
    jobs: int | None,
    dry_run: bool,
    results: Path,
    save_solutions: bool,
    save_table: bool,
    as_json: bool,
    scheduler: str | None,
    rerun: tuple[str, ...],
    memory_limit: int | None,
    fixed: Path | None,
    start: Path | None,
    out: Path | None,
    **flags: Any,
) -> None:
    """Solve the paper's instances, or your own cost tables.

    Without FILE, solves the selection; the same command continues where it stopped. FILE is a table
    (CSV, a workbook and more), a generated file, a folder of them, or - for standard input.
    """
    reading = ReadOptions(**{field.name: flags.pop(field.name) for field in fields(ReadOptions)})
    context = click.get_current_context()
    context.meta[WITH_FILES] = bool(files)
    _check_usage(files, flags, needs_a_file=reading != ReadOptions() or any((fixed, start, out)))

    from ..experiment.workers import head_start

    first = None
    if files and not (dry_run or scheduler):  # numba loads while the tables are read
        first = context.with_resource(head_start("pmmwm_bench.algorithms.solver"))

    from ..experiment.batch import Batch
    from ..experiment.config import load_config
    from ..experiment.runner import grid_tasks, on_the_outsiders
    from ..presentation.handing_out import names_for
    from ..presentation.run_output import Output, show
    from .invocation import invocation_of

    chosen = load_config(config, **flags)
    batch = Batch(
        chosen,
        results,
        rerun,
        with_files=bool(files),
        with_fixed_rows=bool(fixed),
        memory_limit=memory_limit,
    )
    outs = {}
    if files:
        from ..experiment.user_files import FileRequest, expand, file_tasks

        request = FileRequest(batch.algorithms, reading, fixed, start, on_cluster=bool(scheduler))
        inputs = expand(files, results, request)
        tasks = file_tasks(inputs, chosen, request, say, asking)
        outs = names_for(out, tasks, [*inputs, fixed, start], results)
    else:
        tasks = grid_tasks(chosen, batch.algorithms, instances, save_solutions)
        if config and (note := on_the_outsiders(tasks, config)):
            say(note)
    if dry_run:
        click.echo(batch.workload(tasks))
        return
    invocation = invocation_of(context.params, with_files=bool(files))
    with_matplotlib = "pmmwm_bench.presentation.plan_output" if files else None
    runs, interrupted = batch.run(tasks, invocation, jobs, scheduler, first, with_matplotlib)
    output = Output(bool(files), as_json, save_table, outs, invocation.arguments)
    status = show(tasks, runs, results, output)
    sys.exit(130 if interrupted else status)


def _check_usage(files: tuple[Path, ...], flags: dict[str, Any], needs_a_file: bool) -> None:
    selects = flags["sets"] or flags["n"] or {flags["replicates"], flags["seed"]} != {None}
    if files and selects:
        raise click.UsageError("--set, --n, --replicates and --seed do not go with FILE.")
    if needs_a_file and not files:
        raise click.UsageError(
            "--layout, --names, --decimal, --encoding, --sheet, --transpose, --range, --edges, "
            "--cost, --same-places, --fixed, --start and --out need a FILE."
        )
