"""Options that more than one command takes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..generators.grid import ALL_SETS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FOLDER = click.Path(file_okay=False, path_type=Path)
_LONGEST_RANGE = 1000


def say(message: str) -> None:
    """Progress and messages go to stderr, so that stdout holds results alone."""
    click.echo(message, err=True)


def _part_counts(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[int, ...]:
    counts: list[int] = []
    for value in map(str, values):
        first, dots, last = value.partition("..")
        try:
            low, high = int(first), int(last if dots else first)
        except ValueError:
            raise click.BadParameter(
                f"{value!r} is not a whole number or a range such as 2..8"
            ) from None
        if not 0 <= high - low < _LONGEST_RANGE:
            raise click.BadParameter(f"{value!r} must rise, by less than {_LONGEST_RANGE}")
        counts += range(low, high + 1)
    return tuple(counts)


def together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


selection_options = together(
    click.option(
        "--config",
        metavar="NAME|FILE",
        help="paper (default), small, large, quick, smoke, first-found, literal, literal-large, "
        "hard, hard-quick, or a TOML file. Flags override it.",
    ),
    click.option(
        "--set",
        "sets",
        metavar="SET",
        multiple=True,
        help=f"{', '.join(ALL_SETS)}, BPS or SPARSE. Repeatable.",
    ),
    click.option("--n", type=int, metavar="N", multiple=True, help="Rows and columns. Repeatable."),
    click.option(
        "--m",
        metavar="M",
        multiple=True,
        callback=_part_counts,
        help="Number of parts, or a range such as 2..8. Repeatable.",
    ),
    click.option(
        "--capacity", type=int, metavar="U", multiple=True, help="Most rows in a part. Repeatable."
    ),
    click.option("--replicates", type=int, metavar="R", help="Instances of each combination."),
    click.option("--seed", type=int, metavar="S", help="Seed of the instances.  [default: 0]"),
    click.option(
        "--instances",
        type=FOLDER,
        metavar="DIR",
        default="instances",
        show_default=True,
        help="Folder of instance files.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="J",
        help="Worker processes.  [default: all usable cores]",
    ),
    click.option("--dry-run", is_flag=True, help="Say what would be done, and write nothing."),
)

results_option = click.option(
    "--results",
    type=FOLDER,
    metavar="DIR",
    default="results/local",
    show_default=True,
    help="Results folder.",
)
