"""PLANE, YARD, SKILL and JOBS: tables shaped like the problem's applications.

Stored results refer to these instances by name, so the draws and their order must never change.
"""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from ..kernels.arrays import Ints
from .grid import Spec

Stream = np.random.PCG64


def _by_rows(spec: Spec, costs_of: Callable[[int], np.ndarray]) -> Ints:
    """Build the weights a row at a time, so that no matrix of doubles is held."""
    weights = np.empty((spec.n, spec.columns), np.int32)
    for row in range(spec.n):
        with np.errstate(invalid="raise"):  # a weight that 32 bits cannot hold
            weights[row] = np.rint(10**spec.family.decimals * costs_of(row))
    return weights


def _between(stream: Stream, low: float, high: float, count: int) -> np.ndarray:
    """Draw uniform reals strictly between the two."""
    return low + (high - low) * ((stream.random_raw(count) >> np.uint64(12)) + 0.5) / 2.0**52


def _whole(stream: Stream, low: int, high: int, count: int) -> Ints:
    return low + (stream.random_raw(count) % np.uint64(high - low + 1)).astype(np.int64)


def plane(stream: Stream, spec: Spec) -> Ints:
    """Draw the distances between uniform points in a 1000 × 1000 square."""
    row_x = _between(stream, 0, 1000, spec.n)
    row_y = _between(stream, 0, 1000, spec.n)
    x = _between(stream, 0, 1000, spec.columns)
    y = _between(stream, 0, 1000, spec.columns)
    return _by_rows(spec, lambda row: np.sqrt((x - row_x[row]) ** 2 + (y - row_y[row]) ** 2))


def yard(stream: Stream, spec: Spec) -> Ints:
    """Draw the times to drive along the aisles from a slot to a container, and to lift twice."""
    slot_x = 13 * _whole(stream, 0, 39, spec.n)
    slot_y = 120 + 20 * _whole(stream, 0, 11, spec.n)
    slot_lift = 15 * _whole(stream, 1, 4, spec.n)
    x = 13 * _whole(stream, 0, 24, spec.columns)
    y = 20 * _whole(stream, 0, 2, spec.columns)
    lift = 20 * _whole(stream, 1, 3, spec.columns)
    return _by_rows(
        spec,
        lambda row: 0.6 * (abs(x - slot_x[row]) + abs(y - slot_y[row])) + slot_lift[row] + lift,
    )


def skill(stream: Stream, spec: Spec) -> Ints:
    """Draw a worker's pace × a task's log-normal size × noise."""
    pace = _between(stream, 0.6, 1.6, spec.n)
    log_size = NormalDist(4.5, 0.6)
    size = np.exp([log_size.inv_cdf(share) for share in _between(stream, 0, 1, spec.columns)])
    return _by_rows(spec, lambda row: pace[row] * size * _between(stream, 0.9, 1.1, spec.columns))


def jobs(stream: Stream, spec: Spec) -> Ints:
    """Draw one length per row for all its columns, which is makespan on identical machines."""
    length = _whole(stream, 200, 1000, spec.n)
    return _by_rows(spec, lambda row: np.full(spec.columns, length[row]))
