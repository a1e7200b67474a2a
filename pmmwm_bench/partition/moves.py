"""The moves of the searches that change a matching and its partition together.

A move is a list of *changes*. Each change gives one row a new column, part and weight.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints, Mask
from ..kernels.jit import inlined, kernel
from ..kernels.random import below
from ..matching.cells import FREE
from ..matching.lookup import Lookup, lookup_in, promising_columns, weight_of
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from ..problem.solution import WeightedSolution
from ..problem.storage import Storage
from .rph import tally

LONGEST_CHAIN = 8
ROW, COLUMN, PART, WEIGHT = range(4)
"""What a line of `changes` holds: a row, with its new column, part and weight."""


class Moves(NamedTuple):
    """What a search may change."""

    lookup: Lookup
    choices: Ints
    """Each row's columns to try, the most promising first."""
    pinned: Mask
    """Whether each row must stay in its part."""
    columns: int
    parts: int
    room: int


def moves_in(
    instance: Instance, column_label: Ints, count: int, guide: Storage | None = None
) -> Moves:
    """Collect the moves that the instance allows.

    The labels belong to the weights of `guide`, if those are not the instance's own.
    """
    lookup = lookup_in(instance.storage)
    choices = promising_columns(
        lookup_in(guide) if guide else lookup, column_label, instance.n, count
    )
    pinned = instance.given_parts != FREE_ROW
    return Moves(lookup, choices, pinned, instance.columns, instance.parts, instance.room)


class Walk(NamedTuple):
    """The solution that a search is at, which may be worse than its best."""

    now: WeightedSolution
    row_of: Ints
    load: Ints
    size: Ints


def walk_from(solution: WeightedSolution, moves: Moves) -> Walk:
    """Start a walk on a copy of the solution."""
    row_of = np.full(moves.columns, FREE)
    row_of[solution.column_of] = np.arange(len(solution.column_of))
    now = WeightedSolution(*(by_row.copy() for by_row in solution))
    return Walk(now, row_of, *tally(now.row_weight, now.part_of, moves.parts))


@kernel
def new_changes() -> Ints:
    """Return room for the longest move. Python calls this too, and only a kernel's code is kept."""
    return np.empty((LONGEST_CHAIN, 4), np.int64)


@inlined
def set_change(changes: Ints, at: int, row: int, column: int, part: int, weight: int) -> None:
    changes[at, ROW] = row
    changes[at, COLUMN] = column
    changes[at, PART] = part
    changes[at, WEIGHT] = weight


@inlined
def shift_load(walk: Walk, part: int, weight: int, rows: int, target: int) -> int:
    """Add to a part's load and size. Returns by how much its load above the target has grown."""
    before = max(walk.load[part], target)
    walk.load[part] += weight
    walk.size[part] += rows
    return max(walk.load[part], target) - before


@inlined
def try_move(walk: Walk, changes: Ints, count: int, target: int, sign: int) -> int:
    """Put a move into the loads and sizes alone, or with a sign of -1 take it out again.

    Returns by how much the load above the target has grown, summed over the parts.
    """
    growth = 0
    for at in range(count):
        row = changes[at, ROW]
        leaving = -sign * walk.now.row_weight[row]
        growth += shift_load(walk, walk.now.part_of[row], leaving, -sign, target)
        growth += shift_load(walk, changes[at, PART], sign * changes[at, WEIGHT], sign, target)
    return growth


@inlined
def complete_move(walk: Walk, changes: Ints, count: int) -> None:
    """Change the rows of a move that `try_move` has put into the loads."""
    for at in range(count):
        walk.row_of[walk.now.column_of[changes[at, ROW]]] = FREE
    for at in range(count):
        row = changes[at, ROW]
        walk.now.column_of[row] = changes[at, COLUMN]
        walk.now.part_of[row] = changes[at, PART]
        walk.now.row_weight[row] = changes[at, WEIGHT]
        walk.row_of[changes[at, COLUMN]] = row


@inlined
def copy_solution(source: WeightedSolution, copy: WeightedSolution) -> None:
    for row in range(len(source.part_of)):
        copy.column_of[row] = source.column_of[row]
        copy.row_weight[row] = source.row_weight[row]
        copy.part_of[row] = source.part_of[row]


@inlined
def change_parts(
    now: WeightedSolution, size: Ints, room: int, row: int, changes: Ints, stream: Ints
) -> int:
    """Move `row` to a part with room, or swap it with another row."""
    column_of, row_weight, part_of = now
    part = below(stream, len(size))
    count = 1
    if size[part] == room or below(stream, 2):
        other = below(stream, len(part_of))
        part = part_of[other]
        count = 2
        set_change(changes, 1, other, column_of[other], part_of[row], row_weight[other])
    set_change(changes, 0, row, column_of[row], part, row_weight[row])
    return 0 if part == part_of[row] else count


@inlined
def shift_columns(
    moves: Moves, now: WeightedSolution, row_of: Ints, row: int, changes: Ints, stream: Ints
) -> int:
    """Draw an ejection chain: `row` takes a column, whose row takes another, and so on.

    It ends at a free column or at the first row's old one. Returns 0 if it cannot be closed.
    """
    column_of = now.column_of
    part_of = now.part_of
    lookup = moves.lookup
    choices = moves.choices
    vacated = column_of[row]
    count = 0
    closed = False
    while not closed and count < LONGEST_CHAIN:
        can_close = count > 0 and weight_of(lookup, row, vacated) >= 0
        column = choices[row, below(stream, 1 + below(stream, choices.shape[1]))]
        # A chain that can close on an edge no heavier than a promising one always does.
        cheap = can_close and weight_of(lookup, row, vacated) <= weight_of(lookup, row, column)
        if cheap or (can_close and (column == column_of[row] or below(stream, 3) == 0)):
            column = vacated
        set_change(changes, count, row, column, part_of[row], weight_of(lookup, row, column))
        dead_end = column == column_of[row] or changes[count, WEIGHT] < 0
        count += 1
        row = row_of[column]
        closed = column == vacated or row == FREE
        for at in range(1, count):
            dead_end |= changes[at, ROW] == row
        if dead_end:
            count = 0
            closed = True
    # Half of the time the parts follow the columns instead.
    last = changes[max(count - 1, 0), ROW]
    is_pinned = moves.pinned[changes[0, ROW]] or moves.pinned[last]
    if closed and count > 1 and not is_pinned and below(stream, 2):
        changes[0, PART], changes[count - 1, PART] = changes[count - 1, PART], changes[0, PART]
    return count if closed else 0
