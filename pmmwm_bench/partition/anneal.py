"""Simulated annealing on matching and partition together, for when the bound is out of reach."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints, Mask
from ..kernels.borrow import borrowed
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
_COOLING = 1e-3
_TOTAL_SHARE = 0.1  # of the energy: a lighter matching leaves more room in every part


class Moves(NamedTuple):
    """What a search may change."""

    lookup: Lookup
    choices: Ints
    """By row: the columns worth trying, the most promising first."""
    pinned: Mask
    """By row: whether it must stay in its part."""
    columns: int
    parts: int
    room: int


class Cooling(NamedTuple):
    target: int
    bound: int
    """The search ends if it gets there."""
    heat: float
    moves: int


def moves_in(
    instance: Instance, column_label: Ints, count: int, guide: Storage | None = None
) -> Moves:
    """The labels belong to the weights of `guide`, if those are not the instance's own."""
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
    """On a copy of the solution."""
    row_of = np.full(moves.columns, FREE)
    row_of[solution.column_of] = np.arange(len(solution.column_of))
    now = WeightedSolution(*(by_row.copy() for by_row in solution))
    return Walk(now, row_of, *tally(now.row_weight, now.part_of, moves.parts))


def anneal(
    moves: Moves, solution: WeightedSolution, cooling: Cooling, stream: Ints
) -> WeightedSolution:
    """Cool once from `heat`. Returns the best solution that turns up, or else the given one."""
    best = WeightedSolution(*(by_row.copy() for by_row in solution))
    changes = np.empty((LONGEST_CHAIN + 1, 4), np.int64)
    _cool(moves, walk_from(solution, moves), best, cooling, changes, stream)
    return best


@kernel
def _cool(
    moves: Moves, walk: Walk, kept: WeightedSolution, cooling: Cooling, changes: Ints, stream: Ints
) -> None:
    """The energy is the load above the target, summed over the parts.

    A move is a list of `changes`: a row, its new column, its new part and its new weight.
    """
    moves, walk, changes, stream = borrowed((moves, walk, changes, stream))
    (target, bound, heat, turns) = cooling
    (now, row_of, load, size) = walk
    (column_of, row_weight, part_of) = now
    rows = len(now.part_of)
    best = load.max()
    at_best = (load == best).sum()  # how many parts stand in the way of a better solution
    factor = _COOLING ** (1.0 / turns)
    for _ in range(turns):
        heat *= factor
        row = below(stream, rows)
        for _ in range(3):
            if load[part_of[row]] <= target:
                row = below(stream, rows)
        if moves.pinned[row] or below(stream, 2):
            count = shift_columns(moves, now, row_of, row, changes, stream)
        else:
            count = change_parts(now, size, moves.room, row, changes, stream)
        for at in range(count):
            row = changes[at, ROW]
            if moves.pinned[row] and changes[at, PART] != part_of[row]:
                count = 0

        energy = 0.0
        blocking = 0
        for at in range(count):
            row = changes[at, ROW]
            column = changes[at, COLUMN]
            part = changes[at, PART]
            for touched, amount in (
                (part_of[row], -row_weight[row]),
                (part, changes[at, WEIGHT]),
            ):
                old, new = load[touched], load[touched] + amount
                energy += max(new, target) - max(old, target) + _TOTAL_SHARE * amount
                blocking += int(new >= best) - int(old >= best)
                load[touched] = new
        if at_best + blocking > 0 and energy > 0 and not _lucky(energy / heat, stream):
            for at in range(count):
                row = changes[at, ROW]
                column = changes[at, COLUMN]
                part = changes[at, PART]
                load[part_of[row]] += row_weight[row]
                load[part] -= changes[at, WEIGHT]
            continue

        for at in range(count):
            row_of[column_of[changes[at, ROW]]] = FREE
        for at in range(count):
            row = changes[at, ROW]
            column = changes[at, COLUMN]
            part = changes[at, PART]
            size[part_of[row]] -= 1
            size[part] += 1
            column_of[row] = column
            row_of[column] = row
            part_of[row] = part
            row_weight[row] = changes[at, WEIGHT]
        at_best += blocking
        if at_best == 0:
            best = load.max()
            at_best = (load == best).sum()
            for row in range(rows):
                kept.column_of[row] = column_of[row]
                kept.part_of[row] = part_of[row]
                kept.row_weight[row] = row_weight[row]
            if best <= bound:
                return


@inlined
def _lucky(barrier: float, stream: Ints) -> bool:
    return barrier < 20 and below(stream, 1 << 30) < math.exp(-barrier) * (1 << 30)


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
        changes[1, ROW] = other
        changes[1, COLUMN] = column_of[other]
        changes[1, PART] = part_of[row]
        changes[1, WEIGHT] = row_weight[other]
    changes[0, ROW] = row
    changes[0, COLUMN] = column_of[row]
    changes[0, PART] = part
    changes[0, WEIGHT] = row_weight[row]
    return 0 if part == part_of[row] else count


@inlined
def shift_columns(
    moves: Moves, now: WeightedSolution, row_of: Ints, row: int, changes: Ints, stream: Ints
) -> int:
    """An alternating chain: `row` takes a column, whose row takes another, and so on.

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
        # A chain that can close on an edge no dearer than a promising one always does.
        cheap = can_close and weight_of(lookup, row, vacated) <= weight_of(lookup, row, column)
        if cheap or (can_close and (column == column_of[row] or below(stream, 3) == 0)):
            column = vacated
        changes[count, ROW] = row
        changes[count, COLUMN] = column
        changes[count, PART] = part_of[row]
        changes[count, WEIGHT] = weight_of(lookup, row, column)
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
    if closed and count > 1 and not moves.pinned[changes[0, ROW]] and below(stream, 2):
        changes[0, PART], changes[count - 1, PART] = changes[count - 1, PART], changes[0, PART]
    return count if closed else 0
