"""Where every search but the paper's starts: the simple bound, and its matching split by RPH."""

import numpy as np

from ..bounds.assignment import relax
from ..matching.draft import UnfinishedMatching
from ..matching.lightest import Lightest, lightest_of
from ..partition.complete import completed
from ..problem.instance import Instance
from ..problem.solution import Solution
from ..stop import NEVER
from .context import Context
from .incumbent import Incumbent


def first_solution(
    instance: Instance, context: Context, share: float = 0.5, in_a_hurry: bool = False
) -> tuple[Incumbent, Lightest]:
    """Return the first incumbent and the lightest matching.

    Tightening the bound may take that `share` of the time. If a search is `in_a_hurry` and its time
    ends before the lightest matching is found, what there is of that matching is completed.
    """
    give_up = context.stop if in_a_hurry else NEVER
    try:
        lightest = lightest_of(instance.storage, instance.max_weight, give_up, matchable=True)
    except UnfinishedMatching as unfinished:
        from ..matching.completion import completed_draft

        lightest = completed_draft(instance.storage, unfinished.draft)
    assert lightest is not None, "an instance always has a matching"
    argument, matching = relax(instance, lightest, context.stop.within(share))
    if instance.parts == 1:
        part_of = np.zeros(instance.n, np.int64)
    else:
        row_weight = instance.storage.of(matching)
        part_of = completed(row_weight, instance.given_parts, instance.parts, instance.room)
    return Incumbent(instance, context, Solution(matching, part_of), argument), lightest
