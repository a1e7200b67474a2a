"""Comparing a result with the plan that the user started from."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, InvalidSolutionError
from ..kernels.arrays import Ints
from ..matching.lightest import lightest_of
from ..problem.edges import EdgeCosts
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from ..problem.result import Result, Start
from ..problem.verifier import Verified, verify


def verified_start(instance: Instance, start: Any) -> Verified:
    """`start` is a matching and a partition, or a `Result`."""
    if hasattr(start, "matching") and hasattr(start, "partition"):
        start = start.matching, start.partition
    if not isinstance(start, tuple | list | np.ndarray) or len(start) != 2:
        raise InputError("start must be (matching, partition)")
    try:
        return verify(instance, *start)
    except InvalidSolutionError as error:
        raise InputError(f"the start is no solution: {error}") from error


def against_start(instance: Instance, result: Result, start: Verified) -> Result:
    """The start itself if nothing was gained; else the result, with its parts numbered like it."""
    if result.exact_objective >= max(start.loads):
        kept, optimal = start, result.optimal or max(start.loads) <= result.exact_lower_bound
    else:
        partition = _renumbered(
            instance, result.partition, start.partition, result.matching == start.matching
        )
        kept, optimal = verify(instance, result.matching, partition), result.optimal
    changed = (kept.matching != start.matching) | (kept.partition != start.partition)
    return replace(
        result,
        matching=kept.matching,
        partition=kept.partition,
        exact_loads=kept.loads,
        optimal=optimal,
        start=Start(start.matching, start.partition, start.loads, int(changed.sum())),
    )


def _renumbered(instance: Instance, new: Ints, old: Ints, same_column: Ints) -> Ints:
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
    order, merit = np.lexsort((columns, rows)), np.append(merit, np.zeros(parts))
    rows, columns = rows[order], columns[order]
    choice = Instance(EdgeCosts((parts, 2 * parts), rows, columns, merit.max() - merit[order]), 1)
    best = lightest_of(choice.storage, choice.max_weight, matchable=True)
    assert best is not None
    number = np.where(pinned, np.arange(parts), best.matching)
    number[number >= parts] = np.setdiff1d(np.arange(parts), number)
    return number[new]
