"""Every generated instance, drawn from a raw bit stream that depends on the spec alone.

Stored results refer to these instances by name, so the draws and their order must never change.
"""

import hashlib
from collections.abc import Iterator

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..problem.instance import Instance, checked_parts
from ..problem.scaling import NO_EDGE
from .applied import applied_weights
from .grid import APPLIED_SETS, FINE_SETS, Spec

_DECIMALS = 3
_CELLS_AT_ONCE = 1 << 18


def generate(
    set: str, n: int, m: int, capacity: int | None = None, seed: int = 0, replicate: int = 0
) -> Instance:
    """Return the benchmark instance with these parameters, which is the same on every machine.

    Args:
        set: Such as "BPS80", "RAND" or "PLANE".
        n: The number of rows, and of columns.
        m: The number of parts.
        capacity: The most rows in a part. None is no limit.
        seed: Of the whole experiment; the paper's grid has 0.
        replicate: Which of the instances with the same parameters, from 0.

    Example:
        >>> generate("RAND", n=100, m=4, capacity=25).name
        'RAND-n100-m4-u25-s0-r0'
    """
    return build(Spec(str(set).upper(), n, m, n if capacity is None else capacity, seed, replicate))


def build(spec: Spec) -> Instance:
    checked_parts(spec.n, spec.m, spec.capacity)
    digest = hashlib.sha256(spec.name.encode()).digest()
    stream = np.random.PCG64(int.from_bytes(digest, "big"))
    if spec.set in APPLIED_SETS:
        weights = applied_weights(stream, spec.set, spec.n, spec.columns)
        decimals = 0
    elif spec.set in FINE_SETS:
        kind = spec.set.removeprefix("FINE")
        weights = applied_weights(stream, kind, spec.n, spec.columns, 10**_DECIMALS)
        decimals = _DECIMALS
    elif spec.family == "RAND":
        weights = _uniform(stream, spec, 1, 1000)
        decimals = 0
    else:
        rationals = _uniform(stream, spec, 10**_DECIMALS, 1000 * 10**_DECIMALS)
        shape = _bps if spec.family == "BPS" else _sparse
        weights = shape(stream, rationals, spec)
        decimals = _DECIMALS
    if spec.missing:
        _drop_edges(stream, weights, spec.missing)
    return Instance.from_weights(weights, decimals, spec.m, spec.capacity, name=spec.name)


def _row_blocks(matrix: Ints) -> Iterator[tuple[int, Ints]]:
    """Yield a few rows at a time, so that the 64-bit draws never outweigh the matrix."""
    rows = max(1, _CELLS_AT_ONCE // len(matrix))
    for first in range(0, len(matrix), rows):
        yield first, matrix[first : first + rows]


def _uniform(stream: np.random.PCG64, spec: Spec, low: int, high: int) -> Ints:
    """Draw a matrix of integers from low to high. The remainder's bias is below 10⁻¹³."""
    matrix = np.empty((spec.n, spec.columns), np.int32)
    span = np.uint64(high - low + 1)
    for _, block in _row_blocks(matrix):
        draws = stream.random_raw(block.shape)
        block[:] = draws - draws // span * span  # NumPy vectorises // but not %
        block += low
    return matrix


def _drop_edges(stream: np.random.PCG64, weights: Ints, percent: int) -> None:
    """Drop edges at random. One random matching is spared, so that there always is one."""
    rows = np.arange(len(weights))
    spared = np.argsort(stream.random_raw(weights.shape[1]), kind="stable")[rows]
    kept = weights[rows, spared]
    for _, block in _row_blocks(weights):
        block[stream.random_raw(block.shape) % np.uint64(100) < percent] = NO_EDGE
    weights[rows, spared] = kept


def _bps(stream: np.random.PCG64, rationals: Ints, spec: Spec) -> Ints:
    values = rationals.reshape(-1)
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


def _sparse(stream: np.random.PCG64, rationals: Ints, spec: Spec) -> Ints:
    wanted = spec.edges - spec.n
    shuffled = np.argsort(stream.random_raw(spec.n), kind="stable")
    for first, block in _row_blocks(rationals):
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
