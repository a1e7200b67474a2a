"""RPH, the paper's partitioning rule: rows heaviest first, each to the lightest part with room.

In scheduling this is Graham's LPT rule (longest processing time first; SIAM J. Applied
Mathematics, 1969) with a cardinality limit.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.basics import arange, argmax
from ..kernels.jit import inlined, kernel

_BYTE_VALUES = 256
_FEW_ROWS = 32
"""So few are sorted sooner than the byte values are counted."""


@kernel
def heaviest_first(row_weight: Ints) -> Ints:
    """Order the rows by falling weight, and equal ones by index, with a radix sort on bytes."""
    if len(row_weight) <= _FEW_ROWS:
        return _by_insertion(row_weight)
    order = arange(len(row_weight))
    spare = np.empty(len(row_weight), np.int64)
    start = np.empty(_BYTE_VALUES + 1, np.int64)
    shift = 0
    top = row_weight[argmax(row_weight)]
    while top >> shift:
        start[:] = 0
        for weight in row_weight:
            start[((top - weight) >> shift & 0xFF) + 1] += 1
        for digit in range(_BYTE_VALUES):
            start[digit + 1] += start[digit]
        for row in order:
            digit = (top - row_weight[row]) >> shift & 0xFF
            spare[start[digit]] = row
            start[digit] += 1
        order, spare = spare, order
        shift += 8
    return order


@inlined
def _by_insertion(row_weight: Ints) -> Ints:
    order = np.empty(len(row_weight), np.int64)
    for row in range(len(order)):
        at = row
        while at > 0 and row_weight[order[at - 1]] < row_weight[row]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = row
    return order


@kernel
def rph(row_weight: Ints, order: Ints, parts: int, room: int) -> Ints:
    """Return each row's part. `heap` holds the parts with room, the lightest and lowest on top."""
    part_of = np.empty(len(order), np.int64)
    load, size = _two_counts(parts)
    heap = arange(parts)
    with_room = parts
    for row in order:
        part = part_of[row] = heap[0]
        load[part] += row_weight[row]
        size[part] += 1
        if size[part] == room:
            with_room -= 1
            part = heap[with_room]
        at = 0
        while 2 * at + 1 < with_room:
            child = 2 * at + 1
            left, right = heap[child], heap[min(child + 1, with_room - 1)]
            if (load[right], right) < (load[left], left):
                child += 1
            if (load[part], part) < (load[heap[child]], heap[child]):
                break
            heap[at] = heap[child]
            at = child
        heap[at] = part
    return part_of


@kernel
def tally(row_weight: Ints, part_of: Ints, parts: int) -> tuple[Ints, Ints]:
    """Return each part's load and number of rows."""
    load, size = _two_counts(parts)
    for row in range(len(part_of)):
        load[part_of[row]] += row_weight[row]
        size[part_of[row]] += 1
    return load, size


@kernel
def heaviest_row(row_weight: Ints, part_of: Ints, parts: int) -> tuple[int, int]:
    """Return the heaviest row of the heaviest part, and that part's load."""
    load, _ = tally(row_weight, part_of, parts)
    part = argmax(load)
    found = -1
    for row in range(len(part_of)):
        if part_of[row] == part and (found < 0 or row_weight[row] > row_weight[found]):
            found = row
    return found, load[part]


@inlined
def _two_counts(parts: int) -> tuple[Ints, Ints]:
    """Return two arrays of zeros from one allocation."""
    counts = np.zeros((2, parts), np.int64)
    return counts[0], counts[1]
