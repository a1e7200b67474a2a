"""Single weights for compiled searches, from either kind of storage."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined, kernel
from ..problem.scaling import NO_EDGE
from ..problem.storage import Sparse, Storage


class Lookup(NamedTuple):
    weight: Ints
    """All the weights in one flat array, row after row."""
    width: int
    """The columns of a matrix; 0 for a list of edges, which has the next two instead."""
    first: Ints
    column: Ints


def lookup_in(storage: Storage) -> Lookup:
    if isinstance(storage, Sparse):
        return Lookup(storage.weight, 0, storage.first, storage.column)
    flat = storage.weight.reshape(-1)
    return Lookup(flat, storage.shape[1], np.empty(0, np.int64), np.empty(0, np.int32))


@inlined
def weight_of(lookup: Lookup, row: int, column: int) -> int:
    """Return the edge's weight, or NO_EDGE if there is none."""
    at = row * lookup.width + column
    if lookup.width == 0:
        at = lookup.first[row]
        high = lookup.first[row + 1] - 1
        while at < high:
            middle = (at + high) >> 1
            at, high = (middle + 1, high) if lookup.column[middle] < column else (at, middle)
        at = at if lookup.column[at] == column else -1
    return NO_EDGE if at < 0 else lookup.weight[at]


@kernel
def promising_columns(lookup: Lookup, column_label: Ints, rows: int, count: int) -> Ints:
    """Return each row's columns of least reduced weight, which add least to the total.

    A row with fewer edges repeats them.
    """
    choices = np.empty((rows, count), np.int64)
    reduced = np.empty(count + 1, np.int64)
    best = np.empty(count + 1, np.int64)
    width = lookup.width
    for row in range(rows):
        start = row * width if width else lookup.first[row]
        found = 0
        for at in range(start, start + width if width else lookup.first[row + 1]):
            if lookup.weight[at] < 0:
                continue
            column = at - start if width else lookup.column[at]
            value = lookup.weight[at] - column_label[column]
            place = found
            while place > 0 and reduced[place - 1] > value:
                reduced[place] = reduced[place - 1]
                best[place] = best[place - 1]
                place -= 1
            reduced[place] = value
            best[place] = column
            found = min(found + 1, count)
        for place in range(count):
            choices[row, place] = best[place % found]
    return choices
