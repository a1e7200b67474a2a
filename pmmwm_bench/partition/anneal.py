"""Simulated annealing on matching and partition together, for when the bound is out of reach."""

import math

import numpy as np

from ..kernels.jit import Ints, inlined, kernel
from ..kernels.random import below
from ..matching.cells import FREE, missing_weight
from .rph import tally

_LONGEST_CHAIN = 8
_COOLING = 1e-3
_TOTAL_SHARE = 0.1  # of the energy: a lighter matching leaves more room in every part


@kernel
def anneal(
    weight: Ints,
    choices: Ints,
    best_column_of: Ints,
    best_part_of: Ints,
    parts: int,
    room: int,
    bound: int,
    target: int,
    heat: float,
    moves: int,
    stream: Ints,
) -> None:
    """Cool once from `heat`, and replace the given solution by any better one that turns up.

    The energy is the load above `target`, summed over the parts. `choices[row]` lists the columns
    worth trying for a row, the most promising first. A move is a list of changes: a row, its new
    column and its new part.
    """
    rows = len(best_part_of)
    column_of, part_of = best_column_of.copy(), best_part_of.copy()
    row_of, row_weight = np.full(weight.shape[1], FREE), np.empty(rows, np.int64)
    for row in range(rows):
        row_of[column_of[row]], row_weight[row] = row, weight[row, column_of[row]]
    load, size = tally(row_weight, part_of, parts)
    best = load.max()
    at_best = (load == best).sum()  # how many parts stand in the way of a better solution
    changes = np.empty((_LONGEST_CHAIN + 1, 3), np.int64)
    cooling = _COOLING ** (1.0 / moves)
    for _ in range(moves):
        heat *= cooling
        row = below(stream, rows)
        for _ in range(3):
            if load[part_of[row]] <= target:
                row = below(stream, rows)
        if below(stream, 2):
            count = _shift_columns(
                weight, choices, column_of, row_of, part_of, row, changes, stream
            )
        else:
            count = _change_parts(column_of, part_of, size, room, row, changes, stream)

        energy, blocking = 0.0, 0
        for at in range(count):
            row, column, part = changes[at, 0], changes[at, 1], changes[at, 2]
            for touched, amount in (
                (part_of[row], -row_weight[row]),
                (part, np.int64(weight[row, column])),
            ):
                old, new = load[touched], load[touched] + amount
                energy += max(new, target) - max(old, target) + _TOTAL_SHARE * amount
                blocking += int(new >= best) - int(old >= best)
                load[touched] = new
        if at_best + blocking > 0 and energy > 0 and not _lucky(energy / heat, stream):
            for at in range(count):
                row, column, part = changes[at, 0], changes[at, 1], changes[at, 2]
                load[part_of[row]] += row_weight[row]
                load[part] -= weight[row, column]
            continue

        for at in range(count):
            row_of[column_of[changes[at, 0]]] = FREE
        for at in range(count):
            row, column, part = changes[at, 0], changes[at, 1], changes[at, 2]
            size[part_of[row]] -= 1
            size[part] += 1
            column_of[row], row_of[column], part_of[row] = column, row, part
            row_weight[row] = weight[row, column]
        at_best += blocking
        if at_best == 0:
            best = load.max()
            at_best = (load == best).sum()
            for row in range(rows):
                best_column_of[row], best_part_of[row] = column_of[row], part_of[row]
            if best <= bound:
                return


@inlined
def _lucky(barrier: float, stream: Ints) -> bool:
    return barrier < 20 and below(stream, 1 << 30) < math.exp(-barrier) * (1 << 30)


@inlined
def _change_parts(
    column_of: Ints, part_of: Ints, size: Ints, room: int, row: int, changes: Ints, stream: Ints
) -> int:
    """Move `row` to a part with room, or swap it with another row."""
    part, count = below(stream, len(size)), 1
    if size[part] == room or below(stream, 2):
        other = below(stream, len(part_of))
        part, count = part_of[other], 2
        changes[1, 0], changes[1, 1], changes[1, 2] = other, column_of[other], part_of[row]
    changes[0, 0], changes[0, 1], changes[0, 2] = row, column_of[row], part
    return 0 if part == part_of[row] else count


@inlined
def _shift_columns(
    weight: Ints,
    choices: Ints,
    column_of: Ints,
    row_of: Ints,
    part_of: Ints,
    row: int,
    changes: Ints,
    stream: Ints,
) -> int:
    """An alternating chain: `row` takes a column, whose row takes another, and so on.

    It ends at a free column or at the first row's old one. Returns 0 if it cannot be closed.
    """
    vacated, count, closed = column_of[row], 0, False
    while not closed and count < _LONGEST_CHAIN:
        can_close = count > 0 and weight[row, vacated] < missing_weight(weight)
        column = choices[row, below(stream, 1 + below(stream, choices.shape[1]))]
        if can_close and (column == column_of[row] or below(stream, 3) == 0):
            column = vacated
        changes[count, 0], changes[count, 1], changes[count, 2] = row, column, part_of[row]
        count += 1
        dead_end = column == column_of[row] or weight[row, column] == missing_weight(weight)
        row = row_of[column]
        closed = column == vacated or row == FREE
        for at in range(1, count):
            dead_end |= changes[at, 0] == row
        if dead_end:
            count, closed = 0, True
    if closed and count > 1 and below(stream, 2):  # let the parts follow the columns instead
        changes[0, 2], changes[count - 1, 2] = changes[count - 1, 2], changes[0, 2]
    return count if closed else 0
