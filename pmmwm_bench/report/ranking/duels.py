"""Which algorithm is best, as far as paired tests can tell. Their unit is an instance."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...algorithms.names import AlgorithmName
from ..intervals import Estimate, mean_of
from ..scores import Scores
from .signed_rank import FEWEST_DIFFERENCES, holm, least_p, signed_rank_test

LEVEL = 0.05
"""The chance that any of a table's tests finds a difference where there is none."""
LEADING = 10
"""So many algorithms are tested against all the others, and stand in the table of pairs."""
_LEAST_SHOWN = 0.0001
_DECIMALS = 12
"""Means of equal gaps over different numbers of seeds may differ beyond this many."""


class Duel(NamedTuple):
    """The score of one algorithm against another. A failed run loses to any other."""

    wins: int
    ties: int
    losses: int
    p: float
    """That of Wilcoxon's two-sided signed-rank test, with Holm's correction for all pairs."""

    @property
    def can_be_tested(self) -> bool:
        return self.wins + self.losses >= FEWEST_DIFFERENCES

    @property
    def shown_p(self) -> str:
        if not self.can_be_tested:
            return "too few" if self.wins or self.losses else "all tied"
        return f"{self.p:.2g}" if self.p >= _LEAST_SHOWN else f"<{_LEAST_SHOWN}"


class _Tests(NamedTuple):
    """Each array has a line and a column for each algorithm."""

    raw_p: np.ndarray
    corrected_p: np.ndarray
    is_better: np.ndarray
    """Whether the line's algorithm has the larger sum of ranks on its side."""


class Standing(NamedTuple):
    """One contestant's means over the instances."""

    name: AlgorithmName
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
    def standings(self) -> dict[AlgorithmName, Standing]:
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
    def names(self) -> list[AlgorithmName]:
        return list(self.standings)

    @cached_property
    def by_need(self) -> list[AlgorithmName]:
        """Return the names in the order in which they get the room of a figure or a table.

        What was run here comes before what was published. Then each algorithm's best setting comes
        before any second best, and an entrant before ours.
        """
        turns: Counter[tuple[str, bool]] = Counter()
        order = {}
        for name in self.names:
            order[name] = name.is_published, turns[name.label, name.is_published], name.is_ours
            turns[name.label, name.is_published] += 1
        return sorted(order, key=order.__getitem__)

    def leading(self, count: int) -> list[AlgorithmName]:
        """Return the names for which there is room, by rank."""
        chosen = set(self.by_need[:count])
        return [name for name in self.names if name in chosen]

    @cached_property
    def _places(self) -> dict[AlgorithmName, int]:
        """Return each name's line in the arrays."""
        return {name: at for at, name in enumerate(self.scores.names)}

    def _differences(self, first: int, others: int | list[int]) -> np.ndarray:
        return np.round(self.scores.gap[first] - self.scores.gap[others], _DECIMALS)

    @cached_property
    def _tests(self) -> _Tests:
        """Test each leading algorithm against all others.

        Among hundreds of settings the other pairs are too many to test. They count with p = 1,
        which can only make the correction stricter.
        """
        count = len(self.names)
        leaders = {self._places[name] for name in (*self.names[:LEADING], *self.leading(LEADING))}
        tested = range(count) if count <= 2 * LEADING else sorted(leaders)
        raw_p = np.ones((count, count))
        balance = np.zeros((count, count))
        others = list(range(count))
        for first in tested:
            others.remove(first)
            if others:
                p, rank_sums = signed_rank_test(self._differences(first, others))
                raw_p[first, others] = raw_p[others, first] = p
                balance[first, others] = rank_sums
                balance[others, first] = -rank_sums
        pairs = np.triu_indices(count, 1)
        corrected = np.ones((count, count))
        corrected[pairs] = holm(raw_p[pairs])
        return _Tests(raw_p, np.minimum(corrected, corrected.T), balance < 0)

    def duel(self, first: AlgorithmName, second: AlgorithmName) -> Duel:
        pair = self._places[first], self._places[second]
        differences = self._differences(*pair)
        wins = int(np.count_nonzero(differences < 0))
        losses = int(np.count_nonzero(differences > 0))
        p = float(self._tests.corrected_p[pair])
        return Duel(wins, self.instances - wins - losses, losses, p)

    def mean_difference(self, first: AlgorithmName, second: AlgorithmName) -> Estimate:
        """Return the first's gap less the second's, in percentage points."""
        return mean_of(self._differences(self._places[first], self._places[second]).tolist())

    @cached_property
    def front(self) -> list[AlgorithmName]:
        """List those that no other beats, and those that none of these beats. One alone leads."""
        beats = self._tests.is_better & (self._tests.corrected_p < LEVEL)
        is_behind = np.asarray(beats[~beats.any(axis=0)].any(axis=0))
        return [name for name in self.names if not is_behind[self._places[name]]]

    @property
    def is_a_tie(self) -> bool:
        """Tell whether the front is level although the tests could have told it apart.

        They could not if even a win on every instance is too little, or if a difference is hidden
        only by the correction for the number of pairs.
        """
        has_enough = math.comb(len(self.names), 2) * least_p(self.instances) < LEVEL
        front = [self._places[name] for name in self.front]
        return bool(has_enough and (self._tests.raw_p[np.ix_(front, front)] >= LEVEL).all())

    def differ(self, first: AlgorithmName, second: AlgorithmName) -> bool:
        return bool(self._differences(self._places[first], self._places[second]).any())

    @property
    def is_two_that_always_agree(self) -> bool:
        return len(self.names) == 2 and not self.differ(*self.names)

    def pair_to_plot(
        self, entrants: set[AlgorithmName]
    ) -> tuple[AlgorithmName, AlgorithmName] | None:
        """Choose the best entrant, or else the best of all, and the best that differs from it."""
        first = next((name for name in self.names if name in entrants), self.names[0])
        # Another algorithm is a more telling rival than another setting of the same one.
        label = first.label
        rivals = sorted(self.names, key=lambda name: name.label == label)
        return next(((first, rival) for rival in rivals if self.differ(first, rival)), None)
