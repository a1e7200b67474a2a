"""Where every search but the paper's starts: the simple bound, and its matching split by RPH."""

import numpy as np

from ..bounds.assignment import relax
from ..matching.lightest import Lightest, lightest_of
from ..partition.complete import completed
from ..problem.instance import Instance
from ..problem.solution import Solution
from .context import Context
from .incumbent import Incumbent


def first_solution(
    instance: Instance, context: Context, share: float = 0.5
) -> tuple[Incumbent, Lightest]:
    """The first incumbent, and the lightest matching, which is completed whatever the time."""
    lightest = lightest_of(instance.storage, instance.max_weight, matchable=True)
    assert lightest is not None, "an instance always has a matching"
    # Tightening the bound may take that share of the time; the rest is for the solution.
    argument, matching = relax(instance, lightest, context.stop.within(share))
    if instance.parts == 1:
        part_of = np.zeros(instance.n, np.int64)
    else:
        row_weight = instance.storage.of(matching)
        part_of = completed(row_weight, instance.given_parts, instance.parts, instance.room)
    return Incumbent(instance, context, Solution(matching, part_of), argument), lightest
