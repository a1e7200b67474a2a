"""The heuristic stages of `mp-balance`: re-splitting a matching's rows, and annealing."""

from dataclasses import dataclass
from functools import cached_property

from ...kernels.arrays import Ints
from ...kernels.random import new_stream
from ...matching.lightest import Lightest
from ...partition.anneal import Cooling, Moves, anneal, moves_in
from ...partition.balance import Constraints, even_out, fill_to_target
from ...problem.fixed import FREE_ROW
from ...problem.storage import Storage
from ..incumbent import Incumbent


@dataclass(frozen=True)
class BalanceTuning:
    """At effort 1. Each kernel call is short, so that a time limit is noticed soon."""

    operations_a_call: int = 5_000_000
    calls_at_the_bound: int = 40
    most_moves_a_round: int = 400_000
    choices: int = 12
    """How many columns of least reduced weight the annealing tries for a row."""
    aims: tuple[float, ...] = (1, 1 / 4, 1 / 16, 0)
    """The share of the gap that each round of annealing in turn tries to close."""
    heats: tuple[float, ...] = (0.3, 0.03, 1.0)
    """Starting temperatures in turn, in typical row weights. The last is capped by the gap."""
    refills: tuple[float, ...] = (1 / 2, 1 / 4, 1 / 8, 1 / 16)
    """The share of the gap that the refilling after each round tries to close."""


_TUNING = BalanceTuning()
_WORK_A_CALL = 50_000
_WORK_AN_OPERATION = 1.5
_WORK_A_MOVE = 80
_WORK_A_CHOICE = 4


class Balancer:
    def __init__(self, best: Incumbent, lightest: Lightest, guide: Storage | None = None) -> None:
        """`lightest` is of the weights of `guide`, if those are not the instance's own."""
        self._guide = guide
        self._best = best
        self._lightest = lightest
        self._instance = best.instance
        free = best.instance.given_parts == FREE_ROW
        self._constraints = Constraints(best.instance.parts, best.instance.room, free)
        self._free_rows = int(free.sum())
        self._stream = new_stream(best.context.seed)
        self._round = 0
        self._pool = 0
        """The first of the two parts that gather the spare load."""
        # A re-split looks at every row, and every part needs a few.
        self._calls_a_pass = (
            1 + 4 * best.instance.n * best.instance.parts // _TUNING.operations_a_call
        )

    def _spend(self, operations: int) -> None:
        self._best.stop.spend(_WORK_A_CALL + _WORK_AN_OPERATION * operations)

    def polish(self, matching: Ints, part_of: Ints) -> None:
        """Offer a solution, and what pairwise re-splitting makes of it."""
        best = self._best
        row_weight = self._instance.storage.of(matching)
        best.offer(matching, part_of, row_weight)
        if not self._free_rows:
            return
        part_of = part_of.copy()
        operations = _TUNING.operations_a_call
        for _ in range(self._calls_a_pass):
            if not best.going():
                return
            taken = even_out(
                row_weight, part_of, self._constraints, best.bound, operations, self._stream
            )
            self._spend(taken)
            best.offer(matching, part_of, row_weight)
            if taken < operations:
                return

    def balance(self) -> None:
        """Seek a partition of the best matching that meets the bound."""
        with self._best.stop.at_most(self._best.stop.meter.left / 2):
            self.polish(*self._best.solution)
        # With very few rows a part there is no exact split to find, and few to try.
        many_splits = self._free_rows >= max(4 * self._instance.parts, 16)
        calls = _TUNING.calls_at_the_bound + self._calls_a_pass - 1 if many_splits else 1
        self._aim_at(self._best.bound, calls)

    def _aim_at(self, target: int, calls: int) -> None:
        """Seek a partition of the best matching with no load above `target`."""
        best = self._best
        instance = self._instance
        matching, row_weight, part_of = best.weighted
        fits = row_weight.max() <= target and int(row_weight.sum()) <= target * instance.parts
        if not (fits and self._free_rows):
            return
        operations = min(_TUNING.operations_a_call, 200 * self._free_rows**3)
        for _ in range(calls):
            if best.objective <= target or not best.going():
                return
            turned = (part_of - self._pool) % instance.parts  # the kernel's pool is parts 0 and 1
            self._spend(
                fill_to_target(
                    row_weight, turned, self._constraints, target, operations, self._stream
                )
            )
            part_of = (turned + self._pool) % instance.parts
            best.offer(matching, part_of, row_weight)
            self._pool -= 1  # another pool, in case this one is stuck
        self.polish(matching, part_of)

    @cached_property
    def _moves(self) -> Moves:
        self._best.stop.spend(_WORK_A_CHOICE * self._instance.storage.weight.size)
        return moves_in(self._instance, self._lightest.column_label, _TUNING.choices, self._guide)

    def anneal(self) -> None:
        """Let the matching give way. Rounds differ in how far they aim and how hot they start."""
        while self._best.going():
            self._anneal_once()
            self._round += 1

    def _anneal_once(self) -> None:
        best = self._best
        instance = self._instance
        best.stage += 1
        aim, refill = (
            shares[self._round % len(shares)] for shares in (_TUNING.aims, _TUNING.refills)
        )
        warmth = _TUNING.heats[self._round % len(_TUNING.heats)]
        heat = warmth * best.objective * instance.parts / instance.n
        cooling = Cooling(
            target=best.objective - max(int(aim * best.gap), instance.step),
            bound=best.bound,
            heat=min(heat, float(best.gap)) if warmth == _TUNING.heats[-1] else heat,
            moves=min(150 * instance.n**2, _TUNING.most_moves_a_round),
        )
        solution = anneal(self._moves, best.weighted, cooling, self._stream)
        best.stop.spend(_WORK_A_MOVE * cooling.moves)
        self.polish(solution.column_of, solution.part_of)
        self._aim_at(best.objective - max(int(refill * best.gap), 1), 1)
