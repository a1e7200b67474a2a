"""The exact stages of `mp-balance`, which hold the table as a matrix and suit small ones."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..kernels.arrays import Ints
from ..problem.fixed import FREE_ROW
from ..problem.scaling import NO_EDGE
from ..proofs.argument import Argument
from ..proofs.counting import least_company, weight_floors
from ..proofs.dive import dive
from ..proofs.exhaustive import search
from ..proofs.multipliers import excess_under
from ..proofs.papers_program import solve_program
from ..proofs.pattern_lp import TOLERANCE, PatternLp
from ..proofs.pattern_mip import solve_patterns
from ..proofs.prices import NO_FUNCTION, Prices, StepFunction, narrowed, priced, work_to_narrow
from ..proofs.question import Finding, Plan, Question, Verdict
from .incumbent import Incumbent


@dataclass(frozen=True)
class ClosingTuning:
    """The budgets are for one target, in a round of scale 1."""

    passes_a_stage: int = 6
    """A stage is worth starting only if it can afford so many passes of reduced-cost fixing."""
    finest_bisection: float = 1e-5
    """The bound's bisection ends when its interval is this share of the bound."""
    lp_iterations: int = 40_000
    dive_iterations: int = 40_000
    many_digits: int = 20_000
    """From this target on, the linear program is slow and coarse."""
    search_steps: int = 30_000_000
    tiny_rows: int = 14
    """On so few rows, branch and bound is left to finish."""
    mip_variables: int = 1500
    mip_checks: int = 100
    program_variables: int = 250
    program_checks: int = 30
    """For the paper's program, which is slower."""
    few_rows_a_part: int = 4
    """With fixed rows, patterns are tried only up to this."""
    core_edges: float = 2.0
    """For each row, with fixed rows. It grows with the root of the scale."""
    core_tries: int = 12
    open_targets: int = 3
    """A round ends when so many targets have been left unsettled."""


_TUNING = ClosingTuning()
_NO_LIMIT = 2**60

Narrowed = tuple[Question, Prices]


