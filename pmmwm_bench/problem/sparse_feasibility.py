"""A largest matching of a list of edges, by Hopcroft and Karp's method."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from .storage import Sparse

_FREE = -1
_UNSEEN = -1


def crowded_sparse_rows(storage: Sparse) -> tuple[list[int], list[int]] | None:
    """Do for a list of edges what `feasibility.crowded_rows` does for a matrix."""
    column_of, row_of = (np.full(size, _FREE, np.int32) for size in storage.shape)
    _match_greedily(storage.first, storage.column, column_of, row_of)
    _augment_all(storage, column_of, row_of)
    roots = np.flatnonzero(column_of == _FREE)
    if not len(roots):
        return None
    # No path leads from these rows to a free column. One of them is enough to blame.
    depth = np.empty(len(column_of), np.int32)
    _layer(storage.first, storage.column, row_of, roots[:1], depth)
    rows = np.flatnonzero(depth != _UNSEEN)
    return rows.tolist(), np.sort(column_of[rows])[1:].tolist()


def enlarge(storage: Sparse, matching: Ints) -> Ints:
    """Return a largest matching, grown from this one, in which -1 is a row without a column."""
    column_of = matching.astype(np.int32)
    matched = np.flatnonzero(column_of != _FREE)
    row_of = np.full(storage.shape[1], _FREE, np.int32)
    row_of[column_of[matched]] = matched
    _augment_all(storage, column_of, row_of)
    return column_of.astype(np.int64)


def _augment_all(storage: Sparse, column_of: Ints, row_of: Ints) -> None:
    depth = np.empty(len(column_of), np.int32)
    while len(roots := np.flatnonzero(column_of == _FREE)):
        if not _layer(storage.first, storage.column, row_of, roots, depth):
            return
        _augment(storage.first, storage.column, column_of, row_of, roots, depth)


@kernel
def _match_greedily(first: Ints, column: Ints, column_of: Ints, row_of: Ints) -> None:
    """Give each row the free column that the fewest later rows could use."""
    wanted_by = np.zeros(len(row_of), np.int32)
    for edge in range(len(column)):
        wanted_by[column[edge]] += 1
    taken = len(column) + len(column_of) + 1
    for row in range(len(column_of)):
        best = _FREE
        fewest = len(column_of) + 1
        for edge in range(first[row], first[row + 1]):
            wanted_by[column[edge]] -= 1
            if wanted_by[column[edge]] < fewest:
                best = column[edge]
                fewest = wanted_by[column[edge]]
        if best != _FREE:
            column_of[row] = best
            row_of[best] = row
            wanted_by[best] = taken + len(column_of)


@kernel
def _layer(first: Ints, column: Ints, row_of: Ints, roots: Ints, depth: Ints) -> bool:
    """Find each row's distance along alternating paths, and whether any path ends freely."""
    depth[:] = _UNSEEN
    queue = np.empty(len(depth), np.int32)
    size = 0
    found = False
    for root in roots:
        queue[size] = root
        depth[root] = 0
        size += 1
    done = 0
    while done < size:
        row = queue[done]
        done += 1
        for edge in range(first[row], first[row + 1]):
            holder = row_of[column[edge]]
            if holder == _FREE:
                found = True
            elif depth[holder] == _UNSEEN:
                queue[size] = holder
                depth[holder] = depth[row] + 1
                size += 1
    return found


@kernel
def _augment(
    first: Ints, column: Ints, column_of: Ints, row_of: Ints, roots: Ints, depth: Ints
) -> None:
    """Flip as many paths down the layers as share no row."""
    next_edge = first[:-1].copy()
    path = np.empty(len(depth), np.int32)
    for root in roots:
        path[0] = root
        level = 0
        while level >= 0:
            row = path[level]
            if next_edge[row] == first[row + 1]:
                depth[row] = _UNSEEN
                level -= 1
                continue
            holder = row_of[column[next_edge[row]]]
            next_edge[row] += 1
            if holder == _FREE:
                for row in path[: level + 1]:
                    taken = column[next_edge[row] - 1]
                    column_of[row] = taken
                    row_of[taken] = row
                    depth[row] = _UNSEEN
                break
            if depth[holder] == level + 1:
                level += 1
                path[level] = holder
