"""Engine `literal`: Algorithms 1 to 4 of the paper as printed, with signs turned to minimise.

The depth-first search starts again after every label change, which is O(n⁴) at worst. The
invariant is that of the fast engine. Algorithms 1 and 4, which only call `match`, are
`Matcher.match` and `Matcher.rematch`. Cells are always 64 bits wide, so no label can overflow.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from .cells import FREE, Graph, missing_weight
from .km import flip_path, shift_labels

_CELLS_BEFORE_A_PAUSE = 50_000_000  # about a twentieth of a second


class Search(NamedTuple):
    """What Algorithms 2 and 3 share."""

    slack: Ints
    row_visited: Ints
    """vis on U. The last entry stands for all dummy rows."""
    column_visited: Ints
    """Whether each column was visited, which is the paper's vis on V."""
    stack_row: Ints
    """FINDPATH's recursion: the row at each depth, and the next column that it will try."""
    stack_column: Ints
    parent: Ints
    """The row that visited each column."""
    paused: Ints
    """Whether `match` has paused; and if so, its target and the dummy rows' label."""


def new_search(rows: int, columns: int) -> Search:
    return Search(
        slack=np.empty(columns, np.int64),
        row_visited=np.empty(rows + 1, np.bool_),
        column_visited=np.empty(columns, np.bool_),
        stack_row=np.empty(rows + 1, np.int64),
        stack_column=np.empty(rows + 1, np.int64),
        parent=np.empty(columns, np.int64),
        paused=np.zeros(3, np.int64),
    )


@kernel
def match(graph: Graph, search: Search, root: int) -> bool:
    """Run Algorithm 2, MATCH. A matched root is freed first, as in Algorithm 4.

    A long call returns False, so that Python can see Ctrl-C and the clock. Called again it goes on.
    """
    rows = len(graph.column_of)
    columns = len(search.slack)
    infinity = missing_weight(graph.weight)
    if search.paused[0]:
        target = search.paused[1]
        dummy_label = search.paused[2]
    else:
        target = graph.column_of[root]
        dummy_label = 0
        if target != FREE:
            graph.column_of[root] = FREE
            graph.row_of[target] = FREE
        search.slack[:] = infinity
    cells_scanned = 0
    while True:
        if cells_scanned > _CELLS_BEFORE_A_PAUSE:
            search.paused[0] = 1
            search.paused[1] = target
            search.paused[2] = dummy_label
            return False
        search.row_visited[:] = False
        search.column_visited[:] = False
        end, dummy_column = _find_path(graph, search, dummy_label, root, target)
        if end != FREE:
            break
        delta = infinity
        for column in range(columns):
            if not search.column_visited[column]:
                delta = min(delta, search.slack[column])
        for row in range(rows):
            if search.row_visited[row]:
                graph.row_label[row] += delta
                cells_scanned += columns
        if search.row_visited[rows]:
            dummy_label += delta
        for column in range(columns):
            if search.column_visited[column]:
                graph.column_label[column] -= delta
            else:
                search.slack[column] -= delta
    if dummy_label:
        shift_labels(graph, target, dummy_label)
    flip_path(graph, search.parent, end, dummy_column)
    search.paused[0] = 0
    return True


@kernel
def _find_path(
    graph: Graph, search: Search, dummy_label: int, root: int, target: int
) -> tuple[int, int]:
    """Run Algorithm 3, FINDPATH. A root that held the column `target` must end its path there.

    Returns the column that ends an augmenting path, or FREE, and the column through which the
    search reached the dummy rows.
    """
    weight, row_label, column_label, _, row_of = graph
    slack, row_visited, column_visited, stack_row, stack_column, parent, _ = search
    dummy = weight.shape[0]
    columns = len(slack)
    missing = missing_weight(weight)
    dummy_column = FREE
    depth = 0
    stack_row[0] = root
    stack_column[0] = 0
    while depth >= 0:
        row = stack_row[depth]
        tight = FREE
        row_visited[row] = True
        label = dummy_label if row == dummy else row_label[row]
        for column in range(stack_column[depth], columns):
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
        stack_column[depth] = tight + 1
        holder = row_of[tight]
        if holder == FREE:
            if target in (FREE, tight):
                return tight, dummy_column
            if row_visited[dummy]:
                continue
            holder = dummy
            dummy_column = tight
        depth += 1
        stack_row[depth] = holder
        stack_column[depth] = 0
    return FREE, dummy_column
