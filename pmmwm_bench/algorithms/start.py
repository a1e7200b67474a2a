"""The plan that a user starts from: repairing it, and keeping the result near it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, InvalidSolutionError
from ..kernels.arrays import Ints, Mask
from ..matching.lightest import lightest_of
from ..partition.complete import completed
from ..problem.edges import EdgeCosts
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from ..problem.result import Result, Start
from ..problem.scaling import NO_EDGE
from ..problem.solution import Solution
from ..problem.verifier import VerifiedSolution, verify
from .context import Context
from .nearest import changed_rows, nearest

_KEEPING = 1 << 24
"""What repairing pays for each row that loses its column. All weights together count for less."""


class GivenStart(NamedTuple):
    given: Solution
    """The start as the user gave it, with -1 for a column or a part that is not there."""
    repaired: VerifiedSolution

    @property
    def solution(self) -> Solution:
        return Solution(self.repaired.matching, self.repaired.partition)


def checked_start(instance: Instance, start: Any) -> GivenStart:
    """Check a matching and a partition, or a `Result`, and repair what no longer fits."""
    if hasattr(start, "matching") and hasattr(start, "partition"):
        start = start.matching, start.partition
    if not isinstance(start, tuple | list | np.ndarray) or len(start) != 2:
        raise InputError("start must be (matching, partition)")
    try:
        whole = verify(instance, *start)
    except InvalidSolutionError as error:
        given = _as_far_as_it_goes(instance, start)
        if given is None:
            raise InputError(f"the start is no solution: {error}") from error
        return GivenStart(given, verify(instance, *_repaired(instance, given)))
    return GivenStart(Solution(whole.matching, whole.partition), whole)


def _as_far_as_it_goes(instance: Instance, start: Any) -> Solution | None:
    """Return what is usable of the start, or None if it never was a plan of these rows."""
    try:
        matching, partition = both = np.array(list(start))
    except ValueError:
        return None
    if both.shape != (2, instance.n) or both.dtype.kind not in "iu" or both.min() < -1:
        return None
    used = matching[matching >= 0]
    if len(np.unique(used)) < len(used) or matching.max() >= instance.columns:
        return None
    return Solution(
        matching.astype(np.int64), np.where(partition < instance.m, partition, -1).astype(np.int64)
    )


def _repaired(instance: Instance, given: Solution) -> Solution:
    """Keep as many rows' columns as possible, and put rows without a part in the lightest ones."""
    storage = instance.storage
    is_new = storage.is_outside(given.matching)
    share = (storage.weight * (_KEEPING / (instance.n + 1) / (instance.max_weight + 1))).astype(
        np.int64
    )
    priced = replace(
        storage, weight=np.where(storage.weight < 0, NO_EDGE, _KEEPING * is_new + share)
    )
    found = lightest_of(priced, 2 * _KEEPING, matchable=True)
    assert found is not None, "an instance always has a matching"
    row_weight = storage.of(found.matching)
    fixed = instance.given_parts
    part_of = np.where(fixed == FREE_ROW, given.partition, fixed)
    # An overfull part keeps its fixed rows, then those that are otherwise unchanged.
    order = np.lexsort((row_weight, found.matching != given.matching, fixed == FREE_ROW, part_of))
    rank = np.arange(instance.n) - np.searchsorted(part_of[order], part_of[order])
    part_of[order[rank >= instance.room]] = FREE_ROW
    parts = max(instance.parts, int(part_of.max()) + 1)
    return Solution(found.matching, completed(row_weight, part_of, parts, instance.room))


def against_start(
    instance: Instance,
    searched: Instance | None,
    result: Result,
    start: GivenStart,
    context: Context,
) -> Result:
    """Return the start if nothing was gained, and else the result or a nearer one as good.

    The nearer one is sought in `searched`, which may lack the instance's huge costs.
    """
    kept = start.repaired
    if result.exact_objective < max(kept.loads):
        same_column = result.matching == start.given.matching
        partition = _renumbered(instance, result.partition, start.repaired.partition, same_column)
        kept = verify(instance, result.matching, partition)
    plan = Solution(kept.matching, kept.partition)
    if searched and changed_rows(plan, start.given) and _can_search(searched, plan, start):
        fits = searched.storage.of(start.repaired.matching).min() >= 0
        repaired = start.solution if fits else _repaired(searched, start.given)
        found = nearest(searched, plan, start.given, repaired, context.stop, context.seed)
        nearer = verify(instance, *found)
        # The search saw weights, which may be rounded, so the exact loads decide.
        if max(nearer.loads) <= max(kept.loads):
            kept = nearer
    return replace(
        result,
        matching=kept.matching,
        partition=kept.partition,
        exact_loads=kept.loads,
        optimal=result.optimal or max(kept.loads) <= result.exact_lower_bound,
        start=Start(
            start.given.matching,
            start.given.partition,
            start.repaired.loads,
            changed_rows(Solution(kept.matching, kept.partition), start.given),
            changed_rows(start.solution, start.given),
        ),
    )


def _can_search(searched: Instance, plan: Solution, start: GivenStart) -> bool:
    """Tell whether both plans' parts, and the better plan's edges, exist in `searched`."""
    highest_part = max(plan.partition.max(), start.repaired.partition.max())
    has_the_edges = searched.storage.of(plan.matching).min() >= 0
    return bool(highest_part < searched.parts <= searched.n and has_the_edges)


def _renumbered(instance: Instance, new: Ints, old: Ints, same_column: Mask) -> Ints:
    """Match the new parts to the old so that the fewest rows change, and then the fewest move."""
    parts = int(max(new.max(), old.max())) + 1
    pinned = np.zeros(parts, bool)
    if instance.fixed is not None:
        pinned[instance.fixed[instance.fixed != FREE_ROW]] = True
    free = ~pinned[new] & ~pinned[old]
    pairs, which = np.unique(new[free] * parts + old[free], return_inverse=True)
    merit = np.bincount(which, 1 + same_column[free] * min(instance.n, 10_000), len(pairs))
    # Each new part also has a column of its own, which stands for any number that is left over.
    rows = np.append(pairs // parts, np.arange(parts))
    columns = np.append(pairs % parts, parts + np.arange(parts))
    order = np.lexsort((columns, rows))
    merit = np.append(merit, np.zeros(parts))
    rows, columns = rows[order], columns[order]
    choice = Instance(EdgeCosts((parts, 2 * parts), rows, columns, merit.max() - merit[order]), 1)
    best = lightest_of(choice.storage, choice.max_weight, matchable=True)
    assert best is not None
    number = np.where(pinned, np.arange(parts), best.matching)
    number[number >= parts] = np.setdiff1d(np.arange(parts), number)
    return number[new]
