"""A minimum-weight matching with its labels, for those who need no rule for ties."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..problem.feasibility import crowded_rows
from ..problem.scaling import NO_EDGE
from ..problem.storage import Dense, Storage
from ..stop import NEVER, Stop
from .cells import NARROW_LIMIT
from .draft import Draft, leaving
from .engine import new_engine
from .matcher import Matcher

UNUSABLE = 2**61
"""The reduced weight of a missing edge."""

_ROWS_FOR_AN_AUCTION = 1500
"""Below this, KM is done before an auction would have paid for itself."""
_CELLS_PER_PAUSE = 12_000_000
"""Gives KM about 25 scans of each row before it is judged slow."""


class Lightest(NamedTuple):
    """No edge weighs less than its two labels, and no column label is above zero."""

    matching: Ints
    row_label: Ints
    column_label: Ints
    total: int
    """The sum of all labels. If the matching is the lightest, that is its weight."""

    def reduced(self, weights: Ints) -> Ints:
        """Return the reduced weights.

        A matching outweighs the lightest by at least the sum of these over its edges.
        """
        reduced = weights - self.row_label[:, None] - self.column_label
        return np.where(weights < 0, UNUSABLE, reduced)


def lightest_matching(
    weights: Ints, heaviest: int | None = None, stop: Stop = NEVER
) -> Lightest | None:
    """Match all rows, or return None if that is impossible. `heaviest` saves a pass."""
    matcher = Matcher(
        weights, int(weights.max()) if heaviest is None else heaviest, ties="first-found"
    )
    with leaving(partial(_draft_in, matcher)):
        return _lightest_in(matcher, weights) if matcher.match(stop) else None


def _draft_in(matcher: Matcher) -> Draft:
    return Draft(matcher.graph.column_label.copy(), matcher.graph.column_of)


def _lightest_in(matcher: Matcher, weights: Ints) -> Lightest:
    column_label = matcher.graph.column_label[: matcher.columns].astype(np.int64)
    return labelled(Dense(weights), column_label, matcher.graph.column_of)


def labelled(storage: Storage, column_label: Ints, matching: Ints) -> Lightest:
    weights = storage.of(matching)
    return Lightest(matching, weights - column_label[matching], column_label, int(weights.sum()))


def lightest_of(
    storage: Storage, heaviest: int, stop: Stop = NEVER, *, matchable: bool = False
) -> Lightest | None:
    """Match an instance's edges, which are known to be `matchable`, or some of them.

    At the deadline this raises `UnfinishedMatching`, with what it has.
    """
    rows, columns = storage.shape
    if isinstance(storage, Dense) and (2 * rows < columns or rows < _ROWS_FOR_AN_AUCTION):
        return lightest_matching(storage.weight, heaviest, stop)
    if not matchable and crowded_rows(storage):
        return None
    if isinstance(storage, Dense):
        return _of_a_large_matrix(storage.weight, heaviest, stop)
    from .sparse import match_sparse

    return labelled(storage, *match_sparse(storage, heaviest, stop))


def _of_a_large_matrix(weights: Ints, heaviest: int, stop: Stop) -> Lightest:
    """Use KM if it is done soon. If not, its searches are long, and an auction shortens them."""
    matcher = Matcher(weights, heaviest, ties="first-found")
    with leaving(partial(_draft_in, matcher)):
        if matcher.match_if_easy(1 + weights.size // _CELLS_PER_PAUSE, stop):
            return _lightest_in(matcher, weights)
    from .dense_auction import auction

    rows, columns = weights.shape
    del matcher
    # An auction needs a square table, so dummy rows take the spare columns for nothing.
    square = np.pad(weights, [(0, columns - rows), (0, 0)]) if rows < columns else weights
    draft = auction(new_engine(square, wide=heaviest > NARROW_LIMIT).graph.weight, heaviest, stop)
    price = -draft.column_label
    with leaving(lambda: draft):  # the auction's matching is nearly the lightest
        stop.check()
        priced = np.full(square.shape, NO_EDGE, price.dtype)
        np.add(square, price, out=priced, where=square >= 0)
        found = lightest_matching(priced, heaviest + int(price.max()), stop)
    assert found is not None, "every row can be matched"
    column_label = found.column_label - price
    return labelled(Dense(weights), column_label - column_label.max(), found.matching[:rows])
