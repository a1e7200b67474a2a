"""A stage of `mp-balance`: tabu searches from the best solution, each with other settings.

No one setting suits all tables, so each restart draws its own. The ranges were chosen on
`hard` and `frontier`, with their published seeds and the seeds 777 to 779.
"""

import math

import numpy as np

from ... import work
from ...kernels.arrays import Ints
from ...kernels.random import new_stream
from ...partition.moves import moves_in
from ...partition.tabu_search import Tactics, tabu_search
from ...problem.solution import WeightedSolution
from ...problem.storage import Storage
from ..incumbent import Incumbent
from .set_up import work_until_the_deadline

_COLUMNS_PER_ROW = 10
_ITERATIONS = 10_000
"""One search is one call of a kernel, which must be short for a time limit to be noticed."""
_PATIENCE = 2000
"""A search that finds nothing for so long does better to start again with other settings."""
_PARTNERS = 128
_ROWS = (2, 4, 16)
"""Few suit small parts. In large parts, the best move of a few rows is too often a poor one."""
_CHAINS = (0, 2)
"""Ejection chains are slow, but on a sparse table they may be the only way to change a column."""
_TENURES = (1, 8)
"""Only the few rows of overloaded parts can move, so a long tenure soon leaves no move."""
_TOTAL_SHARES = (0.01, 0.6)
_MOST_ROWS_TO_SHUFFLE = 300
"""On a larger table, one search is too short to make a good partition from a random one."""


class Improver:
    def __init__(self, best: Incumbent, column_label: Ints, guide: Storage | None = None) -> None:
        """The labels belong to the weights of `guide`, if those are not the instance's own."""
        self._best = best
        self._first = best.weighted
        self._moves = moves_in(best.instance, column_label, _COLUMNS_PER_ROW, guide)
        self._rng = np.random.default_rng(best.context.seed)
        self._stream = new_stream(best.context.seed)
        best.stop.spend(work.PER_RANKED_WEIGHT * best.instance.storage.weight.size)

    def improve(self, most_failures: float = math.inf) -> None:
        """Restart the search until the work is spent, or it has failed so many times in a row."""
        failures = 0
        while self._best.can_go_on() and failures < most_failures:
            before = self._best.objective
            self.search_once()
            failures = 0 if self._best.objective < before else failures + 1

    def search_once(self) -> None:
        best = self._best
        best.stage += 1
        tactics = self._draw_tactics()
        partners = tactics.partners * (1 - self._moves.pinned.mean())  # a fixed row tries none
        per_row = work.PER_TABU_PARTNER * partners + work.PER_TABU_SCAN * best.instance.n
        per_row += work.PER_TABU_ROW
        # A search cannot be interrupted, so on a huge table it is given only what the time allows.
        allowed = work_until_the_deadline(best.stop) / (tactics.rows * per_row)
        tactics = tactics._replace(iterations=int(min(tactics.iterations, 1 + allowed)))
        found, tried = tabu_search(self._moves, self._start(), tactics, best.bound, self._stream)
        best.stop.spend(tried * per_row)
        best.offer(found.column_of, found.part_of, found.row_weight)

    def _start(self) -> WeightedSolution:
        """Return the best solution, or if that is stuck, perhaps the first with shuffled parts."""
        best = self._best
        is_stuck = best.stage > best.best_stage + 1
        if not (best.instance.n <= _MOST_ROWS_TO_SHUFFLE and is_stuck and self._rng.integers(2)):
            return best.weighted
        part_of = self._first.part_of.copy()
        free = ~self._moves.pinned
        part_of[free] = self._rng.permutation(part_of[free])
        return self._first._replace(part_of=part_of)

    def _draw_tactics(self) -> Tactics:
        rng = self._rng
        # Near targets suit a solution that is already good, and far ones get a search unstuck.
        share_of_the_gap = rng.choice([0, rng.random() ** 2])
        return Tactics(
            iterations=_ITERATIONS,
            patience=_PATIENCE,
            rows=int(rng.choice(_ROWS)),
            partners=min(_PARTNERS, self._best.instance.n),
            chains=int(rng.choice(_CHAINS)),
            exchanges_parts=True,
            tenure=int(self._log_uniform(*_TENURES)),
            total_share=self._log_uniform(*_TOTAL_SHARES),
            aim=max(int(share_of_the_gap * self._best.gap), 1),
        )

    def _log_uniform(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())
