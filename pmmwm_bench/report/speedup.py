"""How many times as fast MP_KM-M was, in sentences that `run` and `report` share.

This file needs no pandas, so that `run` does not load it for three lines of text.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from ..errors import counted
from ..generators.catalogue import ALL_SETS, GROUP_OF, SETS
from ..generators.grid import LARGE_SIZES, SMALL_SIZES, is_large
from ..results.rows import SolvedRow
from .checks import Pair, Pairs
from .intervals import Estimate, ratio_of_means
from .origins import has_the_papers_shape

Key = TypeVar("Key", bound=Hashable)

# The paper's two classes of size, and the class of all instances that it did not run.
SMALL = "small"
LARGE = "large"
OTHER = "other"
PAPERS_SIZES = {SMALL: SMALL_SIZES, LARGE: LARGE_SIZES}
GROUP_NAMES = {1: "BPS", 2: "RAND", 3: "SPARSE70/80", 4: "SPARSE20/30"}
OWN_TABLES = "own tables"
GROUPS = tuple(dict.fromkeys([*GROUP_NAMES.values(), *ALL_SETS[len(SETS) :], OWN_TABLES]))
"""The paper's four groups of sets. Every other set is a group by itself."""

CLAIMED_RANGE = {SMALL: (2, 12), LARGE: (8, 19)}
CLAIMED_FLOORS = {SMALL: {"BPS": 6}, LARGE: {"BPS": 19, "RAND": 12}}
"""The groups that the paper says lead, in that order, each with its least ratio."""

_MOST_SIZES_LISTED = 4


class Cell(NamedTuple):
    """The pairs of one group of sets and one n: a point in the paper's figures."""

    size_class: str
    group: str
    n: int
    pairs: list[Pair]
    ratio: Estimate


def timed(pairs: Pairs) -> list[Pair]:
    """Leave out the pairs that a time limit stopped, whose times tell only the limit."""
    return [pair for pair in pairs.both if not any(row.timed_out for row in pair)]


def size_class_of(row: SolvedRow) -> str:
    if not has_the_papers_shape(row):
        return OTHER
    return LARGE if is_large(row.n) else SMALL


def group_of(set_name: str | None) -> str:
    if set_name in GROUP_OF:
        return GROUP_NAMES[GROUP_OF[set_name]]
    return set_name if set_name in GROUPS else OWN_TABLES


def split(pairs: Iterable[Pair], key: Callable[[SolvedRow], Key]) -> dict[Key, list[Pair]]:
    found = defaultdict(list)
    for pair in pairs:
        found[key(pair.ls)].append(pair)
    return found


def ratio_of(pairs: Sequence[Pair]) -> Estimate:
    return ratio_of_means([pair.ls.seconds for pair in pairs], [pair.km.seconds for pair in pairs])


def cells_of(pairs: Iterable[Pair]) -> list[Cell]:
    """Return the cells in the order of the classes, the groups and n."""
    classes = SMALL, LARGE, OTHER
    found = split(pairs, lambda row: (size_class_of(row), group_of(row.set), row.n))
    order = sorted(found, key=lambda key: (classes.index(key[0]), GROUPS.index(key[1]), key[2]))
    return [Cell(*key, found[key], ratio_of(found[key])) for key in order]


def grouped(cells: Iterable[Cell], field: str) -> dict[str, list[Cell]]:
    """Group the cells by `size_class` or by `group`, in the cells' order."""
    found = defaultdict(list)
    for cell in cells:
        found[getattr(cell, field)].append(cell)
    return found


def pairs_in(cells: Iterable[Cell]) -> list[Pair]:
    return [pair for cell in cells for pair in cell.pairs]


def in_words(items: Sequence[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def sets_in(cells: Sequence[Cell]) -> str:
    """Name the cells' sets. A whole group goes by its name."""
    present = {pair.ls.set for pair in pairs_in(cells)}
    if present == set(SETS):
        return "all seven sets"
    names = []
    for group in grouped(cells, "group"):
        members = [name for name in SETS if group_of(name) == group]
        is_whole = present.issuperset(members)
        names += [group] if is_whole else [name for name in members if name in present]
    return in_words(names)


def scope_of(cells: Sequence[Cell]) -> str:
    """Name the cells' sets and sizes, as in "RAND at n = 1000"."""
    sizes = sorted({cell.n for cell in cells})
    between = [n for n in SMALL_SIZES + LARGE_SIZES if sizes[0] <= n <= sizes[-1]]
    if len(sizes) > 2 and sizes == between:
        return f"{sets_in(cells)} at n = {sizes[0]} to {sizes[-1]}"
    if len(sizes) > _MOST_SIZES_LISTED:
        return f"{sets_in(cells)} at {len(sizes)} sizes from n = {sizes[0]} to {sizes[-1]}"
    return f"{sets_in(cells)} at n = {in_words(sizes)}"


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    low, high = f"{ordered[0]:.1f}", f"{ordered[-1]:.1f}"
    return low if low == high else f"{low} to {high}"


def interval_in_words(ratio: Estimate) -> str:
    if ratio.observations == 1:
        return "one instance gives no interval"
    # Rounded outwards, so that it claims no more than was measured.
    low = math.floor(round(10 * ratio.low, 6)) / 10
    high = math.ceil(round(10 * ratio.high, 6)) / 10
    return f"95% interval {low:.1f} to {high:.1f}"


def speedup_lines(pairs: Pairs, published: Pairs | None = None) -> list[str]:
    """Return a line for each class of size, with the figure of any `published` runs."""
    lines = []
    for size_class, cells in grouped(cells_of(timed(pairs)), "size_class").items():
        sentences = [_ours(cells), _the_papers(size_class, cells)]
        if published is not None and size_class != OTHER:
            sentences.append(_published(cells, published))
        lines.append(" ".join(sentences))
    stopped = pairs.count + len(pairs.cut_short) - len(timed(pairs))
    if stopped:
        lines.append(
            f"No speed-up is worked out on {counted(stopped, 'instance')} where a time limit "
            "stopped one of the two."
        )
    return lines


def _ours(cells: list[Cell]) -> str:
    ratio = ratio_of(pairs_in(cells))
    sentence = (
        f"On {scope_of(cells)}, MP_KM-M was {ratio.value:.1f} times as fast as MP_LS "
        f"({interval_in_words(ratio)})"
    )
    if len(cells) > 1:
        sentence += f", and {span(cell.ratio.value for cell in cells)} by group of sets and n"
    return f"{sentence}."


def _the_papers(size_class: str, cells: list[Cell]) -> str:
    if size_class == OTHER:
        return "The paper did not run such instances."
    low, high = CLAIMED_RANGE[size_class]
    floors = [
        f"at least {floor} on {group}"
        for group, floor in CLAIMED_FLOORS[size_class].items()
        if any(cell.group == group for cell in cells)
    ]
    more = f", with {in_words(floors)}" if floors else ""
    return f"The paper has {low} to {high} on {size_class} instances{more}."


def _published(cells: list[Cell], published: Pairs) -> str:
    names = {pair.ls.instance for pair in pairs_in(cells)}
    same = [pair for pair in timed(published) if pair.ls.instance in names]
    if not same:
        return "We have published no times for these instances."
    which = "the same instances" if len(same) == len(names) else f"{len(same):,} of them"
    return f"Our published run has {ratio_of(same).value:.1f} on {which}."
