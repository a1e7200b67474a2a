"""`pmmwm-bench generate`."""

from pathlib import Path
from typing import Any

import click

from ..errors import counted
from .command import Command
from .options import FILES, option, say, selection_options


@click.command(
    cls=Command,
    examples=[
        ("See how much disk the paper's grid takes", "--dry-run"),
        ("Write the small RAND instances", "--set RAND --n 100..190"),
        ("Write a few instances as text, for a solver of your own", "--config smoke --format text"),
    ],
)
@selection_options
@option(
    FILES,
    "--format",
    "file_format",
    type=click.Choice(("npz", "text")),
    default="npz",
    show_default=True,
    help="text is for solvers in other languages.",
)
def generate(
    config: str | None,
    instances: Path,
    jobs: int | None,
    dry_run: bool,
    file_format: str,
    **flags: Any,
) -> None:
    """Write the paper's instances to files.

    Files that are there and whole are kept; damaged ones are replaced.
    """
    from ..experiment.config import load_config
    from ..experiment.generation import (
        check_space,
        readable_size,
        size_of,
        space_needed,
        write_files,
    )

    specs = load_config(config, **flags).specs()
    as_text = file_format == "text"
    needed = space_needed(specs, instances, as_text)
    size = readable_size(sum(size_of(spec, as_text) for spec in specs))
    plan = (
        f"{counted(len(specs), 'instance')}, {size}; {readable_size(needed)} of disk still needed"
    )
    if dry_run:
        click.echo(plan)
        return
    say(plan)
    check_space(needed, instances)
    counts = write_files(specs, instances, jobs, as_text)
    click.echo(
        f"{counted(len(specs), 'instance')} in {instances}: {counts['written']:,} written, "
        f"{counts['replaced']:,} replaced, {counts['kept']:,} already there"
    )
