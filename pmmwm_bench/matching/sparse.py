"""An optimal matching of a list of edges: by auction where that suits, else by shortest paths."""

import numpy as np

from ..kernels.arrays import Ints
from ..problem.storage import Sparse
from ..stop import Stop
from .auction import auction
from .paths import shortest_paths

_AUCTION_PASSES = 400
_FIRST_STEP_SHARE = 16
"""The auction's first ε is the heaviest weight over this."""


def match_sparse(storage: Sparse, heaviest: int, stop: Stop) -> tuple[Ints, Ints]:
    """Column labels and the matching. Every row must be matchable."""
    rows, columns = storage.shape
    labels = np.zeros(columns, np.int64)
    if (columns - rows) * columns > len(storage.weight):
        # Spare columns keep paths short, and an auction would need a row for each.
        return shortest_paths(storage, labels, stop)
    labels, matching = match_square(
        with_dummy_rows(storage), heaviest, labels, heaviest // _FIRST_STEP_SHARE, stop
    )
    return labels, matching[:rows]


def match_square(
    storage: Sparse, heaviest: int, labels: Ints, step: int, stop: Stop
) -> tuple[Ints, Ints]:
    """`labels` are a guess, which is thought to be about `step` off."""
    labels, matching = auction(storage, heaviest, labels, step, _AUCTION_PASSES, stop)
    return shortest_paths(storage, labels, stop) if matching is None else (labels, matching)


def with_dummy_rows(storage: Sparse) -> Sparse:
    """Square, by rows that take any column for nothing. They end up on the labels of zero."""
    rows, columns = storage.shape
    if rows == columns:
        return storage
    first = storage.first[-1] + columns * np.arange(1, columns - rows + 1)
    column = np.tile(np.arange(columns, dtype=np.int32), columns - rows)
    weight = np.append(storage.weight, np.zeros(len(column), storage.weight.dtype))
    return Sparse(
        (columns, columns),
        np.append(storage.first, first),
        np.append(storage.column, column),
        weight,
    )
