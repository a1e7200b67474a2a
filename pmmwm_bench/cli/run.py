"""`pmmwm-bench run`."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ..algorithms.settings import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    ENGINES,
    PAPER_PAIR,
    TIES,
    WITH_FIXED_ROWS,
    Settings,
)
from ..errors import InputError
from ..tables.options import DECIMAL_MARKS, LAYOUTS, NAMES, ReadOptions
from .options import results_option, say, selection_options, together

_SECONDS_TO_HAND_OUT_WORK = 0.01
_FILE = click.Path(path_type=Path, allow_dash=True)

_reading_options = together(
    click.option("--layout", type=click.Choice(LAYOUTS), help="FILE: how the table is laid out."),
    click.option(
        "--names", type=click.Choice(NAMES), help="FILE: which of rows and columns have names."
    ),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="FILE: the decimal mark."),
    click.option("--encoding", metavar="NAME", help="FILE: the text encoding, such as cp1250."),
    click.option("--sheet", metavar="NAME", help="FILE: the sheet of a workbook."),
    click.option("--transpose", is_flag=True, help="FILE: swap rows and columns."),
    click.option("--range", metavar="B3:F8", help="FILE: the cells that hold the table."),
    click.option(
        "--edges",
        metavar="ROW,COLUMN,COST",
        help="FILE: the columns of an edge list, by heading or by position from 1.",
    ),
    click.option("--fixed", type=_FILE, help="FILE: rows that must stay in given parts."),
    click.option("--start", type=_FILE, metavar="PLAN", help="FILE: a plan to improve on."),
)


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=_FILE)
@selection_options
@results_option
@click.option(
    "--algorithm",
    "algorithms",
    metavar="NAME",
    multiple=True,
    help=f"{', '.join(ALGORITHMS)}, module:function, or command:PROGRAM ARGUMENTS. Repeatable.  "
    f"[default: {' and '.join(PAPER_PAIR)}; for FILE, {DEFAULT_ALGORITHM}]",
)
@click.option("--engine", type=click.Choice(ENGINES), help="How KM searches.  [default: fast]")
@click.option(
    "--ties",
    type=click.Choice(TIES),
    help="Which of several optimal matchings is taken.  [default: canonical]",
)
@click.option("--time-limit", type=float, metavar="SECONDS", help="Limit for each run.")
@click.option(
    "--effort", type=float, metavar="FACTOR", help="How long a search goes on.  [default: 1]"
)
@click.option("--save-solutions", is_flag=True, help="Store each solution, as is done for FILE.")
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object per run.")
@click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
@_reading_options
def run(
    files: tuple[Path, ...],
    config: str | None,
    instances: Path,
    jobs: int | None,
    dry_run: bool,
    results: Path,
    save_solutions: bool,
    as_json: bool,
    scheduler: str | None,
    fixed: Path | None,
    start: Path | None,
    **flags: Any,
) -> None:
    """Solve the paper's instances, or your own cost tables.

    Without FILE, solves the selection; the same command continues where it stopped. FILE is a table
    (CSV, a workbook and more), a generated file, a folder of them, or - for standard input.
    """
    reading = ReadOptions(**{field.name: flags.pop(field.name) for field in fields(ReadOptions)})
    if files:
        _refuse_a_selection(flags)
    elif reading != ReadOptions() or fixed or start:
        raise click.UsageError(
            "--layout, --names, --decimal, --encoding, --sheet, --transpose, --range, --edges, "
            "--fixed and --start need a FILE."
        )

    from ..experiment.workers import head_start

    first = None
    if files and not (dry_run or scheduler):  # numba loads while the tables are read
        first = click.get_current_context().with_resource(
            head_start("pmmwm_bench.algorithms.solver")
        )

    from ..experiment import runner
    from ..experiment.cluster import connect
    from ..experiment.config import load_config
    from ..results.rows import key_of
    from ..results.store import Store, compatible_results
    from . import run_output

    chosen = load_config(config, **flags)
    algorithms = chosen.algorithms or ((DEFAULT_ALGORITHM,) if files else PAPER_PAIR)
    _check_algorithms(algorithms, chosen.settings, with_fixed_rows=fixed is not None)
    if files:
        from ..experiment.user_files import FileRequest, expand, file_tasks

        request = FileRequest(algorithms, reading, fixed, start, on_cluster=bool(scheduler))
        tasks = file_tasks(expand(files, results, request), chosen, request, say)
    else:
        tasks = runner.grid_tasks(chosen, algorithms, instances, save_solutions)
    tasks, seed = runner.alternating(tasks), runner.seed_of(tasks)

    if dry_run:
        stored = {
            key_of(row): row for row in compatible_results(results, chosen.settings, seed).rows
        }
        to_do = tasks if files else runner.still_to_do(tasks, stored, results)
        click.echo(run_output.workload(tasks, to_do))
        return
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        store = stack.enter_context(Store(results, chosen.settings, seed))
        to_do = tasks if files else runner.still_to_do(tasks, store.rows, results)
        if len(tasks) > 1:
            say(run_output.workload(tasks, to_do))
        if files:
            stack.enter_context(_loading_matplotlib())
        fresh = runner.run_tasks(to_do, store, jobs, client, first)
    sys.exit(
        run_output.show(tasks, algorithms, fresh, store, with_plans=bool(files), as_json=as_json)
    )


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


def _check_algorithms(names: tuple[str, ...], settings: Settings, *, with_fixed_rows: bool) -> None:
    """Before any work. Ours are known by name, which spares this process loading numba."""
    for name in names:
        honours_fixed_rows = name in WITH_FIXED_ROWS
        if name not in ALGORITHMS:
            from ..algorithms.registry import find

            with redirect_stdout(sys.stderr):
                honours_fixed_rows = find(name, settings).honours_fixed_rows
        if with_fixed_rows and not honours_fixed_rows:
            raise InputError(
                f"{name} cannot keep rows in fixed parts; use {', '.join(WITH_FIXED_ROWS)}"
            )
