"""`pmmwm-bench report`."""

import sys
from pathlib import Path

import click
from click.core import ParameterSource

from ..report.axes.attributes import ATTRIBUTES
from .command import Command
from .options import FILES, FOLDER, option, results_option, size_ranges

_SHOWING = "What to show"
_LEAST_WIDTH = 2.5
"""In inches. Type is never shrunk, so a narrower figure has little room beside its labels."""
_MOST_WIDTH = 20


def _width(_: click.Context, __: click.Parameter, inches: float | None) -> float | None:
    if inches is not None and not _LEAST_WIDTH <= inches <= _MOST_WIDTH:
        raise click.BadParameter(f"give {_LEAST_WIDTH} to {_MOST_WIDTH} inches, not {inches:g}")
    return inches


@click.command(
    cls=Command,
    examples=[
        ("Report what `run` stored in results/local", ""),
        ("Report our published run", "results/reference"),
        (
            "Show your algorithm and one rival, on one set",
            "--algorithm mine --algorithm tabu --set YARD",
        ),
        ("Show the results against the number of parts", "--by m"),
        ("Write files for a paper in two columns", "results/mine --out paper --width 3.3"),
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
    help="Test and plot these two. A label stands for its best setting.  "
    "[default: yours or the best, and a rival]",
)
@option(
    _SHOWING,
    "--by",
    type=click.Choice(tuple(ATTRIBUTES)),
    multiple=True,
    help="Show the speed-up, the gap and the time against this. Repeatable.",
)
@option(
    FILES,
    "--width",
    type=float,
    metavar="INCHES",
    callback=_width,
    help="Fit the figures and the LaTeX tables to this, such as 3.3 for one column of two.",
)
def report(
    folder: Path | None,
    results: Path,
    out: Path | None,
    compare: tuple[str, str] | None,
    algorithms: tuple[str, ...],
    sets: tuple[str, ...],
    sizes: list[range],
    by: tuple[str, ...],
    width: float | None,
) -> None:
    """Check stored results, and write the figures, tables and page.

    FOLDER is the same as --results. Exits with 1 if the two algorithms differ on any instance,
    or any run failed, whether it is shown or not.
    """
    from ..report.build import View, build_report
    from ..report.selection import Selection
    from ..results.folder import REPORT

    given = click.get_current_context().get_parameter_source("results")
    if folder and given is not ParameterSource.DEFAULT and folder.resolve() != results.resolve():
        raise click.UsageError("FOLDER and --results name different folders; give one of them.")
    results = folder or results
    selection = Selection(algorithms, sets, sizes, compare or ())
    view = View(selection, by, width, keeps_earlier_files=bool(out))
    lines, passed = build_report(results, out or results / REPORT, view, click.echo)
    click.echo("\n".join(lines))
    sys.exit(0 if passed else 1)
