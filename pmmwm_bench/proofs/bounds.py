"""A lower bound on the objective, and the matching that comes closest to attaining it."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import Ints
from ..matching.matcher import Matcher
from ..problem.instance import Instance
from ..problem.scaling import NO_EDGE
from ..stop import Stop


class Relaxation(NamedTuple):
    bound: int
    matching: Ints
    lightest: Matcher
    """Holds a minimum-weight matching of the whole graph, and its labels."""


def relax(instance: Instance, stop: Stop) -> Relaxation:
    """Bound the objective from below. Past the deadline the bound is weaker, but still valid.

    A solution whose heaviest edge weighs t has a load of at least t plus the lightest rows that
    must share that edge's part, and one of at least 1/m of the lightest matching with no edge
    above t. The first rises with t and the second falls, so bisection finds where they cross.
    This is never below the minimum matching weight ÷ m, nor below the bottleneck value.
    """
    weights, rows = instance.weights, np.arange(instance.n)
    floors = _weight_floors(instance)
    company = int(floors[: max(_fewest_rows(instance, 1) - 1, 0)].sum())

    def even_share(matching: Ints) -> int:
        return _round_up(instance, int(weights[rows, matching].sum()), instance.parts)

    lightest = Matcher(weights, instance.max_weight, ties="first-found")
    lightest.match()
    matching = lightest.column_of.copy()
    bound = max(even_share(matching), _counting_bound(instance, floors))
    heaviest = int(weights[rows, matching].max())
    if heaviest + company <= bound:
        return Relaxation(bound, matching, lightest)

    # Invariant: no solution is below `bound`, and the relaxation has one of value `reached`.
    reached = heaviest + company
    cutoffs = np.unique(weights[(weights > bound - company) & (weights <= heaviest)])
    cutoffs = np.concatenate(([bound - company], cutoffs))
    low, high = 0, len(cutoffs) - 1
    middle = 0  # the lowest cutoff goes first: it often settles the matter
    while low < high and not stop.due():
        cutoff, above = int(cutoffs[middle]), int(cutoffs[middle + 1]) + company
        light = Matcher(np.where(weights > cutoff, NO_EDGE, weights), cutoff, ties="first-found")
        share = even_share(light.column_of) if light.match() else above
        bound = max(bound, min(share, above))
        if share < above and max(share, cutoff + company) <= reached:
            matching, reached = light.column_of, max(share, cutoff + company)
        if share < above:
            high = middle
        else:
            low = middle + 1
        middle = (low + high) // 2
    return Relaxation(bound, matching, lightest)


def _round_up(instance: Instance, total: int, parts: int) -> int:
    """total ÷ parts, up to the next load that the weights can add up to."""
    return -(-total // (parts * instance.step)) * instance.step


def _fewest_rows(instance: Instance, parts: int) -> int:
    """How many rows any `parts` parts must hold, because the others are full."""
    return instance.n - (instance.parts - parts) * instance.room


def _weight_floors(instance: Instance) -> Ints:
    """Ascending; in every matching, the k-th lightest edge weighs at least the k-th of these."""
    unsigned = instance.weights.view(f"u{instance.weights.itemsize}")  # NO_EDGE is now the largest
    by_row, by_column = np.sort(unsigned.min(axis=1)), np.sort(unsigned.min(axis=0))
    return np.maximum(by_row, by_column[: instance.n]).astype(np.int64)


def _counting_bound(instance: Instance, floors: Ints) -> int:
    """What the heaviest rows force, however they are spread."""
    n, parts = instance.n, instance.parts
    lightest = [0, *np.cumsum(floors).tolist()]  # the total of the k lightest
    # Some part holds k + 1 of the k × m + 1 heaviest rows.
    crowded = max(
        lightest[n - k * parts + k] - lightest[n - k * parts - 1]
        for k in range((n - 1) // parts + 1)
    )
    # The k heaviest rows lie within k parts, which the capacity fills up with other rows.
    filled = max(
        _round_up(
            instance,
            lightest[n] - lightest[n - k] + lightest[max(_fewest_rows(instance, k) - k, 0)],
            k,
        )
        for k in range(1, parts + 1)
    )
    return max(crowded, filled)
