"""The stage of `mp-balance` for fixed rows: multipliers give both a bound and solutions."""

from itertools import islice

from ... import work
from ...bounds.argument import Argument
from ...bounds.counting import round_up
from ...bounds.lagrangian import Round, lagrangian_rounds
from ...partition.complete import completed
from ..incumbent import Incumbent

_MOST_ROUNDS = 400
_WEIGHTS_IN_ALL_ROUNDS = 200_000_000
_FEWEST_ROUNDS = 20


def rounds_for(weights: int) -> int:
    """Return the number of rounds at effort 1, for a table that stores this many weights."""
    return max(min(_MOST_ROUNDS, _WEIGHTS_IN_ALL_ROUNDS // weights), _FEWEST_ROUNDS)


def use_multipliers(best: Incumbent) -> Round:
    """Try ever better multipliers, and return the round with the best bound."""
    instance = best.instance
    strongest = None
    assert instance.fixed is not None
    weights = instance.storage.weight.size
    rounds = best.stop.scaled(rounds_for(weights))
    best.stage += 1
    for found in islice(lagrangian_rounds(instance, instance.fixed, best.stop), rounds):
        best.stop.spend(work.PER_LAGRANGIAN_ROUND + work.PER_LAGRANGIAN_WEIGHT * weights)
        part_of = completed(found.row_weight, instance.fixed, instance.parts, instance.room)
        best.offer(found.lightest.matching, part_of, found.row_weight)
        if strongest is None or found.mean_load > strongest.mean_load:
            strongest = found
        least_load = -(-found.lightest.total // int(found.multipliers.sum())) * found.unit
        bound = round_up(instance, least_load, 1)
        argument = Argument(bound, "multipliers", instance.max_weight, found.lightest)
        best.raise_bound(argument._replace(multipliers=found.multipliers, unit=found.unit))
        if not best.can_go_on():
            break
    assert strongest is not None
    return strongest
