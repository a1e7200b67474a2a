"""Simulated annealing on histograms, for a matching whose sizes fit into m patterns.

Each part is a *pattern* of places whose sizes add up to the target. No row is tied to a place: the
largest edge takes the largest place, and so on down, which is always best. So a change to the
matching on one side of the table can make use of room that opens in any part.

`excess[s]` is how many more edges than places are larger than s. The sum of its positive entries is
the total overload, and at zero every load is within the target.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import work
from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import any_int, inlined, kernel
from ..kernels.random import below
from ..matching.cells import FREE
from ..matching.lookup import Lookup, weight_of

_SHORT_CYCLE = 10
_LONGEST_CYCLE = 60
"""A cycle along another matching may be this long, because it is likely to close cheaply."""
_RANDOM_CYCLE = 3
"""A cycle of random columns grows more expensive with every row, so it stays this short."""
_SOURCES = 4
"""One cycle in so many takes random columns, one a donor's, and the others the rows' choices."""
_HALVINGS = 12
"""A place grows by up to the largest size, halved fewer times than this, to try every scale."""
_DRAWS = 1 << 30
"""A random fraction is one of so many."""
_ANYWHERE, _DONOR = range(2)
"""Where the rows of a cycle find their new columns, if not among their choices."""
_CHEAP = 2.0
"""A cycle that can be closed for no more worth than this often is."""
_MOST_PENALTY = 8
"""Penalties stop growing here, so that the search soon forgets an overload that is gone."""
_TRIES_FOR_A_FAULT = 6
"""A move draws up to so many places or rows, and takes the first at an overloaded size."""


class Landscape(NamedTuple):
    sizes: Lookup
    choices: Ints
    """Each row's columns that are worth trying, the most promising first."""
    donors: Ints
    """Other matchings, whose edges are worth trying too."""
    worth: np.ndarray
    """What each size is worth, by a dual function with a slope of at most 1."""
    guidance: float
    """An edge adds this share of its worth to the energy, and a place takes as much off."""


class Cycle(NamedTuple):
    """Rows in turn, each with its new column and that edge's size."""

    row: Ints
    column: Ints
    size: Ints
    position: Ints
    """Where each row last stood in `row`."""


class Histograms(NamedTuple):
    column_of: Ints
    row_of: Ints
    size: Ints
    """The size of each row's edge."""
    place: Ints
    """The sizes of each part's places."""
    excess: Ints
    penalty: Ints
    """What a unit of overload counts for at each size. It grows where an overload persists."""


def histograms_of(
    matching: Ints,
    size: Ints,
    part_of: Ints,
    shape: tuple[int, int],
    columns: int,
    target: int,
    top: int,
) -> Histograms:
    """Start with the places that a partition has, scaled to the target.

    `shape` is that of `place`, and no size or target is ever above `top`.
    """
    order = np.lexsort((-size, part_of))
    rank = np.arange(len(size)) - np.searchsorted(part_of[order], part_of[order])
    filled = np.zeros(shape)
    filled[part_of[order], rank] = size[order]
    loads = filled.sum(axis=1, keepdims=True)
    place = (filled * np.minimum(target / np.maximum(loads, 1), 1)).astype(np.int64)
    place[:, 0] += target - place.sum(axis=1)
    row_of = np.full(columns, FREE)
    row_of[matching] = np.arange(len(matching))
    excess = _excess(size, place, top)
    return Histograms(matching.copy(), row_of, size.copy(), place, excess, np.ones_like(excess))


def _excess(size: Ints, place: Ints, top: int) -> Ints:
    counts = np.bincount(size, minlength=top + 1) - np.bincount(place.ravel(), minlength=top + 1)
    return np.append(np.cumsum(counts[::-1])[::-1][1:], 0).astype(np.int32)


def with_target(state: Histograms, target: int, rng: np.random.Generator) -> Histograms:
    """Return a copy for a higher target, in which one place of each part has grown to meet it."""
    place = state.place.copy()
    more = target - int(place[0].sum())
    place[np.arange(len(place)), rng.integers(place.shape[1], size=len(place))] += more
    excess = _excess(state.size, place, len(state.excess) - 1)
    column_of, row_of, size = (
        array.copy() for array in (state.column_of, state.row_of, state.size)
    )
    return Histograms(column_of, row_of, size, place, excess, np.ones_like(excess))


def penalise(state: Histograms) -> None:
    """Weigh the overloaded sizes more and the others less, as in breakout (Morris, 1993)."""
    state.penalty[:] = np.clip(state.penalty + np.where(state.excess > 0, 1, -1), 1, _MOST_PENALTY)


def partition_of(state: Histograms, row_weight: Ints) -> Ints:
    """Give the heaviest row the largest place, and so on down."""
    largest_first = np.argsort(-state.place, axis=None, kind="stable")[: len(row_weight)]
    part_of = np.empty(len(row_weight), np.int64)
    part_of[np.argsort(-row_weight, kind="stable")] = largest_first // state.place.shape[1]
    return part_of


