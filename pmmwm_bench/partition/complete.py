"""RPH for a partition that is partly given."""

import heapq

import numpy as np

from ..kernels.arrays import Ints
from ..problem.fixed import FREE_ROW
from .rph import heaviest_first, rph


def completed(row_weight: Ints, part_of: Ints, parts: int, room: int) -> Ints:
    """Put each FREE_ROW of a copy, heaviest first, into the lightest part that has room."""
    part_of = part_of.copy()
    free = np.flatnonzero(part_of == FREE_ROW)
    if not len(free):
        return part_of
    if len(free) == len(part_of):  # the compiled rule is quicker, and gives the same
        return rph(row_weight, heaviest_first(row_weight), parts, room)
    placed = part_of != FREE_ROW
    load = np.zeros(parts, np.int64)
    np.add.at(load, part_of[placed], row_weight[placed])
    size = np.bincount(part_of[placed], minlength=parts).tolist()
    with_room = sorted((int(load[part]), part) for part in range(parts) if size[part] < room)
    for row in free[np.argsort(-row_weight[free], kind="stable")].tolist():
        lightest_load, part = heapq.heappop(with_room)
        part_of[row] = part
        size[part] += 1
        if size[part] < room:
            heapq.heappush(with_room, (lightest_load + int(row_weight[row]), part))
    return part_of
