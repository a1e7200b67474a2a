"""A bound for fixed rows: weigh each part's costs by a multiplier, and match again.

The largest load is at least any weighted mean of the loads, and that is at least the lightest
matching under the multipliers, divided by their sum. A free row counts with the least multiplier.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..matching.lightest import lightest_matching
from ..problem.fixed import FREE_ROW
from ..problem.scaling import NO_EDGE
from .detours import least_excess
from .question import Question


def by_row(multipliers: Ints, fixed: Ints) -> Ints:
    return np.where(fixed == FREE_ROW, multipliers.min(), multipliers[fixed])


def multiplied(weights: Ints, factors: Ints) -> Ints:
    """Each row of a matrix by its factor."""
    return np.where(weights < 0, NO_EDGE, weights * factors[:, None])


def worth_keeping(question: Question, multipliers: Ints) -> Ints:
    """The edges of some matching whose weighted mean load is within the target."""
    assert question.fixed is not None
    weights = multiplied(question.weights, by_row(multipliers, question.fixed))
    lightest = lightest_matching(weights)
    spare = int(multipliers.sum()) * question.target - lightest.total if lightest else -1
    if lightest is None or spare < 0:
        return np.zeros(weights.shape, bool)
    return least_excess(lightest, weights, min(spare, 2**60)) <= spare
