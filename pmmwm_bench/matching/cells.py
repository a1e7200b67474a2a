"""The working matrix: how weights are laid out for the kernels, in 32 or 64 bits.

With cells of b bits, labels and distances stay below 2^(b-4), and a missing edge weighs 2^(b-3).
So a path over a missing edge is always too long to be taken, and twice the sum of a weight, a
label and a distance still fits in a cell.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import any_int, inlined, kernel
from ..kernels.lanes import LANES

FREE = -1
"""`column_of` and `row_of` hold this for what is not matched to a real row or column."""

NARROW_LIMIT = 2**28 - 1
WIDE_LIMIT = 2**60 - 1
_CACHE_LINE = 64


class Graph(NamedTuple):
    """The working weights with their labels and matching, each beside the paper's symbol."""

    weight: Ints
    """c: rows × columns, the columns padded to a multiple of `LANES`."""
    row_label: Ints
    """The label of each row, which is the paper's ex on U."""
    column_label: Ints
    """The label of each column, which is the paper's ex on V."""
    column_of: Ints
    """Π, as each row's column."""
    row_of: Ints
    """Π, as each column's row."""


@inlined
def label_limit(cells: Ints) -> int:
    """Return the largest label or distance that is safe with cells of this array's type."""
    return (1 << (8 * cells.itemsize - 4)) - 1


@inlined
def missing_weight(cells: Ints) -> int:
    """Return what a missing edge weighs in cells of this array's type."""
    return 1 << (8 * cells.itemsize - 3)


def aligned_empty(shape: tuple[int, int], cell: type[np.signedinteger]) -> Ints:
    """Return an array that starts on a cache line, so that no vector load straddles two."""
    memory = np.empty(shape[0] * shape[1] + LANES, cell)
    return np.ndarray(shape, cell, memory, _bytes_to_a_cache_line(memory))


@kernel
def _bytes_to_a_cache_line(memory: Ints) -> int:
    return -any_int(memory.ctypes.data) % _CACHE_LINE


@kernel
def copy_weights(weights: Ints, cells: Ints) -> None:
    """Copy the weights into a working matrix.

    A negative weight is a missing edge, and so is the padding of each row.
    """
    missing = missing_weight(cells)
    columns = weights.shape[1]
    for row in range(len(weights)):
        for column in range(columns):
            weight = weights[row, column]
            cells[row, column] = missing if weight < 0 else weight
        for column in range(columns, cells.shape[1]):
            cells[row, column] = missing
