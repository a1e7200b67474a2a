"""RAND, BPS and SPARSE: the paper's three families.

Stored results refer to these instances by name, so the draws and their order must never change.
"""

from collections.abc import Iterator

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..problem.scaling import NO_EDGE
from .grid import Spec

_CELLS_AT_ONCE = 1 << 18


def row_blocks(matrix: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield a few rows at a time, so that the 64-bit draws never outweigh the matrix."""
    rows = max(1, _CELLS_AT_ONCE // len(matrix))
    for first in range(0, len(matrix), rows):
        yield first, matrix[first : first + rows]


def rand(stream: np.random.PCG64, spec: Spec) -> Ints:
    """Draw uniform costs from 1 to 1000. The remainder's bias is below 10⁻¹³."""
    low = 10**spec.family.decimals
    high = 1000 * low
    matrix = np.empty((spec.n, spec.columns), np.int32)
    span = np.uint64(high - low + 1)
    for _, block in row_blocks(matrix):
        draws = stream.random_raw(block.shape)
        block[:] = draws - draws // span * span  # NumPy vectorises // but not %
        block += low
    return matrix


def bps(stream: np.random.PCG64, spec: Spec) -> Ints:
    """Give the first rows of each column the smallest values left, and the others any."""
    values = rand(stream, spec).reshape(-1)
    values.sort()
    ordered_rows = spec.percent * spec.n // 100
    return _deal_columns(values, ordered_rows, stream.random_raw((spec.n, spec.n - ordered_rows)))


@kernel
def _deal_columns(values: Ints, ordered_rows: int, draws: Ints) -> Ints:
    """Deal sorted values to the columns. `pool[:left]` holds the positions still unused."""
    n = len(draws)
    left = len(values)
    smallest = 0
    weights = np.empty((n, n), np.int32)
    pool = np.arange(left, dtype=np.int32)
    slot_of = np.arange(left, dtype=np.int32)
    for column in range(n):
        for row in range(n):
            if row < ordered_rows:
                while slot_of[smallest] < 0:
                    smallest += 1
                slot = np.int64(slot_of[smallest])
            else:
                slot = np.int64(draws[column, row - ordered_rows] % np.uint64(left))
            taken = pool[slot]
            weights[row, column] = values[taken]
            left -= 1
            pool[slot] = pool[left]
            slot_of[pool[left]] = slot
            slot_of[taken] = -1
    return weights


def sparse(stream: np.random.PCG64, spec: Spec) -> Ints:
    """Keep the diagonal and enough other cells, and then shuffle the columns."""
    rationals = rand(stream, spec)
    wanted = spec.edges - spec.n
    shuffled = np.argsort(stream.random_raw(spec.n), kind="stable")
    for first, block in row_blocks(rationals):
        wanted = _thin_rows(block, first, wanted, stream.random_raw(block.shape))
        block[:] = block.take(shuffled, axis=1)
    return rationals


@kernel
def _thin_rows(block: Ints, first_row: int, wanted: int, draws: Ints) -> int:
    """Keep each off-diagonal cell with chance wanted ÷ cells to come (Knuth's Algorithm S)."""
    rows, n = block.shape
    to_come = (n - first_row) * (n - 1)
    for row in range(rows):
        for column in range(n):
            if column != first_row + row:
                keep = np.int64(draws[row, column] % np.uint64(to_come)) < wanted
                block[row, column] = block[row, column] if keep else NO_EDGE
                wanted -= int(keep)
                to_come -= 1
    return wanted
