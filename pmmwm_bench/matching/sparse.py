"""An optimal matching of a list of edges: shortest paths, from an auction's prices."""

import numpy as np

from ..kernels.arrays import Ints
from ..problem.storage import Sparse
from ..stop import Stop
from .draft import leaving
from .paths import shortest_paths
from .sparse_auction import auction


def match_sparse(storage: Sparse, heaviest: int, stop: Stop) -> tuple[Ints, Ints]:
    """Return the column labels and the matching. Every row must be matchable."""
    rows, columns = storage.shape
    # Many spare columns keep paths short, and an auction would need a row for each.
    if (columns - rows) * columns > len(storage.weight):
        return shortest_paths(storage, np.zeros(columns, np.int64), stop)
    square = with_dummy_rows(storage)
    draft = auction(square, heaviest, stop)
    with leaving(lambda: draft):  # the auction's matching is whole, and nearly the lightest
        labels, matching = shortest_paths(square, draft.column_label, stop)
    return labels, matching[:rows]


def with_dummy_rows(storage: Sparse) -> Sparse:
    """Make the table square with rows that take any column for nothing. They end on labels of 0."""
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
