"""Where every search but the paper's starts: the simple bound, and its matching split by RPH."""

import numpy as np

from ..bounds.argument import Argument
from ..bounds.assignment import relax
from ..bounds.counting import counting_bound, weight_floors
from ..matching.greedy import greedy_matching
from ..matching.lightest import Lightest, labelled, lightest_of
from ..partition.complete import completed
from ..problem.instance import Instance
from ..problem.solution import Solution
from ..stop import NEVER, OutOfTime
from .context import Context
from .incumbent import Incumbent


def first_solution(
    instance: Instance, context: Context, share: float = 0.5, in_a_hurry: bool = False
) -> tuple[Incumbent, Lightest]:
    """Return the first incumbent and the lightest matching.

    Tightening the bound may take that `share` of the time. If a search is `in_a_hurry` and its time
    ends before the lightest matching is found, a greedy one takes its place, with labels that
    prove nothing.
    """
    give_up = context.stop if in_a_hurry else NEVER
    try:
        lightest = lightest_of(instance.storage, instance.max_weight, give_up, matchable=True)
        assert lightest is not None, "an instance always has a matching"
        argument, matching = relax(instance, lightest, context.stop.within(share), in_a_hurry)
    except OutOfTime:
        matching = greedy_matching(instance.storage)
        lightest = labelled(instance.storage, np.zeros(instance.columns, np.int64), matching)
        argument = Argument(counting_bound(instance, weight_floors(instance)), "counting")
    if instance.parts == 1:
        part_of = np.zeros(instance.n, np.int64)
    else:
        row_weight = instance.storage.of(matching)
        part_of = completed(row_weight, instance.given_parts, instance.parts, instance.room)
    return Incumbent(instance, context, Solution(matching, part_of), argument), lightest
