"""Whether every row can have a column of its own, and if not, which rows are to blame."""

import numpy as np

from .storage import Sparse, Storage


def crowded_rows(storage: Storage) -> tuple[list[int], list[int]] | None:
    """Return rows that have fewer columns between them than they number, and those columns.

    By Hall's theorem there are none exactly when every row can be matched. Sets of columns are
    the bits of Python integers, which makes visiting a row cost one machine word per 30 columns.
    """
    if isinstance(storage, Sparse):
        from .sparse_feasibility import crowded_sparse_rows

        return crowded_sparse_rows(storage)
    weights = storage.weight
    if weights.min() >= 0:
        return None
    edges = [int.from_bytes(np.packbits(row >= 0, bitorder="little"), "little") for row in weights]
    free = everything = (1 << weights.shape[1]) - 1
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    # Rows with few edges go first: they leave the others little to undo.
    for root in sorted(range(len(edges)), key=lambda row: edges[row].bit_count()):
        tree = [root]
        unseen = everything
        parent: dict[int, int] = {}
        for row in tree:
            if edges[row] & free:
                break
            reached = edges[row] & unseen
            unseen ^= reached
            while reached:
                column = reached.bit_length() - 1
                reached ^= 1 << column
                parent[column] = row
                tree.append(row_of[column])
        else:
            return sorted(tree), sorted(parent)
        column = (edges[row] & free).bit_length() - 1
        free ^= 1 << column
        while row != root:
            row_of[column] = row
            column_of[row], column = column, column_of[row]
            row = parent[column]
        row_of[column] = root
        column_of[root] = column
    return None
