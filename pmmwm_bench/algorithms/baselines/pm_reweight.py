"""`pm-reweight`: split the rows by an estimate, then find a good matching for those parts.

The matching comes from Lagrangian relaxation, which multiplies the heavy parts' costs, and then
from a tabu search. Multipliers alone are not enough: where all rows want the same columns, as in
BPS, a small change in them hands all the good columns to another part, so no round is balanced.

It is ours, in the family of Kress et al.'s PM_BPS, and not their algorithm.
"""

from dataclasses import replace

from ...problem.instance import Instance
from ...stop import Meter
from ...work import SECOND
from ..balance.fixed_rows import use_multipliers
from ..balance.improving import Improver
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Outcome
from .estimated_split import estimated_split

_WORK_FOR_MULTIPLIERS = 0.3 * SECOND
_WORK_FOR_THE_SEARCH = 0.6 * SECOND


def pm_reweight(instance: Instance, context: Context) -> Outcome:
    part_of, _ = estimated_split(instance)
    split = instance.with_parts(instance.m, instance.capacity, part_of)
    stop = replace(context.stop, meter=Meter())
    # The search's bound holds for this split only, so it is passed on to nobody.
    inner = context._replace(
        stop=stop, start=None, gap=0.0, report=lambda objective, _: context.report(objective, 0)
    )
    best, lightest = first_solution(split, inner, 0.1)
    guide = None
    if best.can_go_on():
        with stop.at_most(_WORK_FOR_MULTIPLIERS * stop.effort):
            strongest = use_multipliers(best)
            lightest = strongest.lightest
            guide = strongest.storage
    with stop.at_most(_WORK_FOR_THE_SEARCH * stop.effort):
        if best.can_go_on():
            Improver(best, lightest.column_label, guide).improve()
    return Outcome(
        *best.solution,
        best.objective,
        iterations=best.stage,
        best_iteration=best.best_stage,
        timed_out=best.timed_out,
    )
