"""How many times as fast MP_KM-M was, for each group of sets and each n.

This file needs no pandas, so that `run` does not load it for a few lines of text.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from ...results.rows import Row, SolvedRow
from ..groups import (
    LARGE,
    OTHER,
    SIZE_CLASSES,
    SMALL,
    group_of,
    group_order,
    order_by_percent,
    sets_in_words,
    size_class_of,
    sizes_in_words,
)
from ..intervals import Estimate, ratio_of_means
from ..pairs import Pair

Key = TypeVar("Key", bound=Hashable)

CLAIMED_RANGE = {SMALL: (2, 12), LARGE: (8, 19)}
CLAIMED_FLOORS = {SMALL: {"BPS": 6}, LARGE: {"BPS": 19, "RAND": 12}}
"""The groups that the paper says lead, in that order, each with its least ratio."""


class Stratum(NamedTuple):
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


def strata_of(pairs: Iterable[Pair]) -> list[Stratum]:
    """Return the strata in the order of the classes, the groups and n."""
    found = split(pairs, lambda row: (size_class_of(row), group_of(row), row.n))
    return [Stratum(*key, found[key], ratio_of(found[key])) for key in sorted(found, key=_order)]


def _order(key: tuple[str, str, int]) -> tuple[object, ...]:
    size_class, group, n = key
    place = order_by_percent(group) if size_class == OTHER else group_order(group)
    return SIZE_CLASSES.index(size_class), place, n


def grouped(strata: Iterable[Stratum], field: str) -> dict[str, list[Stratum]]:
    """Group the strata by `size_class` or by `group`, in the strata's order."""
    found = defaultdict(list)
    for stratum in strata:
        found[getattr(stratum, field)].append(stratum)
    return found


def pairs_in(strata: Iterable[Stratum]) -> list[Pair]:
    return [pair for stratum in strata for pair in stratum.pairs]


def rows_in(strata: Iterable[Stratum]) -> list[Row]:
    return [pair.ls for pair in pairs_in(strata)]


def ratios_in(strata: Iterable[Stratum]) -> list[float]:
    return [stratum.ratio.value for stratum in strata]


def sets_in(strata: Sequence[Stratum]) -> str:
    return sets_in_words(rows_in(strata))


def scope_of(strata: Sequence[Stratum]) -> str:
    """Name the strata's sets and sizes, as in "RAND at n = 1000"."""
    return f"{sets_in(strata)} at {sizes_in_words(stratum.pairs[0].ls for stratum in strata)}"
