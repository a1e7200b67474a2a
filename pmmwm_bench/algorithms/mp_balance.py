"""`mp-balance`: one matching, then balance until the bound is met or the effort is spent."""

from time import perf_counter

import numpy as np

from ..kernels.jit import Ints
from ..kernels.random import new_stream
from ..matching.matcher import Matcher
from ..partition.anneal import anneal
from ..partition.balance import even_out, fill_to_target
from ..partition.rph import heaviest_first, heaviest_row, rph
from ..problem.instance import Instance
from ..proofs.bounds import relax
from ..stop import Stop
from .match_partition import match_partition
from .outcome import Outcome, Phases
from .settings import Settings

# Effort 1. Each kernel call is short, so that a time limit is noticed soon.
_STEPS_A_CALL = 5_000_000
_CALLS_AT_THE_BOUND = 40
_ROUNDS = 24
_MOST_MOVES_A_ROUND = 400_000
_CHOICES = 12


def mp_balance(instance: Instance, settings: Settings, stop: Stop) -> Outcome:
    """Each stage runs only if the ones before it have not met the bound."""
    search = _Search(instance, settings, stop)
    search.polish(search.best.matching, search.best.partition)
    # With very few rows a part there is no exact split to find, and few to try.
    calls = _CALLS_AT_THE_BOUND if instance.n >= max(4 * instance.parts, 16) else 1
    search.aim_at(search.bound, stop.steps(calls))
    if search.going():
        search.try_the_papers_loop()
    for round_ in range(stop.steps(_ROUNDS)):
        if not search.going():
            break
        search.rework(round_)
    return search.finish()


class _Search:
    """The best solution so far, and the ways to improve on it."""

    def __init__(self, instance: Instance, settings: Settings, stop: Stop) -> None:
        self.instance, self.settings = instance, settings
        self.stop, self.started = stop, perf_counter()
        self.shape = instance.parts, instance.room
        self.stream = new_stream()
        # Tightening the bound may take half of a time limit; the rest is for the solution.
        self.bound, matching, self.lightest = relax(instance, stop.within(0.5))
        matched = perf_counter() - self.started
        row_weight = self.row_weight(matching)
        part_of = rph(row_weight, heaviest_first(row_weight), *self.shape)
        self.objective = heaviest_row(row_weight, part_of, instance.parts)[1]
        self.best = Outcome(matching, part_of, self.objective, phases=Phases(matched, matched))
        self.choices: Ints | None = None

    def row_weight(self, matching: Ints) -> Ints:
        return self.instance.weights[np.arange(self.instance.n), matching].astype(np.int64)

    def going(self) -> bool:
        if self.objective > self.bound and self.stop.due():
            self.best.timed_out = True
        return self.objective > self.bound and not self.best.timed_out

    def offer(self, matching: Ints, part_of: Ints) -> None:
        objective = heaviest_row(self.row_weight(matching), part_of, self.instance.parts)[1]
        if objective < self.objective:
            self.objective, self.best.best_iteration = objective, self.best.iterations
            self.best.matching, self.best.partition = matching.copy(), part_of.copy()

    def polish(self, matching: Ints, part_of: Ints) -> None:
        """Offer a solution, and what pairwise re-splitting makes of it."""
        self.offer(matching, part_of)
        if self.going():
            part_of, row_weight = part_of.copy(), self.row_weight(matching)
            even_out(row_weight, part_of, *self.shape, self.bound, _STEPS_A_CALL, self.stream)
            self.offer(matching, part_of)

    def aim_at(self, target: int, calls: int) -> None:
        """Seek a partition of the best matching with no load above `target`."""
        matching, part_of = self.best.matching, self.best.partition.copy()
        row_weight = self.row_weight(matching)
        if row_weight.max() > target or int(row_weight.sum()) > target * self.instance.parts:
            return
        steps = min(_STEPS_A_CALL, 200 * self.instance.n**3)
        for _ in range(calls):
            if self.objective <= target or not self.going():
                return
            fill_to_target(row_weight, part_of, *self.shape, target, steps, self.stream)
            self.offer(matching, part_of)
            part_of = (part_of + 1) % self.instance.parts  # another pool, in case this one is stuck
        self.polish(matching, part_of)

    def try_the_papers_loop(self) -> None:
        """Run `mp-km-m` itself, so that the result is never worse than its."""
        loop = match_partition(
            self.instance, self.settings, self.stop, incremental=True, search=True
        )
        self.best.iterations += 1
        self.best.phases.matching += loop.phases.matching
        self.polish(loop.matching, loop.partition)

    def rework(self, round_: int) -> None:
        """Let the matching give way. Rounds differ in how far they aim and how hot they start."""
        instance, gap = self.instance, self.objective - self.bound
        if self.choices is None:
            self.choices = _promising_columns(self.lightest)
        self.best.iterations += 1
        target = self.objective - max(gap >> (0, 2, 4, 60)[round_ % 4], instance.step)
        typical_row = self.objective * instance.parts / instance.n
        heat = (0.3 * typical_row, 0.03 * typical_row, min(float(gap), typical_row))[round_ % 3]
        moves = min(150 * instance.n**2, _MOST_MOVES_A_ROUND)
        matching, part_of = self.best.matching.copy(), self.best.partition.copy()
        edges = self.lightest.weight, self.choices
        anneal(*edges, matching, part_of, *self.shape, self.bound, target, heat, moves, self.stream)
        self.polish(matching, part_of)
        self.aim_at(self.objective - max((self.objective - self.bound) >> 1 + round_ % 4, 1), 1)

    def finish(self) -> Outcome:
        self.best.objective, self.best.bound = self.objective, self.bound
        self.best.phases.partition = perf_counter() - self.started - self.best.phases.matching
        return self.best


def _promising_columns(lightest: Matcher) -> Ints:
    """For each row, the columns of least reduced weight: taking one adds least to the total."""
    columns = lightest.columns
    count = min(_CHOICES, columns)
    choices = np.empty((len(lightest.weight), count), np.int64)
    for row, cells in enumerate(lightest.weight):
        reduced = (cells - lightest.column_label)[:columns]
        near = np.flatnonzero(reduced <= np.partition(reduced, count - 1)[count - 1])
        choices[row] = near[np.argsort(reduced[near], kind="stable")[:count]]
    return choices
