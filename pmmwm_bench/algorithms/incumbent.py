"""The best solution and the best bound of a search so far."""

import math

import numpy as np

from ..bounds.argument import Argument
from ..kernels.arrays import Ints
from ..problem.instance import Instance
from ..problem.solution import Solution, WeightedSolution
from .context import Context
from .outcome import Outcome, Phases


def largest_load(instance: Instance, row_weight: Ints, part_of: Ints) -> int:
    loads = np.zeros(instance.parts, np.int64)
    np.add.at(loads, part_of, row_weight)
    return int(loads.max())


class Incumbent:
    """`argument` is the best bound that has a certificate; `bound` may be higher, by search."""

    def __init__(
        self, instance: Instance, context: Context, solution: Solution, argument: Argument
    ) -> None:
        self.instance = instance
        self.context = context
        self.stop = context.stop
        self.solution = solution
        self.row_weight = instance.storage.of(solution.matching)
        self.objective = largest_load(instance, self.row_weight, solution.partition)
        self.argument = argument
        self.bound = argument.bound
        self.stage = self.best_stage = 1
        self.on_small_gap = 0.0, math.inf
        """Below this share of the objective, a gap gets no more than this much work."""
        self.multipliers: Ints | None = None
        """Those of the best Lagrangian bound, where rows are fixed."""
        if context.start is not None:
            self.offer(*context.start)
        self.note_progress()

    @property
    def weighted(self) -> WeightedSolution:
        return WeightedSolution(self.solution.matching, self.row_weight, self.solution.partition)

    @property
    def gap(self) -> int:
        return self.objective - self.bound

    @property
    def timed_out(self) -> bool:
        return self.is_open and self.stop.out_of_time()

    @property
    def is_open(self) -> bool:
        """Tell whether the gap is more than the user would accept."""
        return self.gap > self.context.gap * self.objective

    def can_go_on(self) -> bool:
        """Tell whether there is a gap to close, and both time and effort to close it."""
        return self.is_open and not self.stop.due()

    def note_progress(self) -> None:
        """Report the objective and the bound, and cut the budget if their gap has become small."""
        self.context.report(self.objective, self.bound)
        small_gap, work = self.on_small_gap
        if self.gap < small_gap * self.objective:
            meter = self.stop.meter
            meter.budget = min(meter.budget, meter.spent + work)

    def offer(self, matching: Ints, part_of: Ints, row_weight: Ints | None = None) -> None:
        row_weight = self.instance.storage.of(matching) if row_weight is None else row_weight
        objective = largest_load(self.instance, row_weight, part_of)
        if objective < self.objective:
            self.solution = Solution(matching.copy(), part_of.copy())
            self.row_weight = row_weight
            self.objective = objective
            self.best_stage = self.stage
            self.note_progress()

    def raise_bound(self, argument: Argument) -> None:
        """Take the argument if its bound is the best that has a certificate."""
        if argument.multipliers is not None and argument.bound >= self.argument.bound:
            self.multipliers = argument.multipliers
        if argument.bound > self.argument.bound:
            self.argument = argument
            self.bound = max(self.bound, argument.bound)
            self.note_progress()

    def rule_out(self, target: int) -> None:
        """Record that, as a search has shown, no solution has this objective or a lower one."""
        self.bound = max(self.bound, target + self.instance.step)
        self.note_progress()

    def outcome(self, phases: Phases) -> Outcome:
        return Outcome(
            *self.solution,
            self.objective,
            self.bound,
            self.argument,
            iterations=self.stage,
            best_iteration=self.best_stage,
            timed_out=self.timed_out,
            phases=phases,
        )
