"""The promise of `docs/reading.md`, for all three layouts.

A line or column that holds numbers is left out with no doubt only if a flag says so, or if its
whole name is in a short list. This file knows nothing of the rules that took the line out.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import listing
from ...formats.table_file import CORNER
from ..cells.numbers import could_be_cost
from ..cells.values import values_of
from .block import COLUMNS, NAMES, ROWS, Block, Place, Role, along

_LISTED_SUMS = ("total", "totals", "subtotal", "grand total", "sum")
_LISTED_MEANS = ("average",)
LISTED_TOTALS = (*_LISTED_SUMS, *_LISTED_MEANS)
_NAMES_THAT_AGREE = {"means": _LISTED_MEANS, "a summary": _LISTED_MEANS, "minima": (), "maxima": ()}
"""The listed names that fit each role. A "Total" that is no sum may well be a row of costs."""
LISTED_IDS = ("id", "no.", "nr.", "#", "unnamed: 0", CORNER)
UNUSED = "further information"
"""The role of a column that a list does not use."""
SIZE = "the table's size"
"""The role of a size line. It is on the list, since it is shorter than any line of the table."""


class Flags(NamedTuple):
    """The two ways to settle a doubt."""

    other_reading: str
    this_reading: str


def doubt_what_is_left_out(block: Block, flags_for: Callable[[list[Place]], Flags]) -> None:
    doubted: dict[str, list[list[Place]]] = defaultdict(list)
    for role in block.removed:
        places = [place for place in role.places if _needs_a_doubt(block, place, role)]
        if not places:
            continue
        doubted[role.what].append(places)
        flags = flags_for(places)
        block.account.doubts.append(
            f"{_in_words(block, places)}: read as {role.what}; if {_it_or_they(places)} should be "
            f"costs, give {role.other_reading or flags.other_reading}; if not, give "
            f"{flags.this_reading}"
        )
    for what, several in doubted.items():  # two flags of one kind cannot both be given
        if len(several) > 1:
            flag = flags_for([place for places in several for place in places]).other_reading
            block.account.doubts.append(
                f"if all that was read as {what} should be costs, give {flag}"
            )


def doubt_a_suspect(block: Block, role: Role, flag: str) -> None:
    """Raise the doubt of the other direction: lines stay, and may have this role instead."""
    done = f"{_in_words(block, role.places)}: read as costs"
    block.account.doubt(done, f"{_it_or_they(role.places)} should be {role.what}", flag)


def _needs_a_doubt(block: Block, place: Place, role: Role) -> bool:
    if role.is_doubtful:
        return True
    if role.is_stated or place not in block.had_numbers:
        return False
    return not _is_on_the_list(block, place, role.what)


def _is_on_the_list(block: Block, place: Place, what: str) -> bool:
    if what == SIZE:
        return True
    if what in (NAMES, UNUSED):
        return is_named(block.names_of(*place), LISTED_IDS) or _merely_counts(block, place)
    return is_named(block.names_of(*place), _NAMES_THAT_AGREE.get(what, _LISTED_SUMS))


def is_named(names: list[str], listed: tuple[str, ...]) -> bool:
    """Tell whether one of a line's names is in the list as a whole, in any case."""
    return any(name.lower().removesuffix(":") in listed for name in names)


def _merely_counts(block: Block, place: Place) -> bool:
    """Tell whether the line counts from 0 or 1, and is nameless or its side's only names."""
    axis, line = place
    names = block.names_of(axis, line)
    is_alone = block.labels[axis] == [line]
    if any(map(could_be_cost, names)) or (names and not is_alone):
        return False
    cells = along(block.grid.cells, axis)[line, block.kept[1 - axis]]
    numbers = values_of(cells[:, None], block.values.mark).number[:, 0]
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _in_words(block: Block, places: list[Place]) -> str:
    """Name the lines. Many are only numbers, so it helps to say which is the file's first."""
    where = listing([block.describe(*place) for place in places], between=" and ")
    if block.grid.is_turned:
        return where
    if places == [(ROWS, 0)]:
        return f"the first line ({where})"
    return f"the first column ({where})" if places == [(COLUMNS, 0)] else where


def _it_or_they(places: list[Place]) -> str:
    return "they" if len(places) > 1 else "it"