@kernel
def walk(land: Landscape, state: Histograms, heat: float, budget: float, stream: Ints) -> int:
    """Move at one temperature until the work is spent or all fits, and return the overload."""
    links = np.zeros((3, _LONGEST_CYCLE), np.int64)
    owned = Cycle(links[0], links[1], links[2], np.zeros(len(state.size), np.int64))
    guide = land.guidance * land.worth
    rows = owned.row
    columns = owned.column
    sizes = owned.size
    land, state, stream = borrowed((land, state, stream))
    excess = state.excess
    top = len(state.excess) - 1
    penalty = state.penalty
    heaviest = state.penalty.max()
    overload = (np.maximum(excess, 0) * penalty).sum()
    parts, places = state.place.shape
    while budget > 0 and overload > 0:
        budget -= work.PER_HISTOGRAM_MOVE
        allowed = -heat * math.log((below(stream, _DRAWS) + 1) / _DRAWS)
        if places > 1 and below(stream, 2):
            # One place of a part grows at the cost of another.
            part = below(stream, parts)
            grows = below(stream, places)
            for _ in range(_TRIES_FOR_A_FAULT):
                if excess[state.place[part, grows]] <= 0:
                    part = below(stream, parts)
                    grows = below(stream, places)
            shrinks = (grows + 1 + below(stream, places - 1)) % places
            small = state.place[part, grows]
            large = state.place[part, shrinks]
            amount = min(1 + below(stream, 1 + (top >> below(stream, _HALVINGS))), large)
            energy = guide[small] - guide[small + amount] + guide[large] - guide[large - amount]
            if energy - min(overload, heaviest * amount) > allowed:
                continue
            change = _resize(excess, penalty, small + amount, small)
            change += _resize(excess, penalty, large - amount, large)
            budget -= amount * work.PER_CROSSED_SIZE
            if energy + change <= allowed:
                state.place[part, grows] += amount
                state.place[part, shrinks] -= amount
                overload += change
            else:
                _resize(excess, penalty, small, small + amount)
                _resize(excess, penalty, large, large - amount)
            continue

        start, count = _alternating_cycle(land, state, owned, stream)
        budget -= work.PER_CYCLE_LINK * count
        energy = 0.0
        total = 0
        for at in range(start, count):
            energy += guide[sizes[at]] - guide[state.size[rows[at]]]
            total += max(state.size[rows[at]] - sizes[at], 0)
        if count == start or energy - min(overload, heaviest * total) > allowed:
            continue
        change = 0
        for at in range(start, count):
            change += _resize(excess, penalty, state.size[rows[at]], sizes[at])
        budget -= total * work.PER_CROSSED_SIZE
        if energy + change > allowed:
            for at in range(start, count):
                _resize(excess, penalty, sizes[at], state.size[rows[at]])
            continue
        overload += change
        for at in range(start, count):
            state.row_of[state.column_of[rows[at]]] = FREE
        for at in range(start, count):
            state.column_of[rows[at]] = columns[at]
            state.row_of[columns[at]] = rows[at]
            state.size[rows[at]] = sizes[at]
    return overload


@inlined
def _resize(excess: Ints, penalty: Ints, old: int, new: int) -> int:
    """Move an edge from one size to another, and return the change in the overload."""
    change = 0
    for size in range(np.uint64(old), np.uint64(new)):
        change += penalty[size] * (excess[size] >= 0)
        excess[size] += 1
    for size in range(np.uint64(new), np.uint64(old)):
        change -= penalty[size] * (excess[size] > 0)
        excess[size] -= 1
    return change


@inlined
def _alternating_cycle(
    land: Landscape, state: Histograms, cycle: Cycle, stream: Ints
) -> tuple[int, int]:
    """Let a row take a column, whose row takes another, until one takes a free or vacated one.

    Returns where the rows that move start and end in `cycle`. All rows before those were a detour.
    """
    row = below(stream, len(state.size))
    for _ in range(_TRIES_FOR_A_FAULT * below(stream, 2)):
        if state.size[row] == 0 or state.excess[state.size[row] - 1] <= 0:
            row = below(stream, len(state.size))
    source = below(stream, _SOURCES)
    donor = below(stream, len(land.donors))
    longest = (_RANDOM_CYCLE, _LONGEST_CYCLE, _SHORT_CYCLE, _SHORT_CYCLE)[source]
    vacated = state.column_of[row]
    start = -1
    count = 0
    spent = 0.0
    while start < 0:
        column = land.choices[row, below(stream, 1 + below(stream, land.choices.shape[1]))]
        if source == _ANYWHERE:  # under many ties, no short list holds all that is worth trying
            column = _any_column(land.sizes, row, stream)
        elif source == _DONOR and land.donors[donor, row] != state.column_of[row]:
            column = land.donors[donor, row]
        elif column == state.column_of[row]:
            column = land.choices[row, below(stream, land.choices.shape[1])]
        size = weight_of(land.sizes, row, column)
        back = weight_of(land.sizes, row, vacated) if count else -1
        spent -= land.worth[state.size[row]]
        is_cheap = back >= 0 and spent + land.worth[back] <= _CHEAP and below(stream, 2) == 0
        if is_cheap or (back >= 0 and (count + 1 == longest or size < 0)):
            column = vacated
            size = back
        if size < 0:
            column = state.column_of[row]
            size = state.size[row]
        spent += land.worth[size]
        cycle.row[count] = row
        cycle.column[count] = column
        cycle.size[count] = size
        cycle.position[row] = count
        count += 1
        row = state.row_of[column]
        if row == FREE:
            start = 0
        elif cycle.position[row] < count and cycle.row[cycle.position[row]] == row:
            start = cycle.position[row]
        elif count == longest:
            start = count
    return start, count


@inlined
def _any_column(sizes: Lookup, row: int, stream: Ints) -> int:
    """Draw a column for the row. In a matrix, the row may have no edge to it."""
    column = below(stream, sizes.width or sizes.first[row + 1] - sizes.first[row])
    return column if sizes.width else any_int(sizes.column[sizes.first[row] + column])
