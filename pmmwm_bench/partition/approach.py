"""Simulated annealing for the solution within a target that differs least from a given plan."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined, kernel
from ..kernels.random import below
from ..matching.cells import FREE
from ..matching.lookup import weight_of
from ..problem.solution import WeightedSolution
from .moves import (
    COLUMN,
    LONGEST_CHAIN,
    PART,
    ROW,
    WEIGHT,
    Moves,
    Walk,
    change_parts,
    complete_move,
    copy_solution,
    new_changes,
    set_change,
    shift_columns,
    try_move,
)

_DRAWS = 6
"""A move draws up to so many rows, and takes the first that is changed or in an overloaded part."""


class Aim(NamedTuple):
    column: Ints
    """The plan to stay near. -1 stands for a column or a part that a row no longer has."""
    part: Ints
    target: int
    overload_unit: float
    """So much load above the target weighs as much as one changed row."""
    first_heat: float
    last_heat: float
    turns: int


@kernel
def approach(
    moves: Moves, walk: Walk, aim: Aim, kept: WeightedSolution, fewest: int, stream: Ints
) -> int:
    """Keep any solution within the target with under `fewest` changed rows. Returns how few."""
    now, row_of, load, size = walk
    changes = new_changes()
    rows = len(now.part_of)
    changed = ((now.column_of != aim.column) | (now.part_of != aim.part)).sum()
    overload = np.maximum(load - aim.target, 0).sum()
    heat = aim.first_heat
    cooling = (aim.last_heat / aim.first_heat) ** (1 / aim.turns)
    for _ in range(aim.turns):
        heat *= cooling
        row = below(stream, rows)
        for _ in range(_DRAWS * below(stream, 2)):
            if not _is_changed(now, aim, row) and load[now.part_of[row]] <= aim.target:
                row = below(stream, rows)
        kind = below(stream, 3)
        if kind == 0:
            count = shift_columns(moves, now, row_of, row, changes, stream)
        elif kind == 1:
            count = change_parts(now, size, moves.room, row, changes, stream)
        else:
            count = _restore_columns(moves, now, row_of, aim, row, changes, stream)

        more_changed = 0
        is_allowed = count > 0
        for at in range(count):
            row = changes[at, ROW]
            part = changes[at, PART]
            is_allowed &= not moves.pinned[row] or part == now.part_of[row]
            more_changed += changes[at, COLUMN] != aim.column[row] or part != aim.part[row]
            more_changed -= _is_changed(now, aim, row)
        more_overload = try_move(walk, changes, count, aim.target, 1)
        for at in range(count):
            is_allowed &= size[changes[at, PART]] <= moves.room
        energy = more_changed + more_overload / aim.overload_unit
        if not is_allowed or (
            energy > 0 and below(stream, 1 << 30) >= math.exp(-energy / heat) * (1 << 30)
        ):
            try_move(walk, changes, count, aim.target, -1)
            continue

        complete_move(walk, changes, count)
        changed += more_changed
        overload += more_overload
        if overload == 0 and changed < fewest:
            fewest = changed
            copy_solution(now, kept)
    return fewest


@inlined
def _is_changed(now: WeightedSolution, aim: Aim, row: int) -> bool:
    return now.column_of[row] != aim.column[row] or now.part_of[row] != aim.part[row]


@inlined
def _restore_columns(
    moves: Moves,
    now: WeightedSolution,
    row_of: Ints,
    aim: Aim,
    row: int,
    changes: Ints,
    stream: Ints,
) -> int:
    """Give a row its old column back, whose row gets its own, and so on. Returns how many move."""
    vacated = now.column_of[row]
    first_part = now.part_of[row]
    with_parts = below(stream, 2)
    count = 0
    is_closed = False
    while not is_closed:
        column = aim.column[row]
        if column < 0 or count + 1 == LONGEST_CHAIN or (count and below(stream, 4) == 0):
            column = vacated
        part = aim.part[row] if with_parts and aim.part[row] >= 0 else now.part_of[row]
        set_change(changes, count, row, column, part, weight_of(moves.lookup, row, column))
        count += 1
        row = row_of[column]
        is_closed = column == vacated or row == FREE
        if changes[count - 1, WEIGHT] < 0:
            count = 0
            is_closed = True
    # If the part has no room, one of its rows goes the other way.
    other = below(stream, len(now.part_of))
    for _ in range(4 * _DRAWS if count == 1 and below(stream, 2) else 0):
        if now.part_of[other] != changes[0, PART]:
            other = below(stream, len(now.part_of))
    if count == 1 and first_part != changes[0, PART] == now.part_of[other]:
        set_change(changes, 1, other, now.column_of[other], first_part, now.row_weight[other])
        count = 2
    return count
