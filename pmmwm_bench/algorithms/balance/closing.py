"""The exact stages of `mp-balance`, which hold the table as a matrix and suit small ones."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...bounds.argument import Argument
from ...bounds.counting import lightest_companions, weight_floors
from ...bounds.dual_feasible import NO_FUNCTION, DualFeasibleFunction, priced
from ...bounds.question import Decision, Question, SearchStatus
from ...bounds.reduced_cost_fixing import Reduced, fix_by_reduced_costs, work_to_fix
from ...exact.branch_and_bound import branch_and_bound
from ...exact.diving import dive
from ...exact.gilmore_gomory import TOLERANCE, GilmoreGomoryLp
from ...exact.pattern_mip import solve_pattern_mip
from ...kernels.arrays import Ints
from ...problem.scaling import NO_EDGE
from ...problem.solution import Solution
from ..incumbent import Incumbent

# The budgets are for one target, in a round of scale 1.
_PASSES_PER_STAGE = 6
"""A stage is worth starting only if it can afford so many passes of reduced-cost fixing."""
_FINEST_BISECTION = 1e-5
"""The bound's bisection ends when its interval is this share of the bound."""
_LP_ITERATIONS = 40_000
_DIVE_ITERATIONS = 40_000
_SEARCH_OPERATIONS = 30_000_000
_TINY_ROWS = 14
"""On so few rows, branch and bound is left to finish."""
_MIP_VARIABLES = 1500
_MIP_CHECKS = 100
_OPEN_TARGETS = 3
"""A round ends when so many targets have been left unsettled."""
_NO_LIMIT = 2**60


