"""Exact reduced costs: what it costs a matching to contain a given edge.

A row that takes another column drives out that column's row, which must move on in turn, until
someone takes the column that the first row left. The cheapest such chain is a shortest path.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..matching.lightest import Lightest

MOST_ROWS = 700
"""The shortest paths take cubic time. A larger table gets the reduced weights alone."""


def exact_reduced_costs(lightest: Lightest, weights: Ints, limit: int) -> Ints:
    """Return by how much a matching with each edge must outweigh the lightest, up to `limit`."""
    reduced = lightest.reduced(weights)
    (rows, columns) = weights.shape
    if rows > MOST_ROWS:
        return reduced
    reduced = np.minimum(reduced, limit + 1)
    # One extra node stands for the dummy rows, which hold the free columns.
    holder = np.full(columns, rows)
    holder[lightest.matching] = np.arange(rows)
    distance = np.full((rows + 1, rows + 1), limit + 1)
    distance[:rows, :rows] = reduced[:, lightest.matching]
    if columns > rows:
        distance[:rows, rows] = reduced[:, holder == rows].min(axis=1)
        distance[rows, :rows] = -lightest.column_label[lightest.matching]
    _shorten(distance, limit)
    return reduced + distance[holder, :rows].T


@kernel
def _shorten(distance: Ints, limit: int) -> None:
    """Run the Floyd–Warshall algorithm, without following a path that is already too long."""
    for via in range(len(distance)):
        onward = distance[via].copy()
        for start in range(len(distance)):
            so_far = distance[start, via]
            line = distance[start]
            if so_far <= limit:
                for end in range(len(line)):
                    line[end] = min(line[end], so_far + onward[end])
