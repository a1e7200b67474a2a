"""The local search of MP_LS: move a row, swap two rows, or exchange two rows' columns.

Every move lightens the heaviest part and leaves each part that it touches below the old maximum.
Equals are ordered by index.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..kernels.lanes import LANES, load, lowest_bit, mask_bits, splat
from ..matching.cells import Graph, missing_weight
from ..problem.solution import WeightedSolution

_NONE = -1


class Parts(NamedTuple):
    """The parts of a solution, in the orders that the search walks through them."""

    load: Ints
    size: Ints
    first: Ints
    """The heaviest row of each part."""
    after: Ints
    """The next lighter row in each row's part."""
    by_load: Ints
    """The parts, lightest first."""


class Holders(NamedTuple):
    """What the exchanges need to know of each column."""

    row_of: Ints
    allowance: Ints
    """The heaviest edge to it that could be worth taking, apart from the taker's own share."""


@kernel
def local_search(
    graph: Graph, unpenalised: int, solution: WeightedSolution, order: Ints, count: int, room: int
) -> None:
    """Improve a solution of `count` parts in place, up to a local optimum.

    `order` holds the rows, heaviest first. The graph's usable edges weigh at most `unpenalised`.
    Its labels only rule exchanges out sooner, and never affect the result.
    """
    weight = graph.weight
    by_part = np.zeros((4, count), np.int64)
    part_load = by_part[0]
    size = by_part[1]
    first = by_part[2]
    by_load = by_part[3]
    after = np.empty(len(order), np.int64)
    for part in range(count):
        first[part] = _NONE
        by_load[part] = part
    for row in order[::-1]:
        part = solution.part_of[row]
        after[row] = first[part]
        first[part] = row
        part_load[part] += solution.row_weight[row]
        size[part] += 1
    holders = Holders(
        row_of=np.empty(weight.shape[1], np.int64),
        allowance=np.full(weight.shape[1], -missing_weight(weight), weight.dtype),
    )
    parts = Parts(part_load, size, first, after, by_load)
    _descend(graph, unpenalised, solution, parts, holders, room)


@kernel
def _descend(
    graph: Graph,
    unpenalised: int,
    solution: WeightedSolution,
    parts: Parts,
    holders: Holders,
    room: int,
) -> None:
    """Make a move if one helps, else a swap, else an exchange, until none does."""
    graph, solution, parts, holders = borrowed((graph, solution, parts, holders))
    weight = graph.weight
    (column_of, row_weight, part_of) = solution
    (part_load, _, first, after, _) = parts
    (row_of, allowance) = holders
    while True:
        heavy = _sort_parts(parts.by_load, part_load)
        row, other_part = _best_move(row_weight, parts, room, heavy)
        if row != _NONE:
            _take_out(solution, parts, row)
            _put_in(solution, parts, row, other_part)
            continue
        row, other = _best_swap(row_weight, parts, heavy)
        swapping = row != _NONE
        if not swapping:
            # An exchange needs weight[row, column] + weight[other, row's column] to rise by less
            # than the other part's gap, and the second of these is at least its two labels.
            for other in range(len(part_of)):
                gap = min(part_load[heavy] - part_load[part_of[other]], unpenalised + 1)
                allowance[column_of[other]] = gap + row_weight[other] - graph.row_label[other]
                row_of[column_of[other]] = other
            row = first[heavy]
            while row != _NONE:
                other = _best_exchange(graph, unpenalised, solution, part_load, holders, row)
                if other != _NONE:
                    break
                row = after[row]
            if row == _NONE:
                return
        other_part = part_of[other]
        _take_out(solution, parts, row)
        _take_out(solution, parts, other)
        if swapping:
            heavy, other_part = other_part, heavy
        else:
            column_of[row], column_of[other] = column_of[other], column_of[row]
            row_weight[row] = weight[row, column_of[row]]
            row_weight[other] = weight[other, column_of[other]]
        _put_in(solution, parts, row, heavy)
        _put_in(solution, parts, other, other_part)