class Closer:
    """Closes the gap by deciding one target after another.

    It works in the instance's common step: a target of t stands for a load of t steps.
    """

    def __init__(self, best: Incumbent) -> None:
        instance = best.instance
        self._instance = instance
        self._best = best
        self._stop = best.stop
        self._step = instance.step
        self._companions = lightest_companions(instance, weight_floors(instance)) // instance.step
        self._lp: GilmoreGomoryLp | None = None
        self._lp_fits = _NO_LIMIT
        """The least target that the linear program could not rule out."""
        self._dived: set[int] = set()
        self._rng = np.random.default_rng(best.context.seed)
        self._uses_patterns = True

    def is_affordable(self) -> bool:
        passes = _PASSES_PER_STAGE * work_to_fix(self._instance.storage.shape)
        return passes <= self._stop.meter.left

    @cached_property
    def _has_one_matching(self) -> bool:
        return np.count_nonzero(self._instance.storage.weight >= 0) == self._instance.n

    @cached_property
    def _weights(self) -> Ints:
        if self._has_one_matching:
            # As for a list of jobs. In equal columns, the searches see which jobs are equal.
            lengths = self._best.row_weight // self._step
            return np.repeat(lengths[:, None], self._instance.columns, axis=1)
        return self._instance.weights.astype(np.int64) // self._step

    @property
    def _function(self) -> DualFeasibleFunction:
        """Return the function that proved the bound.

        Just above it, its prices rule most edges out.
        """
        return self._best.argument.function or NO_FUNCTION

    def question(self, target: int) -> Question:
        """Ask whether a solution meets the target.

        An edge must leave room for the lightest rows that the other parts cannot hold.
        """
        instance = self._instance
        weights = np.where(self._weights > target - self._companions, NO_EDGE, self._weights)
        return Question(weights, instance.parts, instance.room, target, instance.fixed)

    def offer(self, solution: Solution) -> None:
        matching = self._best.solution.matching if self._has_one_matching else solution.matching
        self._best.offer(matching, solution.partition)

    def raise_the_bound(self) -> None:
        """Bisect for the least target that the linear program over edges cannot rule out."""
        best = self._best
        target = best.bound // self._step
        while self._uses_patterns and best.can_go_on():
            low = best.bound // self._step
            high = min(best.objective // self._step, self._lp_fits)
            if high - low <= _FINEST_BISECTION * low:
                return
            target = target if self._lp is None else (low + high) // 2
            question = self.question(target)
            self._lp = GilmoreGomoryLp(question, self._lp)
            finished = self._lp.solve(self._stop, _NO_LIMIT, enough=question.parts)
            prices = priced(question, self._lp.function)
            self._stop.spend(work_to_fix(question.weights.shape) / 2)
            if prices is None or prices.spare_worth < 0:
                cutoff = (target - self._companions) * self._step
                lightest = prices.lightest if prices else None
                bound = (target + 1) * self._step
                best.raise_bound(Argument(bound, "steps", cutoff, lightest, self._lp.function))
            elif finished or not self._stop.due():
                self._lp_fits = target

    def settle(self, scale: float) -> None:
        """Decide targets in growing strides up from the bound, where the optimum mostly is.

        A new solution is often the best, so the next question is whether any is better still. If
        one is, the strides go on, halving what is left.
        """
        best = self._best
        lowest = best.bound // self._step  # every target below it was tried in this round
        stride = max(best.gap // self._step // 16, 1)
        left_open = 0
        is_confirming = False  # whether the next target is one step below the best solution
        while best.can_go_on() and left_open < _OPEN_TARGETS:
            highest = best.objective // self._step - 1
            if lowest > highest:
                return
            target = highest if is_confirming else min(lowest + stride - 1, highest)
            decision = self._settle_one(target, scale)
            if best.objective <= target * self._step:
                # Confirming is in vain while a lower target is open.
                is_confirming = left_open == 0 and not is_confirming
                stride = max((best.objective // self._step - lowest) // 2, 1)
            else:
                left_open += decision is not SearchStatus.INFEASIBLE
                is_confirming = False
                lowest = target + 1
                stride *= 2

    def _settle_one(self, target: int, scale: float) -> Decision:
        self._best.stage += 1
        decision = self._decide(target, scale)
        if isinstance(decision, Solution):
            self.offer(decision)
        elif decision is SearchStatus.INFEASIBLE:
            self._best.rule_out(target * self._step)
        return decision

    def _decide(self, target: int, scale: float) -> Decision:
        """Try four methods in turn, each only if those before it left the target open.

        1. Reduced-cost fixing by the bound's function, and a short branch and bound.
        2. The same by this target's own linear program, and a longer branch and bound.
        3. A dive, which finds solutions but proves nothing.
        4. An integer program, if few variables are left.
        """
        stop = self._stop
        operations = int(scale * _SEARCH_OPERATIONS)
        is_tiny = self._instance.n <= _TINY_ROWS
        reduced = fix_by_reduced_costs(
            self.question(target), self._function, stop, self._best.multipliers
        )
        if reduced is None:
            return SearchStatus.INFEASIBLE
        decision = branch_and_bound(reduced, operations if is_tiny else operations // 10, stop)
        if decision is not SearchStatus.UNKNOWN or stop.due():
            return decision

        reduced = self._fix_by_patterns(reduced.question, scale) if self._uses_patterns else reduced
        if reduced is None:
            return SearchStatus.INFEASIBLE
        decision = branch_and_bound(reduced, _NO_LIMIT if is_tiny else operations, stop)
        if decision is not SearchStatus.UNKNOWN or stop.due():
            return decision

        return self._last_resort(reduced, scale)

    def _last_resort(self, reduced: Reduced, scale: float) -> Decision:
        """Run a dive and the integer program over patterns, which share the work that is left."""
        stop = self._stop
        # A dive mostly succeeds at once or never, so the second time round it goes last.
        methods = [self._dive, self._patterns_program]
        first, second = methods[::-1] if reduced.question.target in self._dived else methods
        with stop.at_most(stop.meter.left / 2):
            decision = first(reduced, scale)
        if decision is not SearchStatus.UNKNOWN or stop.due():
            return decision
        return second(reduced, scale)

    def _dive(self, reduced: Reduced, scale: float) -> Decision:
        assert self._lp is not None
        self._dived.add(reduced.question.target)
        iterations = int(scale * _DIVE_ITERATIONS)
        return dive(self._lp, iterations, self._rng, self._stop) or SearchStatus.UNKNOWN

    def _patterns_program(self, reduced: Reduced, scale: float) -> Decision:
        variables = int(scale * _MIP_VARIABLES)
        return solve_pattern_mip(reduced, variables, int(scale * _MIP_CHECKS), self._stop)

    def _fix_by_patterns(self, question: Question, scale: float) -> Reduced | None:
        lp = self._lp = GilmoreGomoryLp(replace(question, fixed=None), self._lp, fine=scale > 1)
        lp.solve(self._stop, int(scale * _LP_ITERATIONS))
        reduced = fix_by_reduced_costs(question, lp.function, self._stop)
        # If counting rows alone fills the parts, every weight is priced alike, which says nothing.
        is_telling = lp.value > self._instance.n / self._instance.room + TOLERANCE
        if is_telling or reduced is None:
            return reduced
        return fix_by_reduced_costs(reduced.question, self._function, self._stop)
