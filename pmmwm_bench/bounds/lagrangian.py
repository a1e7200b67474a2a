"""Lagrangian relaxation for fixed rows: multiply each part's costs, and match again.

The largest load is at least any weighted mean of the loads, and that is at least the lightest
matching under the multipliers, divided by their sum. A free row counts with the least multiplier.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..matching.lightest import Lightest, lightest_matching, lightest_of
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from ..problem.scaling import weight_limit
from ..problem.storage import Dense, Storage
from ..stop import OutOfTime, Stop
from .exact_reduced_costs import exact_reduced_costs
from .question import Question

_LARGEST = 4096
"""The multipliers are whole numbers up to this."""
_FIRST_RATE = 1.0
"""A part that is 10% above the mean has its multiplier raised by 10% times this."""
_PATIENCE = 6
"""After so many rounds without a better bound, the rate is multiplied by `_SLOWING`."""
_SLOWING = 0.6
_LEAST_RATE = 1e-3
_MOST_SPARE = 2**60  # more than any matching weighs


class Round(NamedTuple):
    multipliers: Ints
    unit: int
    """Weights are divided by this and rounded down, so that their multiples fit 64 bits."""
    storage: Storage
    """The multiplied weights."""
    lightest: Lightest
    row_weight: Ints
    """The weight of each row's edge in that matching, before it is multiplied."""

    @property
    def mean_load(self) -> float:
        return self.unit * self.lightest.total / int(self.multipliers.sum())


def _unit(heaviest: int, rows: int) -> int:
    return heaviest * _LARGEST // weight_limit(rows) + 1


def _by_row(multipliers: Ints, part_of: Ints) -> Ints:
    return np.where(part_of == FREE_ROW, multipliers.min(), multipliers[part_of])


def lagrangian_rounds(instance: Instance, part_of: Ints, stop: Stop) -> Iterator[Round]:
    """Yield matchings under ever better multipliers, by the exponentiated subgradient method.

    The first is completed whatever the time.
    """
    unit = _unit(instance.max_weight, instance.n)
    placed = part_of != FREE_ROW
    heaviest = instance.max_weight // unit * _LARGEST
    logs = np.zeros(instance.parts)
    rate = _FIRST_RATE
    best = -1.0
    stale = 0
    while rate > _LEAST_RATE:
        multipliers = np.rint(_LARGEST * np.exp(logs - logs.max())).astype(np.int64)
        storage = instance.storage.times(_by_row(multipliers, part_of), unit)
        try:
            lightest = lightest_of(storage, heaviest, stop if best >= 0 else Stop(), matchable=True)
        except OutOfTime:
            return
        assert lightest is not None, "an instance always has a matching"
        row_weight = instance.storage.of(lightest.matching)
        found = Round(multipliers, unit, storage, lightest, row_weight)
        yield found
        stale = 0 if found.mean_load > best else stale + 1
        best = max(best, found.mean_load)
        if stale == _PATIENCE:
            rate = rate * _SLOWING
            stale = 0
        loads = np.bincount(part_of[placed], row_weight[placed], instance.parts)
        loads = _topped_up(loads, float(row_weight[~placed].sum()))
        if stop.due() or loads.min() == loads.max():
            return
        logs += rate * np.clip(loads / max(found.mean_load, loads.mean()) - 1, -1, 1)
        logs = np.maximum(logs - logs.max(), -np.log(4 * _LARGEST))


def _topped_up(loads: np.ndarray, free_weight: float) -> np.ndarray:
    """Return the loads if the free rows could be poured into the lightest parts."""
    levels = (np.cumsum(np.sort(loads)) + free_weight) / np.arange(1, len(loads) + 1)
    return np.maximum(loads, levels.min())


def excess_under(question: Question, multipliers: Ints) -> tuple[Ints, int]:
    """Return what each edge adds to the lightest multiplied matching, and the target's slack."""
    assert question.fixed is not None
    unit = _unit(int(question.weights.max()), len(question.weights))
    weights = Dense(question.weights).times(_by_row(multipliers, question.fixed), unit).weight
    lightest = lightest_matching(weights)
    spare = int(multipliers.sum()) * (question.target // unit) - lightest.total if lightest else -1
    if lightest is None or spare < 0:
        return np.zeros(weights.shape, np.int64), -1
    spare = min(spare, _MOST_SPARE)
    return exact_reduced_costs(lightest, weights, spare), spare
