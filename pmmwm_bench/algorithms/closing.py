"""The exact stages of `mp-balance`: raise the bound, and then settle one target after another."""

from dataclasses import dataclass, replace

import numpy as np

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
from ..proofs.prices import NO_FUNCTION, Prices, narrowed, priced
from ..proofs.question import Finding, Plan, Question, Verdict
from .incumbent import Incumbent


@dataclass(frozen=True)
class ClosingTuning:
    """The budgets are for one target in the first round, at effort 1."""

    most_cells: int = 1_500_000
    """A larger table is left to the heuristics."""
    bound_iterations: int = 200_000
    """Of the simplex method, for all targets of the bound together."""
    finest_bisection: float = 1e-5
    """The bound's bisection ends when its interval is this share of the bound."""
    lp_iterations: int = 40_000
    dive_iterations: int = 40_000
    many_digits: int = 20_000
    """From this target on, the linear program is slow and coarse."""
    search_steps: int = 30_000_000
    tiny_rows: int = 14
    """On so few rows the exhaustive search gets `tiny_steps`."""
    tiny_steps: int = 1_000_000_000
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


TUNING = ClosingTuning()


class Closer:
    """Works in the instance's common step: a target of t stands for a load of t steps."""

    def __init__(self, best: Incumbent) -> None:
        instance = self._instance = best.instance
        self._best, self._step = best, instance.step
        self._weights = instance.weights.astype(np.int64) // instance.step
        self._company = least_company(instance, weight_floors(instance)) // instance.step
        self._function = NO_FUNCTION
        """What proved the bound. Just above it, its prices rule most edges out."""
        self._lp: PatternLp | None = None
        self._rng = np.random.default_rng(0)
        # Patterns know nothing of fixed rows, and with many rows a part they add little.
        self._uses_patterns = (
            instance.fixed is None or instance.n <= TUNING.few_rows_a_part * instance.parts
        )

    def question(self, target: int) -> Question:
        instance = self._instance
        weights = np.where(self._weights > target - self._company, NO_EDGE, self._weights)
        return Question(weights, instance.parts, instance.room, target, instance.fixed)

    def glance(self) -> None:
        """With many digits, a gap of one step may close at once by a short search."""
        best = self._best
        if best.gap == self._step and best.bound // self._step >= TUNING.many_digits:
            narrow = narrowed(self.question(best.bound // self._step), NO_FUNCTION, best.stop)
            steps = best.stop.steps(TUNING.search_steps / 10)
            if narrow is None or search(*narrow, steps, best.stop) is Verdict.IMPOSSIBLE:
                best.rule_out(best.bound)

    def raise_the_bound(self) -> None:
        """Bisect for the least target that the linear program cannot rule out."""
        best = self._best
        budget = best.stop.steps(TUNING.bound_iterations)
        target, high = best.bound // self._step, best.objective // self._step
        while self._uses_patterns and budget > 0 and best.going():
            question = self.question(target)
            self._lp = PatternLp(question, self._lp)
            self._lp.solve(best.stop, budget, enough=question.parts)
            budget -= self._lp.iterations
            prices = priced(question, self._lp.function)
            if prices is None or prices.slack < 0:
                self._function, cutoff = self._lp.function, (target - self._company) * self._step
                lightest = prices.lightest if prices else None
                best.argue(
                    Argument((target + 1) * self._step, "steps", cutoff, lightest, self._function)
                )
            else:
                high = target
            low = best.bound // self._step
            if high - low <= TUNING.finest_bisection * low:
                return
            target = (low + high) // 2

    def settle(self, scale: float) -> None:
        """One round of targets, each with the first round's budgets times `scale`.

        It strides up from the bound, where the optimum mostly is. After a better solution it asks
        whether that one is the best, and then halves what is left.
        """
        best, left_open = self._best, 0
        low, stride = best.bound // self._step, max(best.gap // self._step // 16, 1)
        confirm = False
        while best.going() and left_open < TUNING.open_targets:
            highest = best.objective // self._step - 1
            if low > highest:
                return
            target = highest if confirm else min(low + stride - 1, highest)
            best.stage += 1
            answer = self._decide(target, scale)
            if isinstance(answer, Plan):
                best.offer(*answer)
            if best.objective <= target * self._step:
                confirm = not confirm and not left_open
                stride = max((best.objective // self._step - low) // 2, 1)
                continue
            if answer is Verdict.IMPOSSIBLE:
                best.rule_out(target * self._step)
            else:
                left_open += 1
            low, stride, confirm = target + 1, 2 * stride, False

    def improve_on_a_core(self, scale: float) -> None:
        """With fixed rows: the paper's program on the few edges that the multipliers like best."""
        best, rows = self._best, np.arange(self._instance.n)
        size = int(TUNING.core_edges * scale**0.5 * len(rows))
        for _ in range(TUNING.core_tries):
            if best.multipliers is None or size > scale * TUNING.mip_variables or not best.going():
                return
            before = best.objective
            question = self.question(before // self._step - 1)
            excess, _ = excess_under(question, best.multipliers)
            core = np.zeros(excess.shape, bool)
            core.flat[np.argsort(excess, axis=None, kind="stable")[:size]] = True
            core[rows, best.plan.matching] = True
            answer = solve_program(
                question.keeping(core), int(scale * TUNING.program_checks), best.stop
            )
            if isinstance(answer, Plan):
                best.offer(*answer)
            if best.objective == before:
                return

    def _decide(self, target: int, scale: float) -> Finding:
        """The cheapest methods first."""
        stop, tiny = self._best.stop, self._instance.n <= TUNING.tiny_rows
        narrow = narrowed(self.question(target), self._function, stop, self._best.multipliers)
        if narrow is None:
            return Verdict.IMPOSSIBLE
        answer = search(*narrow, int(scale * TUNING.search_steps) // (1 if tiny else 10), stop)
        if answer is not Verdict.UNKNOWN or stop.due():
            return answer
        if self._uses_patterns and (narrow := self._narrowed_by_patterns(narrow[0], scale)) is None:
            return Verdict.IMPOSSIBLE

        steps = int(scale * (TUNING.tiny_steps if tiny else TUNING.search_steps))
        variables, checks = int(scale * TUNING.mip_variables), int(scale * TUNING.mip_checks)
        answer = search(*narrow, steps, stop)
        if answer is not Verdict.UNKNOWN or stop.due():
            return answer
        if (fixed := self._instance.fixed) is not None:
            choices = np.where(fixed == FREE_ROW, self._instance.parts, 1)
            edges = (narrow[0].weights >= 0).sum(axis=1)
            if edges @ choices > scale * TUNING.program_variables:
                return answer
            return solve_program(narrow[0], int(scale * TUNING.program_checks), stop)
        assert self._lp is not None
        plan = dive(self._lp, int(scale * TUNING.dive_iterations), self._rng, stop)
        return plan or (answer if stop.due() else solve_patterns(*narrow, variables, checks, stop))

    def _narrowed_by_patterns(
        self, question: Question, scale: float
    ) -> tuple[Question, Prices] | None:
        lp = self._lp = PatternLp(replace(question, fixed=None), self._lp, fine=scale > 1)
        stop = self._best.stop
        lp.solve(stop, int(scale * TUNING.lp_iterations))
        narrow = narrowed(question, lp.function, stop)
        # If counting rows alone fills the parts, every weight is priced alike, which says nothing.
        telling = lp.value > self._instance.n / self._instance.room + TOLERANCE
        return narrow if telling or narrow is None else narrowed(narrow[0], self._function, stop)
