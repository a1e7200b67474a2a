"""PLANE, YARD, SKILL and JOBS: tables shaped like the problem's applications.

Stored results refer to these instances by name, so the draws and their order must never change.
"""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from ..kernels.arrays import Ints

Stream = np.random.PCG64
RowMaker = Callable[[int], np.ndarray]


def applied_weights(stream: Stream, name: str, rows: int, columns: int, scale: int = 1) -> Ints:
    """Build the weights a row at a time, so that no matrix of doubles is held."""
    family = {"PLANE": _plane, "YARD": _yard, "SKILL": _skill, "JOBS": _jobs}[name]
    costs_of = family(stream, rows, columns)
    weights = np.empty((rows, columns), np.int32)
    for row in range(rows):
        weights[row] = np.rint(scale * costs_of(row))
    return weights


def _between(stream: Stream, low: float, high: float, count: int) -> np.ndarray:
    """Draw uniform reals strictly between the two."""
    return low + (high - low) * ((stream.random_raw(count) >> np.uint64(12)) + 0.5) / 2.0**52


def _whole(stream: Stream, low: int, high: int, count: int) -> Ints:
    return low + (stream.random_raw(count) % np.uint64(high - low + 1)).astype(np.int64)


def _plane(stream: Stream, rows: int, columns: int) -> RowMaker:
    """Draw the distances between uniform points in a 1000 × 1000 square."""
    row_x = _between(stream, 0, 1000, rows)
    row_y = _between(stream, 0, 1000, rows)
    x, y = _between(stream, 0, 1000, columns), _between(stream, 0, 1000, columns)
    return lambda row: np.sqrt((x - row_x[row]) ** 2 + (y - row_y[row]) ** 2)


def _yard(stream: Stream, rows: int, columns: int) -> RowMaker:
    """Draw the times to drive along the aisles from a slot to a container, and to lift twice."""
    slot_x = 13 * _whole(stream, 0, 39, rows)
    slot_y = 120 + 20 * _whole(stream, 0, 11, rows)
    slot_lift = 15 * _whole(stream, 1, 4, rows)
    x, y = 13 * _whole(stream, 0, 24, columns), 20 * _whole(stream, 0, 2, columns)
    lift = 20 * _whole(stream, 1, 3, columns)
    return lambda row: 0.6 * (abs(x - slot_x[row]) + abs(y - slot_y[row])) + slot_lift[row] + lift


def _skill(stream: Stream, rows: int, columns: int) -> RowMaker:
    """Draw a worker's pace × a task's log-normal size × noise."""
    pace = _between(stream, 0.6, 1.6, rows)
    log_size = NormalDist(4.5, 0.6)
    size = np.exp([log_size.inv_cdf(share) for share in _between(stream, 0, 1, columns)])
    return lambda row: pace[row] * size * _between(stream, 0.9, 1.1, columns)


def _jobs(stream: Stream, rows: int, columns: int) -> RowMaker:
    """Draw one length per row for all its columns, which is makespan on identical machines."""
    length = _whole(stream, 200, 1000, rows)
    return lambda row: np.full(columns, length[row])
