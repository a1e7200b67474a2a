"""Reduced-cost fixing: taking out the edges that no solution within a target can use."""

from typing import NamedTuple

import numpy as np

from .. import work
from ..kernels.arrays import Ints
from ..stop import Stop
from .dual_feasible import DualFeasibleFunction, Prices, priced
from .exact_reduced_costs import MOST_ROWS, exact_reduced_costs
from .lagrangian import excess_under
from .question import Question


class Reduced(NamedTuple):
    """A question without its useless edges, and the prices of those that are left."""

    question: Question
    prices: Prices


def work_to_fix(shape: tuple[int, ...]) -> float:
    """Return what one pass costs: two matchings, and the shortest paths from each."""
    rows, columns = shape
    per_cell = work.PER_FIXED_CELL + work.PER_FIXED_CELL_AND_ROW * min(rows, MOST_ROWS)
    return work.PER_FIXING + rows * columns * per_cell


def fix_by_reduced_costs(
    question: Question, function: DualFeasibleFunction, stop: Stop, multipliers: Ints | None = None
) -> Reduced | None:
    """Take out the edges that waste more weight, or more worth, than there is to spare.

    A solution within the target weighs at most parts × target, and is worth at most parts × the
    best pattern. So it has no edge whose cheapest matching weighs more, or is worth more.

    Returns None if that shows the target to be impossible. At the deadline, more edges may be left.
    """
    while True:
        lightest = question.lightest
        prices = priced(question, function)
        stop.spend(work_to_fix(question.weights.shape))
        if lightest is None or prices is None:
            return None
        spare_weight = question.parts * question.target - lightest.total
        if min(spare_weight, prices.spare_worth) < 0:
            return None
        if stop.due():
            return Reduced(question, prices)
        stop.spend(work.PER_PRICED_LEVEL * prices.best.size * len(function.levels))
        usable = exact_reduced_costs(lightest, question.weights, spare_weight) <= spare_weight
        usable &= _wasted_worth(question, prices) <= prices.spare_worth
        if multipliers is not None:
            excess, allowed = excess_under(question, multipliers)
            usable &= excess <= allowed
        if np.array_equal(usable, question.weights >= 0):
            return Reduced(question, prices)
        question = question.keeping(usable)


def _wasted_worth(question: Question, prices: Prices) -> Ints:
    """Return what each edge adds to the lightest matching, and takes from the best pattern."""
    best_companions = prices.best[min(question.room, len(prices.best)) - 1]
    space = (question.target - np.maximum(question.weights, 0)) // prices.function.unit
    shortfall = prices.best_pattern - prices.worth - best_companions[space]
    added = exact_reduced_costs(prices.lightest, prices.worth, prices.spare_worth)
    return added + np.maximum(shortfall, 0)
