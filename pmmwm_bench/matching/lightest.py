"""A minimum-weight matching with its labels, for those who need no rule for ties."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..problem.feasibility import crowded_rows
from ..problem.storage import Sparse, Storage
from ..stop import NEVER, Stop
from .cells import NARROW_LIMIT
from .matcher import Matcher

UNUSABLE = 2**61
"""The reduced weight of a missing edge."""

_ROWS_FOR_A_CORE = 1500
"""Below this, KM is done before the other methods would have set out."""


class Lightest(NamedTuple):
    """No edge weighs less than its two labels, and no column label is above zero."""

    matching: Ints
    row_label: Ints
    column_label: Ints
    total: int
    """Of the matching's weights, and of all labels."""

    def reduced(self, weights: Ints) -> Ints:
        """A matching outweighs the lightest by at least the sum of these over its edges."""
        reduced = weights - self.row_label[:, None] - self.column_label
        return np.where(weights < 0, UNUSABLE, reduced)


def lightest_matching(
    weights: Ints, heaviest: int | None = None, stop: Stop = NEVER
) -> Lightest | None:
    """None if some row cannot be matched. `heaviest` saves a pass over the weights."""
    matcher = Matcher(
        weights, int(weights.max()) if heaviest is None else heaviest, ties="first-found"
    )
    if not matcher.match(stop):
        return None
    total = int(weights[np.arange(len(weights)), matcher.column_of].sum(dtype=np.int64))
    column_label = matcher.column_label[: matcher.columns].astype(np.int64)
    return Lightest(matcher.column_of, matcher.row_label.astype(np.int64), column_label, total)


def lightest_of(
    storage: Storage, heaviest: int, stop: Stop = NEVER, *, matchable: bool = False
) -> Lightest | None:
    """Of an instance's edges, which are known to be `matchable`, or of some of them."""
    rows, columns = storage.shape
    found = None
    if isinstance(storage, Sparse):
        from .sparse import match_sparse

        if not matchable and crowded_rows(storage):
            return None
        found = match_sparse(storage, heaviest, stop)
    elif rows == columns >= _ROWS_FOR_A_CORE and heaviest < NARROW_LIMIT:
        from .core import match_on_a_core

        found = match_on_a_core(storage.weight.astype(np.int32, copy=False), heaviest, stop)
    if found is None:
        return lightest_matching(storage.weight, heaviest, stop)
    column_label, matching = found
    weights = storage.of(matching)
    return Lightest(matching, weights - column_label[matching], column_label, int(weights.sum()))
