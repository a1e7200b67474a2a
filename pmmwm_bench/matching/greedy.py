"""A cheap matching, for when the time limit comes before the lightest one is found."""

from dataclasses import replace

import numpy as np

from ..kernels.arrays import Ints
from ..problem.scaling import NO_EDGE
from ..problem.storage import Storage
from .cells import FREE
from .lightest import lightest_of


def greedy_matching(storage: Storage) -> Ints:
    """Give each row its cheapest free column, the most expensive rows first."""
    matching = np.full(storage.shape[0], FREE)
    is_free = np.ones(storage.shape[1], bool)
    for row in np.argsort(-storage.minima()[0], kind="stable"):
        columns, weights = storage.edges_of(row)
        usable = np.flatnonzero(is_free[columns] & (weights >= 0))
        if len(usable):
            matching[row] = columns[usable[weights[usable].argmin()]]
            is_free[matching[row]] = False
    if FREE not in matching:
        return matching
    # Where edges are missing, rows may be left over. Weights of 0 and 1 place them quickly.
    is_new = storage.is_outside(matching)
    changes = replace(storage, weight=np.where(storage.weight < 0, NO_EDGE, is_new))
    found = lightest_of(changes, 1, matchable=True)
    assert found is not None, "an instance always has a matching"
    return found.matching
