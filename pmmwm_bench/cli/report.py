"""`pmmwm-bench report`."""

import sys
from pathlib import Path

import click
from click.core import ParameterSource

from .command import Command
from .options import FILES, FOLDER, option, results_option, size_ranges

_SHOWING = "What to show"


@click.command(
    cls=Command,
    examples=[
        ("Report what `run` stored in results/local", ""),
        ("Report our published run", "results/reference"),
        (
            "Show your algorithm and one rival, on one set",
            "--algorithm mine --algorithm tabu --set YARD",
        ),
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
    _SHOWING,
    "--algorithm",
    "algorithms",
    metavar="NAME",
    multiple=True,
    help="Show this algorithm, with all its parameters. It may be a published one. Repeatable.",
)
@option(_SHOWING, "--set", "sets", metavar="SET", multiple=True, help="Show this set. Repeatable.")
@option(
    _SHOWING,
    "--n",
    "sizes",
    metavar="N",
    multiple=True,
    callback=size_ranges,
    help="Show this size, or those in a range such as 100..190. Repeatable.",
)
@option(
    _SHOWING,
    "--compare",
    nargs=2,
    metavar="A B",
    help="The two algorithms of the scatter plot.  [default: yours or the best, and a rival]",
)
def report(
    folder: Path | None,
    results: Path,
    out: Path | None,
    compare: tuple[str, str] | None,
    algorithms: tuple[str, ...],
    sets: tuple[str, ...],
    sizes: list[range],
) -> None:
    """Check stored results, and write the figures, tables and page.

    FOLDER is the same as --results. Exits with 1 if the two algorithms differ on any instance,
    or any run failed, whether it is shown or not.
    """
    from ..report.build import build_report
    from ..report.selection import Selection

    given = click.get_current_context().get_parameter_source("results")
    if folder and given is not ParameterSource.DEFAULT and folder.resolve() != results.resolve():
        raise click.UsageError("FOLDER and --results name different folders; give one of them.")
    results = folder or results
    selection = Selection(algorithms, sets, sizes)
    lines, passed = build_report(results, out or results / "report", compare, selection)
    click.echo("\n".join(lines))
    sys.exit(0 if passed else 1)
