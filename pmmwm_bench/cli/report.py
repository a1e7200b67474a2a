"""`pmmwm-bench report`."""

import sys
from pathlib import Path

import click

from .options import FOLDER, results_option


@click.command()
@results_option
@click.option(
    "--out",
    type=FOLDER,
    metavar="DIR",
    help="Where to write.  [default: report/ in the results folder]",
)
def report(results: Path, out: Path | None) -> None:
    """Check stored results, and write the figures, tables and page.

    Exits with 1 if the two algorithms differ on any instance, or any run failed.
    """
    from ..report.build import build_report

    lines, passed = build_report(results, out or results / "report")
    click.echo("\n".join(lines))
    sys.exit(0 if passed else 1)
