"""`pmmwm-bench report`."""

import sys
from pathlib import Path

import click
from click.core import ParameterSource

from .command import Command
from .options import FILES, FOLDER, option, results_option


@click.command(
    cls=Command,
    examples=[
        ("Report what `run` stored in results/local", ""),
        ("Report our published run", "results/reference"),
        ("Write the report of a folder elsewhere", "results/mine --out paper/report"),
    ],
)
@click.argument("folder", required=False, type=FOLDER)
@results_option
@option(
    FILES,
    "--out",
    type=FOLDER,
    metavar="DIR",
    help="Where to write.  [default: report/ in the results folder]",
)
@option(
    FILES,
    "--compare",
    nargs=2,
    metavar="A B",
    help="The two algorithms of the scatter plot.  [default: yours or the best, and a rival]",
)
def report(
    folder: Path | None, results: Path, out: Path | None, compare: tuple[str, str] | None
) -> None:
    """Check stored results, and write the figures, tables and page.

    FOLDER is the same as --results. Exits with 1 if the two algorithms differ on any instance,
    or any run failed.
    """
    from ..report.build import build_report

    given = click.get_current_context().get_parameter_source("results")
    if folder and given is not ParameterSource.DEFAULT and folder.resolve() != results.resolve():
        raise click.UsageError("FOLDER and --results name different folders; give one of them.")
    results = folder or results
    lines, passed = build_report(results, out or results / "report", compare)
    click.echo("\n".join(lines))
    sys.exit(0 if passed else 1)
