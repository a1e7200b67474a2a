"""How many times as fast MP_KM-M was, for each group of sets and each n.

This file needs no pandas, so that `run` does not load it for a few lines of text.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from ...generators.catalogue import SETS
from ...generators.grid import LARGE_SIZES, SMALL_SIZES
from ...results.rows import SolvedRow
from ..groups import (
    LARGE,
    PAPERS_GROUPS,
    SIZE_CLASSES,
    SMALL,
    group_of,
    group_of_set,
    group_order,
    size_class_of,
)
from ..pairs import Pair
from ..wording import in_words
from .intervals import Estimate, ratio_of_means

Key = TypeVar("Key", bound=Hashable)

CLAIMED_RANGE = {SMALL: (2, 12), LARGE: (8, 19)}
CLAIMED_FLOORS = {SMALL: {"BPS": 6}, LARGE: {"BPS": 19, "RAND": 12}}
"""The groups that the paper says lead, in that order, each with its least ratio."""

_MOST_SIZES_LISTED = 4
_MOST_SETS_LISTED = 6


class Cell(NamedTuple):
    """The pairs of one group of sets and one n: a point in the paper's figures."""

    size_class: str
    group: str
    n: int
    pairs: list[Pair]
    ratio: Estimate


def split(pairs: Iterable[Pair], key: Callable[[SolvedRow], Key]) -> dict[Key, list[Pair]]:
    found = defaultdict(list)
    for pair in pairs:
        found[key(pair.ls)].append(pair)
    return found


def ratio_of(pairs: Sequence[Pair]) -> Estimate:
    return ratio_of_means([pair.ls.seconds for pair in pairs], [pair.km.seconds for pair in pairs])


def cells_of(pairs: Iterable[Pair]) -> list[Cell]:
    """Return the cells in the order of the classes, the groups and n."""
    found = split(pairs, lambda row: (size_class_of(row), group_of(row), row.n))
    order = sorted(found, key=lambda key: (SIZE_CLASSES.index(key[0]), group_order(key[1]), key[2]))
    return [Cell(*key, found[key], ratio_of(found[key])) for key in order]


def grouped(cells: Iterable[Cell], field: str) -> dict[str, list[Cell]]:
    """Group the cells by `size_class` or by `group`, in the cells' order."""
    found = defaultdict(list)
    for cell in cells:
        found[getattr(cell, field)].append(cell)
    return found


def pairs_in(cells: Iterable[Cell]) -> list[Pair]:
    return [pair for cell in cells for pair in cell.pairs]


def ratios_in(cells: Iterable[Cell]) -> list[float]:
    return [cell.ratio.value for cell in cells]


def sets_in(cells: Sequence[Cell]) -> str:
    """Name the cells' sets. A whole group goes by its name."""
    names = []
    for group, of_group in grouped(cells, "group").items():
        members = [name for name in SETS if group_of_set(name) == group]
        present = {pair.ls.set for pair in pairs_in(of_group)}
        if present.issuperset(members):
            names.append(group)
        else:
            names += [name for name in members if name in present]
    if tuple(names) == PAPERS_GROUPS:
        return "all seven sets"
    return in_words(names) if len(names) <= _MOST_SETS_LISTED else f"{len(names)} groups of sets"


def scope_of(cells: Sequence[Cell]) -> str:
    """Name the cells' sets and sizes, as in "RAND at n = 1000"."""
    sizes = sorted({cell.n for cell in cells})
    between = [n for n in SMALL_SIZES + LARGE_SIZES if sizes[0] <= n <= sizes[-1]]
    if len(sizes) > 2 and sizes == between:
        return f"{sets_in(cells)} at n = {sizes[0]} to {sizes[-1]}"
    if len(sizes) > _MOST_SIZES_LISTED:
        return f"{sets_in(cells)} at {len(sizes)} sizes from n = {sizes[0]} to {sizes[-1]}"
    return f"{sets_in(cells)} at n = {in_words(sizes)}"
