"""`pmmwm-bench generate`."""

from pathlib import Path
from typing import Any

import click

from ..console import say
from ..errors import counted
from .command import Command
from .options import FILES, option, selection_options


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
    from ..experiment import generation
    from ..experiment.config import load_config
    from ..experiment.generation import readable_size

    specs = load_config(config, **flags).specs()
    as_text = file_format == "text"
    needed = generation.space_needed(specs, instances, as_text)
    size = readable_size(sum(generation.size_of(spec, as_text) for spec in specs))
    count = counted(len(specs), "instance")
    plan = f"{count}, {size}; {readable_size(needed)} of disk still needed"
    if dry_run:
        click.echo(plan)
        return
    say(plan)
    generation.check_space(needed, instances)
    actions = generation.write_files(specs, instances, jobs, as_text)
    written = f"{actions['written']:,} written, {actions['replaced']:,} replaced"
    click.echo(f"{count} in {instances}: {written}, {actions['kept']:,} already there")
