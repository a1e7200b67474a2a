"""Dual feasible functions, as in bin packing, and the bound that one gives.

Such a function gives each weight a *worth*, which never falls as the weight rises. No part is worth
more than the best pattern, so no solution is worth more than `parts` of those. No matching is worth
less than the lightest one. What lies between, the `spare_worth`, is all that a solution can waste
on edges that are not tight and on parts that are not the best. All of this is whole-number
arithmetic, wherever the function came from.

For a survey, see Clautiaux, Alves and Valério de Carvalho, Annals of Operations Research, 2010.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..matching.lightest import Lightest, lightest_matching
from ..problem.scaling import NO_EDGE
from .knapsack import NO_LIMIT, best_values
from .question import Question


class DualFeasibleFunction(NamedTuple):
    """A weight is worth the value of the largest level that is at most weight // unit."""

    unit: int
    levels: Ints
    value: Ints
    places: int
    """The most items in a pattern, or NO_LIMIT; then a size of 0 is worth nothing."""

    def of(self, weights: Ints) -> Ints:
        worth = np.append(0, self.value)[
            np.searchsorted(self.levels, weights // self.unit, "right")
        ]
        return np.where(weights < 0, NO_EDGE, worth)


NO_FUNCTION = DualFeasibleFunction(2**62, np.zeros(1, np.int64), np.zeros(1, np.int64), NO_LIMIT)


class Prices(NamedTuple):
    function: DualFeasibleFunction
    worth: Ints
    """What each edge is worth under the function."""
    best: Ints
    """The knapsack's table."""
    lightest: Lightest
    spare_worth: int
    """The worth that a solution may waste. If it is below zero, the target is impossible."""

    @property
    def best_pattern(self) -> int:
        return int(self.best[-1, -1])


def priced(question: Question, function: DualFeasibleFunction) -> Prices | None:
    """Work out what the function shows about the question. None if a row cannot be matched."""
    worth = function.of(question.weights)
    space = question.target // function.unit
    lightest = lightest_matching(worth)
    if lightest is None:
        return None
    fit = function.levels <= space
    best = best_values(function.levels[fit], function.value[fit], space, function.places)
    spare_worth = question.parts * int(best[-1, -1]) - lightest.total
    return Prices(function, worth, best, lightest, spare_worth)
