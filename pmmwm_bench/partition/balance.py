"""Balance the parts of a fixed matching by re-splitting two or three of them at a time.

Both searches change `part_of` in place, keep to the constraints, and return how many operations
they took. Effort is counted in those, and not in seconds.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints, Mask
from ..kernels.basics import argmax, argmin
from ..kernels.jit import any_int, kernel
from ..kernels.random import below
from .rph import tally
from .subset_sum import MOST_ROWS, NO_SUBSET, nearest_subset, new_workspace

_ROWS_AT_FIRST = 12
_ROWS_IN_A_PAIR = 20


class Constraints(NamedTuple):
    parts: int
    room: int
    free: Mask
    """Whether each row may change its part."""


class _State(NamedTuple):
    row_weight: Ints
    part_of: Ints
    free: Mask
    load: Ints
    size: Ints
    stream: Ints
    workspace: Ints


@kernel
def even_out(
    row_weight: Ints,
    part_of: Ints,
    constraints: Constraints,
    target: int,
    operations: int,
    stream: Ints,
) -> int:
    """Re-split the heaviest part with another until that stops helping. It never gets worse."""
    parts, room, free = constraints
    load, size = tally(row_weight, part_of, parts)
    state = _State(row_weight, part_of, free, load, size, stream, new_workspace())
    taken = failures = 0
    while load[argmax(load)] > target and taken < operations and failures < 2 * parts + 8:
        heavy = argmax(load)
        other = argmin(load) if failures == 0 else (heavy + 1 + below(stream, parts - 1)) % parts
        before = load[heavy]
        taken += _split(state, heavy, other, room, min(_ROWS_AT_FIRST + failures, _ROWS_IN_A_PAIR))
        failures = 0 if max(load[heavy], load[other]) < before else failures + 1
    return taken


@kernel
def fill_to_target(
    row_weight: Ints,
    part_of: Ints,
    constraints: Constraints,
    target: int,
    operations: int,
    stream: Ints,
) -> int:
    """Try to bring every load down to `target`. May end worse than it began.

    Parts 0 and 1 are a pool. Each other part in turn is refilled, from its own rows and the
    pool's, as close to the target as it can get. That gathers all the spare load in the pool and
    renews the pool's rows, so that sooner or later it splits evenly enough.
    """
    parts, room, free = constraints
    load, size = tally(row_weight, part_of, parts)
    state = _State(row_weight, part_of, free, load, size, stream, new_workspace())
    taken = 0
    while load[argmax(load)] > target and taken < operations:
        if parts > 2:
            part = argmax(load[2:]) + 2
            if load[part] <= target or below(stream, 2):
                part = 2 + below(stream, parts - 2)
            changed, spent = _refill(state, part, room, target)
            taken += spent
            if not changed:
                continue
        taken += _split(
            state, any_int(0), any_int(1), room, MOST_ROWS if parts == 2 else _ROWS_IN_A_PAIR
        )
    return taken


@kernel
def _sample(
    state: _State, part: int, second: int, third: int, most: int
) -> tuple[Ints, int, int, int]:
    """Draw up to `most` free rows of three parts, with the mask, count and weight of `part`'s."""
    row_weight = state.row_weight
    part_of = state.part_of
    free = state.free
    stream = state.stream
    rows = np.empty(len(part_of) + 1, np.int64)
    found = 0
    for row in range(len(part_of)):
        rows[found] = row
        home = part_of[row]
        found += free[row] & ((home == part) | (home == second) | (home == third))
    mask = count = weight = 0
    for at in range(min(most, found)):
        chosen = at + below(stream, found - at)
        rows[at], rows[chosen] = rows[chosen], rows[at]
        if part_of[rows[at]] == part:
            mask = mask | 1 << at
            count = count + 1
            weight = weight + row_weight[rows[at]]
    return rows[: min(most, found)], mask, count, weight


@kernel
def _split(state: _State, part: int, other: int, room: int, most: int) -> int:
    """Take the most even other split of two parts, unless it is less even than the present one."""
    row_weight, part_of, _, load, size, _, workspace = state
    # One row always stays where it is, or the best "other" split would be the mirror image.
    most = min(most, size[part] + size[other] - 1)
    rows, mask, count, weight = _sample(state, part, other, other, max(most, 0))
    total = load[part] + load[other]
    stays = load[part] - weight
    fewest = count - (room - size[other])
    at_most = count + room - size[part]
    mask, weight, operations = nearest_subset(
        row_weight[rows], total - 2 * stays, total, fewest, at_most, mask, workspace
    )
    if mask != NO_SUBSET and abs(total - 2 * (stays + weight)) <= abs(load[part] - load[other]):
        for at in range(len(rows)):
            _assign(state, rows[at], part if mask >> at & 1 else other)
    return operations + _overhead(part_of)


@kernel
def _refill(state: _State, part: int, room: int, target: int) -> tuple[bool, int]:
    """Give `part` other rows, if that brings it within the target or leaves it no further below."""
    row_weight, part_of, _, load, size, _, workspace = state
    rows, mask, count, weight = _sample(state, part, any_int(0), any_int(1), any_int(MOST_ROWS))
    stays = load[part] - weight
    fewest = count - (2 * room - size[0] - size[1])
    at_most = count + room - size[part]
    mask, weight, operations = nearest_subset(
        row_weight[rows], 2 * (target - stays), target - stays, fewest, at_most, mask, workspace
    )
    changed = mask != NO_SUBSET and (load[part] > target or stays + weight >= load[part])
    if changed:
        for at in range(len(rows)):
            if mask >> at & 1:
                _assign(state, rows[at], part)
        for at in range(len(rows)):
            if not mask >> at & 1 and part_of[rows[at]] == part:
                to_second = size[0] == room or (size[1] < room and load[1] < load[0])
                _assign(state, rows[at], int(to_second))
    return changed, operations + _overhead(part_of)


@kernel
def _assign(state: _State, row: int, part: int) -> None:
    row_weight, part_of, _, load, size, _, _ = state
    load[part_of[row]] -= row_weight[row]
    size[part_of[row]] -= 1
    part_of[row] = part
    load[part] += row_weight[row]
    size[part] += 1


@kernel
def _overhead(part_of: Ints) -> int:
    """Return what a re-split costs besides its subset search, in the same operations."""
    return 300 + len(part_of) // 2
