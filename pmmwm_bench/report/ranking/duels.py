"""Which algorithm is best, as far as paired tests can tell. Their unit is an instance."""

import math
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import pandas as pd

from ...algorithms.names import split_name
from .quality import COUNTS, timed_alike

LEVEL = 0.05
"""The chance that any of a table's tests finds a difference where there is none."""
_LEAST_SHOWN = 0.0001


class Duel(NamedTuple):
    """The score of one algorithm against another. A failed run loses to any other."""

    wins: int
    losses: int
    p: float
    """The p-value of the two-sided sign test, with Holm's correction for all pairs."""

    @property
    def is_won(self) -> bool:
        return self.wins > self.losses and self.p < LEVEL

    @property
    def shown_p(self) -> str:
        return f"{self.p:.2g}" if self.p >= _LEAST_SHOWN else f"<{_LEAST_SHOWN}"


class Ranking(NamedTuple):
    summary: pd.DataFrame
    """A line for each algorithm, by rising mean gap. `timed` counts the instances of `seconds`."""
    duels: dict[tuple[str, str], Duel]
    instances: int

    @property
    def names(self) -> list[str]:
        return list(self.summary.index)

    @property
    def front(self) -> list[str]:
        """List those that no other beats, and those that none of these beats. One alone leads."""

        def beaten(name: str, by: list[str]) -> bool:
            return any(self.duels[other, name].is_won for other in by if other != name)

        unbeaten = [name for name in self.names if not beaten(name, self.names)]
        return [name for name in self.names if not beaten(name, unbeaten)]

    @property
    def is_a_tie(self) -> bool:
        """Tell whether the front is level although the tests could have told it apart.

        They could not if even a win on every instance is too little, or if a difference is hidden
        only by the correction for the number of pairs.
        """
        has_enough = math.comb(len(self.names), 2) * sign_test(self.instances, 0) < LEVEL
        duels = (self.duels[pair] for pair in combinations(self.front, 2))
        return has_enough and all(sign_test(duel.wins, duel.losses) >= LEVEL for duel in duels)

    def differ(self, first: str, second: str) -> bool:
        return first != second and any(self.duels[first, second][:2])

    @property
    def says_something(self) -> bool:
        """Tell whether it is more than a ranking of two algorithms that always agree."""
        return len(self.names) != 2 or self.differ(*self.names)

    def pair_to_plot(self, entrants: set[str]) -> tuple[str, str] | None:
        """Choose the best entrant, or else the best of all, and the best that differs from it."""
        firsts = [name for name in self.names if name in entrants] or self.names
        # Another algorithm is a more telling rival than another setting of the same one.
        labels = {split_name(name).label for name in firsts[:1]}
        rivals = sorted(self.names, key=lambda name: split_name(name).label in labels)
        pairs = product(firsts[:1], rivals)
        return next((pair for pair in pairs if self.differ(*pair)), None)


def sign_test(wins: int, losses: int) -> float:
    """Return the chance of a split at least this uneven, if both were as likely to win."""
    count = wins + losses
    ways = math.lgamma(count + 1) - count * math.log(2)
    terms = (
        math.exp(ways - math.lgamma(fewer + 1) - math.lgamma(count - fewer + 1))
        for fewer in range(min(wins, losses) + 1)
    )
    return min(2 * sum(terms), 1.0)


def holm(chances: Sequence[float]) -> list[float]:
    """Correct p-values by Holm's step-down method (Scandinavian Journal of Statistics, 1979).

    The k-th smallest is multiplied by how many are left, and is never below an earlier one.
    """
    corrected = list(chances)
    largest = 0.0
    for rank, at in enumerate(sorted(range(len(chances)), key=chances.__getitem__)):
        largest = max(largest, min((len(chances) - rank) * chances[at], 1.0))
        corrected[at] = largest
    return corrected


def rank(shared: pd.DataFrame) -> Ranking:
    """Rank the algorithms, from a line for each instance and algorithm (`quality.by_instance`)."""
    by_algorithm = shared.groupby("algorithm")
    summary = by_algorithm[["gap", "optimal", "proven"]].mean()
    summary = summary.join(by_algorithm[["runs", *COUNTS]].sum())
    timed = timed_alike(shared).groupby("algorithm")
    summary["seconds"] = timed["seconds"].mean()
    summary["timed"] = timed.size().reindex(summary.index, fill_value=0)
    gaps = shared.pivot(index="instance", columns="algorithm", values="gap")
    pairs = list(combinations(gaps.columns, 2))
    # Means of equal gaps over different numbers of seeds may differ in their last bit.
    ahead = {(a, b): int((gaps[a] < gaps[b] * (1 - 1e-12)).sum()) for a in gaps for b in gaps}
    chances = holm([sign_test(ahead[a, b], ahead[b, a]) for a, b in pairs])
    duels = {
        (a, b): Duel(ahead[a, b], ahead[b, a], p)
        for pair, p in zip(pairs, chances, strict=True)
        for a, b in (pair, pair[::-1])
    }
    return Ranking(summary.sort_values(["gap", "seconds"]), duels, len(gaps))