@kernel
def _sort_parts(by_load: Ints, part_load: Ints) -> int:
    """Restore the order, which a move disturbs in two places only; return the heaviest part."""
    for start in range(1, len(by_load)):
        part = by_load[start]
        at = start
        while at > 0 and (part_load[part], part) < (part_load[by_load[at - 1]], by_load[at - 1]):
            by_load[at] = by_load[at - 1]
            at -= 1
        by_load[at] = part
    at = len(by_load) - 1
    while at > 0 and part_load[by_load[at - 1]] == part_load[by_load[at]]:
        at -= 1
    return by_load[at]


@inlined
def _best_move(row_weight: Ints, parts: Parts, room: int, heavy: int) -> tuple[int, int]:
    """Return the row that best evens out its part and the lightest with room, and that part."""
    part_load, size, first, after, by_load = parts
    at = 0
    while at < len(by_load) - 1 and size[by_load[at]] == room:
        at += 1
    part = by_load[at]
    gap = part_load[heavy] - part_load[part]
    best = _NONE
    best_gain = 0
    row = first[heavy]
    while row != _NONE:
        gain = min(row_weight[row], gap - row_weight[row])
        if gain > best_gain or (gain == best_gain and row < best):
            best = row
            best_gain = gain
        row = after[row]
    return best, part


@kernel
def _best_swap(row_weight: Ints, parts: Parts, heavy: int) -> tuple[int, int]:
    """Return the best swap with the lightest part that offers one.

    The ideal one shifts half the gap.
    """
    part_load, _, first, after, by_load = parts
    best = (_NONE, _NONE)
    best_gain = 0
    for part in by_load:
        gap = part_load[heavy] - part_load[part]
        if gap < 2 or best_gain:
            break
        row = first[heavy]
        other = first[part]
        while row != _NONE and other != _NONE:
            shift = row_weight[row] - row_weight[other]
            gain = min(shift, gap - shift)
            if gain > best_gain or (gain == best_gain and (row, other) < best):
                best = (row, other)
                best_gain = gain
            if 2 * shift > gap:
                row = after[row]
            else:
                other = after[other]
    return best


@kernel
def _best_exchange(
    graph: Graph,
    unpenalised: int,
    solution: WeightedSolution,
    part_load: Ints,
    holders: Holders,
    row: int,
) -> int:
    """Return the row with which `row`, of the heaviest part, best exchanges columns."""
    weight = graph.weight
    column_label = graph.column_label
    (column_of, row_weight, part_of) = solution
    (row_of, allowance) = holders
    width = weight.shape[1]
    old_column = column_of[row]
    threshold = splat(weight, row_weight[row] - column_label[old_column])
    best = _NONE
    best_gain = 0
    for block in range(0, width, LANES):
        hopeful = mask_bits(load(weight, row * width + block) - load(allowance, block) < threshold)
        while hopeful:
            column = block + lowest_bit(hopeful)
            hopeful &= hopeful - 1
            other = row_of[column]
            saved = row_weight[row] - weight[row, column]
            same_part = part_of[other] == part_of[row]
            if other == row or (not same_part and saved < max(best_gain, 1)):
                continue
            if max(weight[row, column], weight[other, old_column]) > unpenalised:
                continue
            rise = weight[other, old_column] - row_weight[other]
            gap = part_load[part_of[row]] - part_load[part_of[other]]
            gain = saved - rise if same_part else min(saved, gap - rise)
            if gain > best_gain or (gain == best_gain and other < best):
                best = other
                best_gain = gain
    return best


@kernel
def _take_out(solution: WeightedSolution, parts: Parts, row: int) -> None:
    _, row_weight, part_of = solution
    part_load, size, first, after, _ = parts
    part = part_of[row]
    part_load[part] -= row_weight[row]
    size[part] -= 1
    before = first[part]
    if before == row:
        first[part] = after[row]
        return
    while after[before] != row:
        before = after[before]
    after[before] = after[row]


@kernel
def _put_in(solution: WeightedSolution, parts: Parts, row: int, part: int) -> None:
    _, row_weight, part_of = solution
    part_load, size, first, after, _ = parts
    part_of[row] = part
    part_load[part] += row_weight[row]
    size[part] += 1
    before = _NONE
    behind = first[part]
    while behind != _NONE and (-row_weight[behind], behind) < (-row_weight[row], row):
        before = behind
        behind = after[behind]
    after[row] = behind
    if before == _NONE:
        first[part] = row
    else:
        after[before] = row
