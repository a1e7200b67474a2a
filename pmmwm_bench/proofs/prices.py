"""A rising step function of the weight, and what it proves about a question.

No part is worth more than the best pattern, so no solution is worth more than `parts` of those.
No matching is worth less than the lightest one. What lies between, the `slack`, is all that a
solution can waste on edges that are not tight and on parts that are not the best. All of this is
whole-number arithmetic, wherever the function came from.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..matching.lightest import Lightest, lightest_matching
from ..problem.scaling import NO_EDGE
from ..stop import Stop
from .detours import MOST_ROWS, least_excess
from .knapsack import NO_LIMIT, best_values
from .multipliers import excess_under
from .question import Question


class StepFunction(NamedTuple):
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


NO_FUNCTION = StepFunction(2**62, np.zeros(1, np.int64), np.zeros(1, np.int64), NO_LIMIT)


class Prices(NamedTuple):
    function: StepFunction
    worth: Ints
    """Of each edge."""
    best: Ints
    """The knapsack's table."""
    lightest: Lightest
    slack: int
    """Below zero, the target is impossible."""

    @property
    def best_pattern(self) -> int:
        return int(self.best[-1, -1])


def priced(question: Question, function: StepFunction) -> Prices | None:
    """None if some row cannot be matched."""
    worth, space = function.of(question.weights), question.target // function.unit
    lightest = lightest_matching(worth)
    if lightest is None:
        return None
    fit = function.levels <= space
    best = best_values(function.levels[fit], function.value[fit], space, function.places)
    slack = question.parts * int(best[-1, -1]) - lightest.total
    return Prices(function, worth, best, lightest, slack)


def work_to_narrow(shape: tuple[int, ...]) -> float:
    """One pass: two matchings, and the shortest paths from each."""
    rows, columns = shape
    return 400_000 + rows * columns * (80 + 0.4 * min(rows, MOST_ROWS))


def narrowed(
    question: Question, function: StepFunction, stop: Stop, multipliers: Ints | None = None
) -> tuple[Question, Prices] | None:
    """Without the edges that waste more weight, or more worth, than there is to spare.

    This is reduced-cost fixing. A solution within the target weighs at most parts × target, and is
    worth at most parts × the best pattern. So no edge is in it whose cheapest matching is more.

    None if that shows the target to be impossible. At the deadline, more edges may be left.
    """
    while True:
        lightest, prices = question.lightest, priced(question, function)
        stop.spend(work_to_narrow(question.weights.shape))
        if lightest is None or prices is None:
            return None
        spare = question.parts * question.target - lightest.total
        if min(spare, prices.slack) < 0:
            return None
        if stop.due():
            return question, prices
        stop.spend(0.3 * prices.best.size * len(function.levels))
        # An edge also wastes what the best pattern around it falls short of the best of all.
        around = prices.best[min(question.room, len(prices.best)) - 1]
        space = (question.target - np.maximum(question.weights, 0)) // function.unit
        short = prices.best_pattern - prices.worth - around[space]
        wasted = least_excess(prices.lightest, prices.worth, prices.slack) + np.maximum(short, 0)
        usable = (least_excess(lightest, question.weights, spare) <= spare) & (
            wasted <= prices.slack
        )
        if multipliers is not None:
            excess, allowed = excess_under(question, multipliers)
            usable &= excess <= allowed
        if np.array_equal(usable, question.weights >= 0):
            return question, prices
        question = question.keeping(usable)
