"""`pmmwm-bench generate`."""

from pathlib import Path
from typing import Any

import click

from ..errors import counted
from .options import say, selection_options


@click.command()
@selection_options
def generate(
    config: str | None, instances: Path, jobs: int | None, dry_run: bool, **flags: Any
) -> None:
    """Write the paper's instances to files.

    Files that are there and whole are kept; damaged ones are replaced.
    """
    from ..experiment.config import load_config
    from ..experiment.generation import check_space, readable_size, space_needed, write_files
    from ..formats.instance_file import size_of

    specs = load_config(config, **flags).specs()
    needed = space_needed(specs, instances)
    size = readable_size(sum(map(size_of, specs)))
    plan = (
        f"{counted(len(specs), 'instance')}, {size}; {readable_size(needed)} of disk still needed"
    )
    if dry_run:
        click.echo(plan)
        return
    say(plan)
    check_space(needed, instances)
    counts = write_files(specs, instances, jobs)
    click.echo(
        f"{counted(len(specs), 'instance')} in {instances}: {counts['written']:,} written, "
        f"{counts['replaced']:,} replaced, {counts['kept']:,} already there"
    )
