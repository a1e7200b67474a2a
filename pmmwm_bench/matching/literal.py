"""Engine `literal`: Algorithms 1 to 4 of the paper as printed, with signs turned to minimise.

The depth-first search starts again after every label change, which is O(n⁴) at worst. The
invariant is that of the fast engine. Cells are always 64 bits wide, so no label can overflow.
"""

import numpy as np

from ..kernels.jit import Ints, kernel
from .cells import FREE, missing_weight
from .km import flip_path, shift_labels


@kernel
def match(
    weight: Ints,
    row_label: Ints,
    column_label: Ints,
    column_of: Ints,
    row_of: Ints,
    columns: int,
    root: int,
) -> None:
    """Algorithm 2. A matched root is freed first, as in Algorithm 4, and must end a cycle."""
    rows, target = weight.shape[0], column_of[root]
    if target != FREE:
        column_of[root] = FREE
        row_of[target] = FREE
    slack = np.full(columns, missing_weight(weight))
    row_visited = np.empty(rows + 1, np.bool_)  # the last entry stands for all dummy rows
    column_visited = np.empty(columns, np.bool_)
    path = np.empty((rows + 1, 2), np.int64)
    parent = np.empty(columns, np.int64)
    dummy_label = 0
    while True:
        row_visited[:] = False
        column_visited[:] = False
        labels = (row_label, column_label, dummy_label)
        search = (slack, row_visited, column_visited, path, parent)
        end, dummy_column = _find_path(weight, labels, row_of, search, root, target)
        if end != FREE:
            break
        delta = missing_weight(weight)
        for column in range(columns):
            if not column_visited[column]:
                delta = min(delta, slack[column])
        for row in range(rows):
            if row_visited[row]:
                row_label[row] += delta
        if row_visited[rows]:
            dummy_label += delta
        for column in range(columns):
            if column_visited[column]:
                column_label[column] -= delta
            else:
                slack[column] -= delta
    if dummy_label:
        shift_labels(row_label, column_label, row_of, target, dummy_label)
    flip_path(column_of, row_of, parent, end, dummy_column)


@kernel
def _find_path(
    weight: Ints,
    labels: tuple[Ints, Ints, int],
    row_of: Ints,
    search: tuple[Ints, Ints, Ints, Ints, Ints],
    root: int,
    target: int,
) -> tuple[int, int]:
    """Algorithm 3, with `path` as the call stack: a row and its next column, per level.

    Returns the column that ends an augmenting path, or FREE, and the column through which the
    search reached the dummy rows.
    """
    row_label, column_label, dummy_label = labels
    slack, row_visited, column_visited, path, parent = search
    dummy, columns, missing = weight.shape[0], len(slack), missing_weight(weight)
    dummy_column, depth = FREE, 0
    path[0, 0], path[0, 1] = root, 0
    while depth >= 0:
        row, tight = path[depth, 0], FREE
        row_visited[row] = True
        label = dummy_label if row == dummy else row_label[row]
        for column in range(path[depth, 1], columns):
            cell = 0 if row == dummy else weight[row, column]
            if column_visited[column] or cell == missing:
                continue
            reduced = cell - label - column_label[column]
            if reduced == 0:
                tight = column
                break
            slack[column] = min(slack[column], reduced)
        if tight == FREE:
            depth -= 1
            continue
        column_visited[tight] = True
        parent[tight] = FREE if row == dummy else row
        path[depth, 1] = tight + 1
        holder = row_of[tight]
        if holder == FREE:
            if target in (FREE, tight):
                return tight, dummy_column
            if row_visited[dummy]:
                continue
            holder, dummy_column = dummy, tight
        depth += 1
        path[depth, 0], path[depth, 1] = holder, 0
    return FREE, dummy_column
