"""A stage of `mp-balance`: re-splitting the rows of one matching between the parts."""

from ... import work
from ...kernels.arrays import Ints
from ...kernels.random import new_stream
from ...partition.balance import Constraints, even_out, fill_to_target
from ...problem.fixed import FREE_ROW
from ..incumbent import Incumbent

_OPERATIONS_PER_CALL = 5_000_000
"""Each call of a kernel is short, so that a time limit is noticed soon."""
_CALLS_AT_THE_BOUND = 40


class Balancer:
    def __init__(self, best: Incumbent) -> None:
        self._best = best
        self._instance = best.instance
        free = best.instance.given_parts == FREE_ROW
        self._constraints = Constraints(best.instance.parts, best.instance.room, free)
        self._free_rows = int(free.sum())
        self._stream = new_stream(best.context.seed)
        self._pool = 0
        """The first of the two parts that gather the spare load."""
        # A re-split looks at every row, and every part needs a few.
        self._calls_per_pass = 1 + 4 * best.instance.n * best.instance.parts // _OPERATIONS_PER_CALL

    def _spend(self, operations: int) -> None:
        self._best.stop.spend(work.PER_RESPLIT + work.PER_SUBSET_OPERATION * operations)

    def polish(self, matching: Ints, part_of: Ints) -> None:
        """Offer a solution, and what pairwise re-splitting makes of it."""
        best = self._best
        row_weight = self._instance.storage.of(matching)
        best.offer(matching, part_of, row_weight)
        if not self._free_rows:
            return
        part_of = part_of.copy()
        operations = _OPERATIONS_PER_CALL
        for _ in range(self._calls_per_pass):
            if not best.can_go_on():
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
        # With very few rows per part there is no exact split to find, and few to try.
        many_splits = self._free_rows >= max(4 * self._instance.parts, 16)
        calls = _CALLS_AT_THE_BOUND + self._calls_per_pass - 1 if many_splits else 1
        self.aim_at(self._best.bound, calls)

    def aim_at(self, target: int, calls: int) -> None:
        """Seek a partition of the best matching with no load above `target`."""
        best = self._best
        instance = self._instance
        matching, row_weight, part_of = best.weighted
        fits = row_weight.max() <= target and int(row_weight.sum()) <= target * instance.parts
        if not (fits and self._free_rows):
            return
        operations = min(_OPERATIONS_PER_CALL, 200 * self._free_rows**3)
        for _ in range(calls):
            if best.objective <= target or not best.can_go_on():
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
