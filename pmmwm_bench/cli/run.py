"""`pmmwm-bench run`."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ..algorithms.settings import ALGORITHMS, DEFAULT_ALGORITHM, ENGINES, PAPER_PAIR, TIES
from ..tables.options import DECIMAL_MARKS, LAYOUTS, NAMES, ReadOptions
from .command import ARGUMENTS, Command
from .handing_out import check_out
from .interrupts import halting
from .options import FILES, WORK, option, results_option, say, selection_options, together

WITH_FILES = "pmmwm_bench.with_files"
"""A key of `Context.meta`."""

_SECONDS_TO_HAND_OUT_WORK = 0.01
_SOLVING = "How to solve"
_READING = "Reading a FILE"
_PLANNING = "Planning with a FILE"
_FILE = click.Path(path_type=Path, allow_dash=True)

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
    option(_PLANNING, "--fixed", type=_FILE, help="Rows that must keep a part, a column or both."),
    option(_PLANNING, "--start", type=_FILE, metavar="PLAN", help="A plan to improve on."),
)


@click.command(
    cls=Command,
    examples=[
        ("Compare the paper's two algorithms on one set and size", "--set RAND --n 1000"),
        ("Run a sample of the paper's whole experiment", "--config quick --results results/quick"),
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
    "--effort",
    type=float,
    metavar="FACTOR",
    help="How long a search goes on.  [default: 1]",
)
@option(
    _SOLVING, "--gap", type=float, metavar="PERCENT", help="Stop once the gap is no more than this."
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
    help="Replace this algorithm's stored rows. Repeatable.",
)
@option(
    _PLANNING,
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="PATH",
    help="Also write the plan under this name, as .csv, .xlsx or .html.",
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
    click.get_current_context().meta[WITH_FILES] = bool(files)
    if files:
        _refuse_a_selection(flags)
    elif reading != ReadOptions() or fixed or start or out:
        raise click.UsageError(
            "--layout, --names, --decimal, --encoding, --sheet, --transpose, --range, --edges, "
            "--same-places, --fixed, --start and --out need a FILE."
        )

    from joblib import cpu_count

    from ..experiment.workers import head_start

    first = None
    if files and not (dry_run or scheduler):  # numba loads while the tables are read
        first = click.get_current_context().with_resource(
            head_start("pmmwm_bench.algorithms.solver")
        )

    from ..experiment import entries, runner
    from ..experiment.cluster import connect, threads_of
    from ..experiment.config import load_config
    from ..experiment.task import Run
    from ..results.folder import Results
    from ..results.provenance import record_of_run
    from ..results.rows import Key, key_of
    from ..results.store import Store, compatible_results
    from . import run_output

    chosen = load_config(config, **flags)
    names = chosen.algorithms or ((DEFAULT_ALGORITHM,) if files else PAPER_PAIR)
    algorithms, digests = entries.entries_for(
        names, chosen.settings, chosen.solver_seeds, with_fixed_rows=fixed is not None
    )
    again = entries.names_to_rerun(rerun, algorithms)
    if files:
        from ..experiment.user_files import FileRequest, expand, file_tasks

        request = FileRequest(algorithms, reading, fixed, start, on_cluster=bool(scheduler))
        inputs = expand(files, results, request)
        tasks = file_tasks(inputs, chosen, request, say)
        if out:
            check_out(out, [*inputs, fixed, start], len(tasks) * len(algorithms))
    else:
        tasks = runner.grid_tasks(chosen, algorithms, instances, save_solutions)
    seed = runner.seed_of(tasks)
    tasks = runner.alternating(tasks)

    def outdated(stored: Results) -> set[Key]:
        selected = runner.keys_of(tasks)
        return entries.outdated_rows(stored, digests, again, selected, afresh=bool(files), say=say)

    if dry_run:
        found = compatible_results(results, chosen.settings, seed)
        gone = outdated(found)
        stored = {key_of(row): row for row in found.rows if key_of(row) not in gone}
        to_do = tasks if files else runner.still_to_do(tasks, stored, results)
        click.echo(run_output.workload(tasks, to_do))
        return
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        store = stack.enter_context(Store(results, chosen.settings, seed))
        store.renew(outdated(store.results), digests)
        workers = threads_of(client) if client else jobs or cpu_count()
        store.record_run(record_of_run(click.get_current_context().meta[ARGUMENTS], workers))
        to_do = tasks if files else runner.still_to_do(tasks, store.rows, results)
        if len(tasks) > 1:
            say(run_output.workload(tasks, to_do))
        if files:
            stack.enter_context(_loading_matplotlib())
        # Only our own algorithms can hand over what they have so far.
        can_halt = files and not client and all(entry.spec in ALGORITHMS for entry in algorithms)
        halt = stack.enter_context(halting(say)) if can_halt else None
        fresh = runner.run_tasks(to_do, store, jobs, client, first, halt)
        interrupted = bool(halt and halt.exists())
    keys = [entry.key_on(task.name) for task in tasks for entry in algorithms]
    runs = [
        fresh.get(key) or Run(store.rows[key]) for key in keys if key in fresh or not interrupted
    ]
    status = run_output.show(
        tasks,
        runs,
        results,
        with_plans=bool(files),
        as_json=as_json,
        save_table=save_table,
        out=out,
    )
    sys.exit(130 if interrupted else status)


def _refuse_a_selection(flags: dict[str, Any]) -> None:
    if flags["sets"] or flags["n"] or {flags["replicates"], flags["seed"]} != {None}:
        raise click.UsageError("--set, --n, --replicates and --seed do not go with FILE.")


@contextmanager
def _loading_matplotlib() -> Iterator[None]:
    """In a thread, while the workers solve."""
    loading = threading.Timer(_SECONDS_TO_HAND_OUT_WORK, import_module, [".plans", __package__])
    loading.start()
    try:
        yield
    finally:
        loading.join()
