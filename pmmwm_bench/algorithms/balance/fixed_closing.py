"""What the exact stages do differently when some rows are fixed to parts."""

import numpy as np

from ...bounds.lagrangian import excess_under
from ...bounds.question import Decision, SearchStatus
from ...bounds.reduced_cost_fixing import Reduced, work_to_fix
from ...exact.compact_mip import solve_compact_mip
from ...problem.fixed import FREE_ROW
from ...problem.solution import Solution
from ..incumbent import Incumbent
from .closing import Closer

# The budgets are for one target, in a round of scale 1.
_FEW_ROWS_PER_PART = 4
"""Patterns know nothing of fixed rows, and with more rows per part they add little."""
_PROGRAM_VARIABLES = 250
_PROGRAM_CHECKS = 30
_CORE_EDGES = 2.0
"""The core has this many edges for each row, times the root of the scale."""
_MOST_CORE_EDGES = 1500
_CORE_TRIES = 12


class FixedRowsCloser(Closer):
    """The parts now differ, so the paper's compact program takes the place of the patterns."""

    def __init__(self, best: Incumbent) -> None:
        super().__init__(best)
        self._uses_patterns = best.instance.n <= _FEW_ROWS_PER_PART * best.instance.parts

    def settle(self, scale: float) -> None:
        self._improve_on_a_core(scale)
        super().settle(scale)

    def _last_resort(self, reduced: Reduced, scale: float) -> Decision:
        question = reduced.question
        choices = np.where(question.fixed == FREE_ROW, question.parts, 1)
        if (question.weights >= 0).sum(axis=1) @ choices > scale * _PROGRAM_VARIABLES:
            return SearchStatus.UNKNOWN
        return solve_compact_mip(question, int(scale * _PROGRAM_CHECKS), self._stop)

    def _improve_on_a_core(self, scale: float) -> None:
        """Solve the paper's program on the few edges that the multipliers like best."""
        best = self._best
        rows = np.arange(self._instance.n)
        size = int(_CORE_EDGES * scale**0.5 * len(rows))
        if size > scale * _MOST_CORE_EDGES:
            return
        for _ in range(_CORE_TRIES):
            if best.multipliers is None or not best.can_go_on():
                return
            before = best.objective
            question = self.question(before // self._step - 1)
            excess, _ = excess_under(question, best.multipliers)
            self._stop.spend(work_to_fix(excess.shape))
            core = np.zeros(excess.shape, bool)
            core.flat[np.argsort(excess, axis=None, kind="stable")[:size]] = True
            core[rows, best.solution.matching] = True
            checks = int(scale * _PROGRAM_CHECKS)
            answer = solve_compact_mip(question.keeping(core), checks, self._stop)
            if isinstance(answer, Solution):
                self.offer(answer)  # its "impossible" would be about the core alone
            if best.objective == before:
                return
