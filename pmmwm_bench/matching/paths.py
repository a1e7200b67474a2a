"""Shortest augmenting paths on a list of edges in which every row can be matched."""

from typing import NamedTuple

import numpy as np

from .. import work
from ..kernels.arrays import Ints
from ..kernels.jit import inlined, kernel
from ..problem.storage import Sparse
from ..stop import Stop
from .cells import FREE
from .draft import Draft, leaving

_EDGES_BEFORE_A_PAUSE = 5_000_000
_FAR = 2**62


class Paths(NamedTuple):
    row_label: Ints
    column_label: Ints
    column_of: Ints
    row_of: Ints
    key: Ints
    """Twice each column's distance, plus one unless it is free. It is _FAR between searches."""
    parent: Ints
    touched: Ints
    heap: Ints
    """Columns, the least key on top."""
    position: Ints
    """Where each column is in the heap."""


def shortest_paths(storage: Sparse, column_label: Ints, stop: Stop) -> tuple[Ints, Ints]:
    """Return labels and an optimal matching. With spare columns it must start from zeros."""
    rows, columns = storage.shape
    paths = Paths(
        np.empty(rows, np.int64),
        column_label.copy(),
        np.full(rows, FREE),
        np.full(columns, FREE),
        np.full(columns, _FAR),
        *(np.empty(columns, np.int64) for _ in range(4)),
    )
    edges = storage.first, storage.column, storage.weight
    _take_tight_edges(*edges, paths)
    # In their own order the rows of a chain would each undo all those before.
    roots = np.random.default_rng(0).permutation(np.flatnonzero(paths.column_of == FREE))
    with leaving(lambda: Draft(paths.column_label, paths.column_of)):
        while len(roots):
            stop.check()
            done, scanned = _match_roots(*edges, paths, roots)
            stop.spend(work.PER_SCANNED_EDGE * scanned)
            roots = roots[done:]
    return paths.column_label - paths.column_label.max(), paths.column_of


@kernel
def _take_tight_edges(first: Ints, column: Ints, weight: Ints, paths: Paths) -> None:
    for row in range(len(paths.row_label)):
        least = _FAR
        best = FREE
        for edge in range(first[row], first[row + 1]):
            neighbour = column[edge]
            is_taken = paths.row_of[neighbour] != FREE
            key = 2 * (weight[edge] - paths.column_label[neighbour]) + int(is_taken)
            if key < least:
                least = key
                best = neighbour
        paths.row_label[row] = least >> 1
        if least & 1 == 0:
            paths.column_of[row] = best
            paths.row_of[best] = row


@kernel
def _match_roots(
    first: Ints, column: Ints, weight: Ints, paths: Paths, roots: Ints
) -> tuple[int, int]:
    """Run Dijkstra's algorithm from each root until a pause, and count roots and scanned edges."""
    row_label, column_label, column_of, row_of, key, parent, touched, heap, position = paths
    scanned = done = 0
    while done < len(roots) and scanned < _EDGES_BEFORE_A_PAUSE:
        root = row = roots[done]
        distance = count = size = 0
        while row != FREE:
            for edge in range(first[row], first[row + 1]):
                neighbour = column[edge]
                through = distance + weight[edge] - row_label[row] - column_label[neighbour]
                through = 2 * through + int(row_of[neighbour] != FREE)
                if through < key[neighbour]:
                    if key[neighbour] == _FAR:
                        touched[count] = neighbour
                        position[neighbour] = size
                        count = count + 1
                        size = size + 1
                    key[neighbour] = through
                    parent[neighbour] = row
                    _sift_up(heap, position, key, neighbour)
            scanned += first[row + 1] - first[row]
            end = heap[0]
            size = size - 1
            _sift_down(heap, position, key, size)
            distance = key[end] >> 1
            row = row_of[end]

        row_label[root] += distance
        for reached in touched[:count]:
            rise = distance - (key[reached] >> 1)
            if rise > 0:
                column_label[reached] -= rise
                row_label[row_of[reached]] += rise
            key[reached] = _FAR
        while end != FREE:
            row = row_of[end] = parent[end]
            column_of[row], end = end, column_of[row]
        done += 1
    return done, scanned


@inlined
def _sift_up(heap: Ints, position: Ints, key: Ints, item: int) -> None:
    at = position[item]
    while at > 0 and key[heap[(at - 1) >> 1]] > key[item]:
        heap[at] = heap[(at - 1) >> 1]
        position[heap[at]] = at
        at = (at - 1) >> 1
    heap[at] = item
    position[item] = at


@inlined
def _sift_down(heap: Ints, position: Ints, key: Ints, size: int) -> None:
    """Put the item just past the end in the place of the top."""
    item = heap[size]
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += int(child + 1 < size and key[heap[child + 1]] < key[heap[child]])
        if key[heap[child]] >= key[item]:
            break
        heap[at] = heap[child]
        position[heap[at]] = at
        at = child
    heap[at] = item
    position[item] = at
