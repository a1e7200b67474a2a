"""Which algorithm is best, as far as paired tests can tell. Their unit is an instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...algorithms.names import split_name
from ..scores import Scores

LEVEL = 0.05
"""The chance that any of a table's tests finds a difference where there is none."""
_LEAST_SHOWN = 0.0001
_LAST_BIT = 1e-12
"""Means of equal gaps over different numbers of seeds may differ by this share."""


class Duel(NamedTuple):
    """The score of one algorithm against another. A failed run loses to any other."""

    wins: int
    ties: int
    losses: int
    p: float
    """The p-value of the two-sided sign test, with Holm's correction for all pairs."""

    @property
    def shown_p(self) -> str:
        return f"{self.p:.2g}" if self.p >= _LEAST_SHOWN else f"<{_LEAST_SHOWN}"


class Standing(NamedTuple):
    """One contestant's means over the instances."""

    name: str
    gap: float
    median_gap: float
    optimal: float
    proven: float
    seconds: float


@dataclass
class Ranking:
    scores: Scores

    @property
    def instances(self) -> int:
        return len(self.scores.comparison.instances)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        """Return them by rising mean gap, and equal ones by rising time."""
        scores = self.scores
        gaps = scores.gap.mean(axis=1), np.median(scores.gap, axis=1)
        shares = scores.optimal.mean(axis=1), scores.proven.mean(axis=1)
        standings = sorted(map(Standing, scores.names, *gaps, *shares, scores.mean_seconds()))
        standings.sort(
            key=lambda one: (one.gap, math.inf if math.isnan(one.seconds) else one.seconds)
        )
        return {standing.name: standing for standing in standings}

    @cached_property
    def names(self) -> list[str]:
        return list(self.standings)

    @cached_property
    def _places(self) -> dict[str, int]:
        """Return each name's line in the arrays."""
        return {name: at for at, name in enumerate(self.scores.names)}

    @cached_property
    def _wins(self) -> np.ndarray:
        """Count the instances on which each line's algorithm beats each column's."""
        to_beat = self.scores.gap * (1 - _LAST_BIT)
        return np.array([np.count_nonzero(gaps < to_beat, axis=1) for gaps in self.scores.gap])

    @cached_property
    def _p_values(self) -> np.ndarray:
        pairs = np.triu_indices(len(self._wins), 1)
        p_values = np.ones(self._wins.shape)
        p_values[pairs] = holm(sign_test(self._wins[pairs], self._wins.T[pairs]))
        return np.minimum(p_values, p_values.T)

    def duel(self, first: str, second: str) -> Duel:
        pair = self._places[first], self._places[second]
        wins = int(self._wins[pair])
        losses = int(self._wins.T[pair])
        return Duel(wins, self.instances - wins - losses, losses, float(self._p_values[pair]))

    @cached_property
    def front(self) -> list[str]:
        """List those that no other beats, and those that none of these beats. One alone leads."""
        beats = (self._wins > self._wins.T) & (self._p_values < LEVEL)
        is_behind = np.asarray(beats[~beats.any(axis=0)].any(axis=0))
        return [name for name in self.names if not is_behind[self._places[name]]]

    @property
    def is_a_tie(self) -> bool:
        """Tell whether the front is level although the tests could have told it apart.

        They could not if even a win on every instance is too little, or if a difference is hidden
        only by the correction for the number of pairs.
        """
        has_enough = math.comb(len(self.names), 2) * sign_test(self.instances, 0) < LEVEL
        front = [self._places[name] for name in self.front]
        wins = self._wins[np.ix_(front, front)]
        return bool(has_enough and (sign_test(wins, wins.T) >= LEVEL).all())

    def differ(self, first: str, second: str) -> bool:
        return self.duel(first, second).ties < self.instances

    @property
    def is_two_that_always_agree(self) -> bool:
        return len(self.names) == 2 and not self.differ(*self.names)

    def pair_to_plot(self, entrants: set[str]) -> tuple[str, str] | None:
        """Choose the best entrant, or else the best of all, and the best that differs from it."""
        first = next((name for name in self.names if name in entrants), self.names[0])
        # Another algorithm is a more telling rival than another setting of the same one.
        label = split_name(first).label
        rivals = sorted(self.names, key=lambda name: split_name(name).label == label)
        return next(((first, rival) for rival in rivals if self.differ(first, rival)), None)


def sign_test(wins: ArrayLike, losses: ArrayLike) -> np.ndarray:
    """Return the p-values of the exact two-sided sign test, which leaves ties out.

    Each is the chance of this split or a more uneven one, if both were as likely to win.
    """
    counts = np.asarray(np.add(wins, losses))
    fewer = np.asarray(np.minimum(wins, losses))
    log_factorials = np.append(0, np.cumsum(np.log(np.arange(1, counts.max(initial=0) + 1))))
    p_values = np.ones(counts.shape)
    for count in np.unique(counts):
        upto = log_factorials[: count + 1]
        binomial = np.exp(upto[-1] - upto - upto[::-1] - count * math.log(2))
        of_count = counts == count
        p_values[of_count] = 2 * np.cumsum(binomial)[fewer[of_count]]
    return np.minimum(p_values, 1.0)


def holm(p_values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Correct p-values by Holm's step-down method (Scandinavian Journal of Statistics, 1979).

    The k-th smallest is multiplied by how many are left, and is never below an earlier one.
    """
    order = np.argsort(p_values)
    multiplied = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(multiplied), 1.0)
    return corrected
