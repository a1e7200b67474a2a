"""Options that more than one command takes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..generators.catalogue import ALL_SETS, percent_ranges
from .command import Option

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FOLDER = click.Path(file_okay=False, path_type=Path)
DEFAULT_RESULTS = Path("results/local")
SELECTION = "Which instances"
FILES = "Files and output"
WORK = "Running"
_LONGEST_RANGE = 1000


def option(heading: str, *names: str, **details: Any) -> Decorator:
    return click.option(*names, cls=Option, heading=heading, **details)


def _ends(value: str, example: str) -> tuple[int, int]:
    """Return the two ends of a range, or a single number twice."""
    first, dots, last = str(value).partition("..")
    try:
        return int(first), int(last if dots else first)
    except ValueError:
        raise click.BadParameter(
            f"{value!r} is not a whole number or a range such as {example}"
        ) from None


def _part_counts(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[int, ...]:
    counts: list[int] = []
    for value in values:
        low, high = _ends(value, "2..8")
        if not 0 <= high - low < _LONGEST_RANGE:
            raise click.BadParameter(f"{value!r} must rise, by less than {_LONGEST_RANGE}")
        counts += range(low, high + 1)
    return tuple(counts)


def size_ranges(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[range]:
    """Read each value as all sizes between its ends, whether the paper has them or not."""
    ends = [_ends(value, "100..190") for value in values]
    return [range(low, high + 1) for low, high in ends]


def _sizes(
    _: click.Context, __: click.Parameter, values: tuple[str, ...]
) -> tuple[int | range, ...]:
    """Read each value as one size, or as a range, whose sizes the config decides."""
    sizes: list[int | range] = []
    for value in values:
        low, high = _ends(value, "100..190")
        sizes.append(range(low, high + 1) if ".." in value else low)
    return tuple(sizes)


def together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(options):
            command = decorator(command)
        return command

    return decorate


selection_options = together(
    option(
        SELECTION,
        "--config",
        metavar="NAME|FILE",
        help="paper (default), small, large, quick, smoke, study, first-found, literal, "
        "literal-large, hard, hard-quick, frontier, or a TOML file. Flags select from it.",
    ),
    option(
        SELECTION,
        "--set",
        "sets",
        metavar="SET",
        multiple=True,
        help=f"{', '.join(ALL_SETS)}, or any of {percent_ranges()}. BPS and SPARSE alone are the "
        "paper's sets. Repeatable.",
    ),
    option(
        SELECTION,
        "--n",
        metavar="N",
        multiple=True,
        callback=_sizes,
        help="Rows and columns, or the config's sizes in a range such as 100..190. Repeatable.",
    ),
    option(
        SELECTION,
        "--m",
        metavar="M",
        multiple=True,
        callback=_part_counts,
        help="Number of parts, or a range such as 2..8. Repeatable.",
    ),
    option(
        SELECTION,
        "--capacity",
        type=int,
        metavar="U",
        multiple=True,
        help="Most rows in a part. Repeatable.",
    ),
    option(SELECTION, "--replicates", type=int, metavar="R", help="Instances of each combination."),
    option(SELECTION, "--seed", type=int, metavar="S", help="Seed of the instances.  [default: 0]"),
    option(
        FILES,
        "--instances",
        type=FOLDER,
        metavar="DIR",
        default="instances",
        show_default=True,
        help="Folder of instance files.",
    ),
    option(
        WORK,
        "--jobs",
        type=click.IntRange(min=1),
        metavar="J",
        help="Worker processes.  [default: all usable cores]",
    ),
    option(WORK, "--dry-run", is_flag=True, help="Say what would be done, and write nothing."),
)

results_option = option(
    FILES,
    "--results",
    type=FOLDER,
    metavar="DIR",
    default=str(DEFAULT_RESULTS),
    show_default=True,
    help="Results folder.",
)
