"""`pmmwm-bench run`."""

import sys
from contextlib import ExitStack, redirect_stdout
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from ..algorithms.settings import ALGORITHMS, DEFAULT_ALGORITHM, ENGINES, PAPER_PAIR, TIES
from ..tables.options import DECIMAL_MARKS, LAYOUTS, NAMES, ReadOptions
from .options import results_option, say, selection_options, together

_reading_options = together(
    click.option("--layout", type=click.Choice(LAYOUTS), help="FILE: how the table is laid out."),
    click.option(
        "--names", type=click.Choice(NAMES), help="FILE: which of rows and columns have names."
    ),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="FILE: the decimal mark."),
    click.option("--encoding", metavar="NAME", help="FILE: the text encoding, such as cp1250."),
    click.option("--sheet", metavar="NAME", help="FILE: the sheet of a workbook."),
    click.option("--transpose", is_flag=True, help="FILE: swap rows and columns."),
)


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
@selection_options
@results_option
@click.option(
    "--algorithm",
    "algorithms",
    metavar="NAME",
    multiple=True,
    help=f"{', '.join(ALGORITHMS)}, or module:function. Repeatable.  "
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
    "--effort", type=float, metavar="FACTOR", help="How long mp-balance searches.  [default: 1]"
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
    **flags: Any,
) -> None:
    """Solve the paper's instances, or your own cost tables.

    Without FILE, solves the selection; the same command continues where it stopped. FILE is a CSV,
    TSV, .xlsx, .npy or OR-Library table, a generated file, or a folder of them.
    """
    reading = ReadOptions(**{field.name: flags.pop(field.name) for field in fields(ReadOptions)})
    if files and (flags["sets"] or flags["n"] or {flags["replicates"], flags["seed"]} != {None}):
        raise click.UsageError("--set, --n, --replicates and --seed do not go with FILE.")
    if not files and reading != ReadOptions():
        raise click.UsageError(
            "--layout, --names, --decimal, --encoding, --sheet and --transpose need a FILE."
        )

    from ..algorithms.registry import find
    from ..experiment import runner, user_files
    from ..experiment.cluster import connect
    from ..experiment.config import load_config
    from ..results.rows import key_of
    from ..results.store import Store, compatible_results
    from . import run_output

    chosen = load_config(config, **flags)
    algorithms = chosen.algorithms or ((DEFAULT_ALGORITHM,) if files else PAPER_PAIR)
    with redirect_stdout(sys.stderr):
        for name in algorithms:
            find(name, chosen.settings)
    if files:
        paths = user_files.expand(files, results)
        tasks = user_files.file_tasks(paths, chosen, algorithms, reading, say, bool(scheduler))
    else:
        tasks = runner.grid_tasks(chosen, algorithms, instances, save_solutions)
    keys = [(task.name, name) for task in tasks for name in algorithms]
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
        fresh = runner.run_tasks(to_do, store, jobs, client)
    sys.exit(run_output.show(keys, fresh, store, with_plans=bool(files), as_json=as_json))
