"""`pm-reweight`: split the rows by an estimate, then match for those parts by reweighting.

It is ours, in the family of Kress et al.'s PM_BPS, and not their algorithm.
"""

from itertools import islice

from ..problem.instance import Instance
from ..proofs.multipliers import reweigh
from .context import Context
from .estimated_split import estimated_split
from .fixed_rows import rounds_for
from .incumbent import largest_load
from .outcome import Outcome


def pm_reweight(instance: Instance, context: Context) -> Outcome:
    part_of, _ = estimated_split(instance)
    rounds = context.stop.steps(rounds_for(instance.storage.weight.size))
    best: Outcome | None = None
    for number, found in enumerate(islice(reweigh(instance, part_of, context.stop), rounds), 1):
        objective = largest_load(instance, found.row_weight, part_of)
        if best is None or objective < best.objective:
            best = Outcome(found.lightest.matching, part_of, objective, best_iteration=number)
        best.iterations = number
        if best.objective <= found.mean_load:  # no matching is better for this split
            return best
    assert best is not None
    best.timed_out = context.stop.due()
    return best
