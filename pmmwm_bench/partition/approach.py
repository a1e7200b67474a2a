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
from .anneal import (
    COLUMN,
    LONGEST_CHAIN,
    PART,
    ROW,
    WEIGHT,
    Moves,
    Walk,
    change_parts,
    shift_columns,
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
    changes = np.empty((LONGEST_CHAIN + 1, 4), np.int64)
    rows = len(now.part_of)
    changed = ((now.column_of != aim.column) | (now.part_of != aim.part)).sum()
    overload = np.maximum(load - aim.target, 0).sum()
    heat = aim.first_heat
    cooling = (aim.last_heat / aim.first_heat) ** (1 / aim.turns)
    for _ in range(aim.turns):
        heat *= cooling
        row = below(stream, rows)
        for _ in range(_DRAWS * below(stream, 2)):
            is_home = now.column_of[row] == aim.column[row] and now.part_of[row] == aim.part[row]
            if is_home and load[now.part_of[row]] <= aim.target:
                row = below(stream, rows)
        kind = below(stream, 3)
        if kind == 0:
            count = shift_columns(moves, now, row_of, row, changes, stream)
        elif kind == 1:
            count = change_parts(now, size, moves.room, row, changes, stream)
        else:
            count = _homeward(moves, now, row_of, aim, row, changes, stream)

        more_changed = 0
        more_overload = 0
        is_allowed = count > 0
        for at in range(count):
            row = changes[at, ROW]
            part = changes[at, PART]
            is_allowed &= not moves.pinned[row] or part == now.part_of[row]
            more_changed += changes[at, COLUMN] != aim.column[row] or part != aim.part[row]
            more_changed -= (
                now.column_of[row] != aim.column[row] or now.part_of[row] != aim.part[row]
            )
            more_overload += _shift(
                load, size, now.part_of[row], -now.row_weight[row], -1, aim.target
            )
            more_overload += _shift(load, size, part, changes[at, WEIGHT], 1, aim.target)
        for at in range(count):
            is_allowed &= size[changes[at, PART]] <= moves.room
        energy = more_changed + more_overload / aim.overload_unit
        if not is_allowed or (
            energy > 0 and below(stream, 1 << 30) >= math.exp(-energy / heat) * (1 << 30)
        ):
            for at in range(count):
                row = changes[at, ROW]
                _shift(load, size, changes[at, PART], -changes[at, WEIGHT], -1, aim.target)
                _shift(load, size, now.part_of[row], now.row_weight[row], 1, aim.target)
            continue

        for at in range(count):
            row_of[now.column_of[changes[at, ROW]]] = FREE
        for at in range(count):
            row = changes[at, ROW]
            now.column_of[row] = changes[at, COLUMN]
            now.part_of[row] = changes[at, PART]
            now.row_weight[row] = changes[at, WEIGHT]
            row_of[changes[at, COLUMN]] = row
        changed += more_changed
        overload += more_overload
        if overload == 0 and changed < fewest:
            fewest = changed
            for row in range(rows):
                kept.column_of[row] = now.column_of[row]
                kept.part_of[row] = now.part_of[row]
                kept.row_weight[row] = now.row_weight[row]
    return fewest


@inlined
def _shift(load: Ints, size: Ints, part: int, weight: int, rows: int, target: int) -> int:
    """Returns the change in the part's overload."""
    before = max(load[part], target)
    load[part] += weight
    size[part] += rows
    return max(load[part], target) - before


@inlined
def _homeward(
    moves: Moves,
    now: WeightedSolution,
    row_of: Ints,
    aim: Aim,
    row: int,
    changes: Ints,
    stream: Ints,
) -> int:
    """A row takes its old column back, whose row does too, and so on. Returns how many move."""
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
        changes[count, ROW] = row
        changes[count, COLUMN] = column
        changes[count, PART] = part
        changes[count, WEIGHT] = weight_of(moves.lookup, row, column)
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
        changes[1, ROW] = other
        changes[1, COLUMN] = now.column_of[other]
        changes[1, PART] = first_part
        changes[1, WEIGHT] = now.row_weight[other]
        count = 2
    return count
