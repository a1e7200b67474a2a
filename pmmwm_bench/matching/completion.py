"""Completing a draft of the lightest matching, once the time limit has come."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..problem.sparse_feasibility import enlarge
from ..problem.storage import Sparse, Storage
from .cells import FREE
from .draft import Draft
from .lightest import Lightest
from .lookup import Lookup, lookup_in, promising_columns

_NEVER = 2**62


def completed_draft(storage: Storage, draft: Draft) -> Lightest:
    """Return a matching of all rows, and labels that fit every edge.

    The labels' total is below the matching's weight, but is still a bound on every matching.
    """
    rows, columns = storage.shape
    lookup = lookup_in(storage)
    column_label = draft.column_label[:columns].astype(np.int64)
    column_label -= column_label.max()
    cheapest = promising_columns(lookup, column_label, rows, 1)[:, 0]
    row_label = storage.of(cheapest) - column_label[cheapest]

    matching = draft.column_of[:rows].astype(np.int64)
    free_rows = np.flatnonzero(matching == FREE)
    is_taken = np.zeros(columns, bool)
    is_taken[matching[matching != FREE]] = True
    dearest_first = free_rows[np.argsort(-row_label[free_rows], kind="stable")]
    _take_free_columns(lookup, column_label, dearest_first, matching, is_taken)
    if (matching == FREE).any():  # where edges are missing, a row's columns may all be taken
        matching = enlarge(_as_a_list(storage), matching)
    total = sum(row_label.tolist()) + sum(column_label.tolist())  # it may pass 64 bits
    return Lightest(matching, row_label, column_label, total)


@kernel
def _take_free_columns(
    lookup: Lookup, column_label: Ints, rows: Ints, matching: Ints, is_taken: Ints
) -> None:
    """Give each of these rows in turn its free column of least reduced weight, if it has one."""
    width = lookup.width
    for row in rows:
        start = row * width if width else lookup.first[row]
        least = _NEVER
        for at in range(start, start + width if width else lookup.first[row + 1]):
            column = at - start if width else lookup.column[at]
            reduced = lookup.weight[at] - column_label[column]
            if reduced < least and lookup.weight[at] >= 0 and not is_taken[column]:
                least = reduced
                matching[row] = column
        if matching[row] != FREE:
            is_taken[matching[row]] = True


def _as_a_list(storage: Storage) -> Sparse:
    return storage if isinstance(storage, Sparse) else storage.listed(storage.weight >= 0)
