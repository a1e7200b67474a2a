"""The working matrix: how weights are laid out for the kernels, in 32 or 64 bits.

With cells of b bits, labels and distances stay below 2^(b-4), and a missing edge weighs 2^(b-3).
So a path over a missing edge is always too long to be taken, and twice the sum of a weight, a
label and a distance still fits in a cell.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined
from ..kernels.lanes import LANES

FREE = -1
"""In `column_of` and `row_of`: not matched to a real row or column."""

NARROW_LIMIT = 2**28 - 1
_CACHE_LINE = 64


class Graph(NamedTuple):
    """The working weights with their labels and matching, each beside the paper's symbol."""

    weight: Ints
    """c: rows × columns, the columns padded to a multiple of `LANES`."""
    row_label: Ints
    """ex on U."""
    column_label: Ints
    """ex on V."""
    column_of: Ints
    """Π, as each row's column."""
    row_of: Ints
    """Π, as each column's row."""


@inlined
def label_limit(cells: Ints) -> int:
    """The largest label or distance that is safe with cells of this array's type."""
    return (1 << (8 * cells.itemsize - 4)) - 1


@inlined
def missing_weight(cells: Ints) -> int:
    """What a missing edge weighs in cells of this array's type."""
    return 1 << (8 * cells.itemsize - 3)


def aligned_zeros(shape: tuple[int, ...], dtype: np.dtype) -> Ints:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * dtype.itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def working_matrix(weights: Ints, *, wide: bool) -> Ints:
    """A copy of `weights` (negative = no edge), its rows padded with missing edges."""
    rows, columns = weights.shape
    signed, unsigned = (np.int64, np.uint64) if wide else (np.int32, np.uint32)
    cells = aligned_zeros((rows, columns + -columns % LANES), np.dtype(signed))
    cells[:, :columns] = weights
    cells[:, columns:] = -1
    np.minimum(cells.view(unsigned), 1 << (8 * cells.itemsize - 3), out=cells.view(unsigned))
    return cells
