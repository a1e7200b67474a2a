"""Where every search but the paper's starts: the simple bound, and its matching split by RPH."""

import numpy as np

from ..matching.lightest import Lightest, lightest_of
from ..partition.complete import completed
from ..partition.rph import heaviest_first, rph
from ..problem.instance import Instance
from ..proofs.bounds import relax
from ..proofs.question import Plan
from .context import Context
from .incumbent import Incumbent


def first_solution(
    instance: Instance, context: Context, share: float = 0.5
) -> tuple[Incumbent, Lightest]:
    """Also the lightest matching. That is completed whatever the time limit."""
    lightest = lightest_of(instance.storage, instance.max_weight, matchable=True)
    assert lightest is not None, "an instance always has a matching"
    # Tightening the bound may take that share of the time; the rest is for the solution.
    argument, matching = relax(instance, lightest, context.stop.within(share))
    if instance.parts == 1:
        part_of = np.zeros(instance.n, np.int64)
    elif instance.fixed is not None:
        part_of = completed(
            instance.storage.of(matching), instance.fixed, instance.parts, instance.room
        )
    else:
        row_weight = instance.storage.of(matching)
        part_of = rph(row_weight, heaviest_first(row_weight), instance.parts, instance.room)
    return Incumbent(instance, context, Plan(matching, part_of), argument), lightest