class Closer:
    """Works in the instance's common step: a target of t stands for a load of t steps."""

    def __init__(self, best: Incumbent) -> None:
        instance = best.instance
        self._instance = instance
        self._best = best
        self._stop = best.stop
        self._step = instance.step
        self._company = least_company(instance, weight_floors(instance)) // instance.step
        self._lp: PatternLp | None = None
        self._lp_fits = _NO_LIMIT
        """The least target that the linear program could not rule out."""
        self._dived: set[int] = set()
        self._rng = np.random.default_rng(best.context.seed)
        # Patterns know nothing of fixed rows, and with many rows a part they add little.
        self._uses_patterns = (
            instance.fixed is None or instance.n <= _TUNING.few_rows_a_part * instance.parts
        )

    def is_affordable(self) -> bool:
        passes = _TUNING.passes_a_stage * work_to_narrow(self._instance.storage.shape)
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
    def _function(self) -> StepFunction:
        """What proved the bound. Just above it, its prices rule most edges out."""
        return self._best.argument.function or NO_FUNCTION

    def question(self, target: int) -> Question:
        """An edge must leave room for the lightest rows that the other parts cannot hold."""
        instance = self._instance
        weights = np.where(self._weights > target - self._company, NO_EDGE, self._weights)
        return Question(weights, instance.parts, instance.room, target, instance.fixed)

    def offer(self, plan: Plan) -> None:
        matching = self._best.plan.matching if self._has_one_matching else plan.matching
        self._best.offer(matching, plan.partition)

    def raise_the_bound(self) -> None:
        """Bisect for the least target that the linear program over edges cannot rule out."""
        best = self._best
        self._glance()
        target = best.bound // self._step
        while self._uses_patterns and best.going():
            low = best.bound // self._step
            high = min(best.objective // self._step, self._lp_fits)
            if high - low <= _TUNING.finest_bisection * low:
                return
            target = target if self._lp is None else (low + high) // 2
            question = self.question(target)
            self._lp = PatternLp(question, self._lp)
            finished = self._lp.solve(self._stop, _NO_LIMIT, enough=question.parts)
            prices = priced(question, self._lp.function)
            self._stop.spend(work_to_narrow(question.weights.shape) / 2)
            if prices is None or prices.slack < 0:
                cutoff = (target - self._company) * self._step
                lightest = prices.lightest if prices else None
                bound = (target + 1) * self._step
                best.argue(Argument(bound, "steps", cutoff, lightest, self._lp.function))
            elif finished or not self._stop.due():
                self._lp_fits = target

    def _glance(self) -> None:
        """With many digits, a gap of one step may close at once by a short search."""
        best = self._best
        target = best.bound // self._step
        if best.gap == self._step and target >= _TUNING.many_digits:
            narrow = narrowed(self.question(target), NO_FUNCTION, self._stop)
            steps = _TUNING.search_steps // 10
            if narrow is None or search(*narrow, steps, self._stop) is Verdict.IMPOSSIBLE:
                best.rule_out(best.bound)

    def settle(self, scale: float) -> None:
        """Decide targets in growing strides up from the bound, where the optimum mostly is.

        A new solution is often the best, so the next question is whether any is better still. If
        one is, the strides go on, halving what is left.
        """
        best = self._best
        lowest = best.bound // self._step  # every target below it was tried in this round
        stride = max(best.gap // self._step // 16, 1)
        left_open = 0
        is_confirming = False
        while best.going() and left_open < _TUNING.open_targets:
            highest = best.objective // self._step - 1
            if lowest > highest:
                return
            target = highest if is_confirming else min(lowest + stride - 1, highest)
            finding = self._settle_one(target, scale)
            if best.objective <= target * self._step:
                # Confirming is in vain while a lower target is open.
                is_confirming = not (is_confirming or left_open)
                stride = max((best.objective // self._step - lowest) // 2, 1)
            else:
                left_open += finding is not Verdict.IMPOSSIBLE
                is_confirming = False
                lowest = target + 1
                stride *= 2

    def _settle_one(self, target: int, scale: float) -> Finding:
        self._best.stage += 1
        finding = self._decide(target, scale)
        if isinstance(finding, Plan):
            self.offer(finding)
        elif finding is Verdict.IMPOSSIBLE:
            self._best.rule_out(target * self._step)
        return finding

    def _decide(self, target: int, scale: float) -> Finding:
        """Four methods in turn, each only if those before it left the target open.

        1. Reduced-cost fixing by the bound's function, and a short branch and bound.
        2. The same by this target's own linear program, and a longer branch and bound.
        3. A dive, which finds solutions but proves nothing.
        4. An integer program, if few variables are left.
        """
        stop = self._stop
        steps = int(scale * _TUNING.search_steps)
        is_tiny = self._instance.n <= _TUNING.tiny_rows
        narrow = narrowed(self.question(target), self._function, stop, self._best.multipliers)
        if narrow is None:
            return Verdict.IMPOSSIBLE
        finding = search(*narrow, steps if is_tiny else steps // 10, stop)
        if finding is not Verdict.UNKNOWN or stop.due():
            return finding

        narrow = self._narrowed_by_patterns(narrow[0], scale) if self._uses_patterns else narrow
        if narrow is None:
            return Verdict.IMPOSSIBLE
        finding = search(*narrow, _NO_LIMIT if is_tiny else steps, stop)
        if finding is not Verdict.UNKNOWN or stop.due():
            return finding

        if self._instance.fixed is not None:
            return self._papers_program(narrow[0], scale)
        # A dive mostly succeeds at once or never, so the second time round it goes last.
        methods = [self._dive, self._patterns_program]
        first, second = methods[::-1] if target in self._dived else methods
        with stop.at_most(stop.meter.left / 2):
            finding = first(narrow, scale)
        return second(narrow, scale) if finding is Verdict.UNKNOWN and not stop.due() else finding

    def _dive(self, narrow: Narrowed, scale: float) -> Finding:
        assert self._lp is not None
        self._dived.add(narrow[0].target)
        iterations = int(scale * _TUNING.dive_iterations)
        return dive(self._lp, iterations, self._rng, self._stop) or Verdict.UNKNOWN

    def _patterns_program(self, narrow: Narrowed, scale: float) -> Finding:
        variables = int(scale * _TUNING.mip_variables)
        return solve_patterns(*narrow, variables, int(scale * _TUNING.mip_checks), self._stop)

    def _narrowed_by_patterns(self, question: Question, scale: float) -> Narrowed | None:
        lp = self._lp = PatternLp(replace(question, fixed=None), self._lp, fine=scale > 1)
        lp.solve(self._stop, int(scale * _TUNING.lp_iterations))
        narrow = narrowed(question, lp.function, self._stop)
        # If counting rows alone fills the parts, every weight is priced alike, which says nothing.
        is_telling = lp.value > self._instance.n / self._instance.room + TOLERANCE
        if is_telling or narrow is None:
            return narrow
        return narrowed(narrow[0], self._function, self._stop)

    def _papers_program(self, question: Question, scale: float) -> Finding:
        """With fixed rows the parts differ, so patterns cannot stand for them."""
        choices = np.where(question.fixed == FREE_ROW, question.parts, 1)
        if (question.weights >= 0).sum(axis=1) @ choices > scale * _TUNING.program_variables:
            return Verdict.UNKNOWN
        return solve_program(question, int(scale * _TUNING.program_checks), self._stop)

    def improve_on_a_core(self, scale: float) -> None:
        """With fixed rows: the paper's program on the few edges that the multipliers like best."""
        best = self._best
        rows = np.arange(self._instance.n)
        size = int(_TUNING.core_edges * scale**0.5 * len(rows))
        for _ in range(_TUNING.core_tries):
            if best.multipliers is None or size > scale * _TUNING.mip_variables or not best.going():
                return
            before = best.objective
            question = self.question(before // self._step - 1)
            excess, _ = excess_under(question, best.multipliers)
            self._stop.spend(work_to_narrow(excess.shape))
            core = np.zeros(excess.shape, bool)
            core.flat[np.argsort(excess, axis=None, kind="stable")[:size]] = True
            core[rows, best.plan.matching] = True
            checks = int(scale * _TUNING.program_checks)
            answer = solve_program(question.keeping(core), checks, self._stop)
            if isinstance(answer, Plan):
                self.offer(answer)  # its "impossible" would be about the core alone
            if best.objective == before:
                return
