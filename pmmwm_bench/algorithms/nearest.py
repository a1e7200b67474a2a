"""Finding the solution nearest to the user's start, among those as good as a given one.

This is a heuristic. It anneals from both ends: from the good solution, undoing changes, and from
the start, making just enough of them.
"""

import numpy as np

from ..kernels.random import new_stream
from ..matching.lightest import lightest_of
from ..partition.approach import Aim, approach
from ..partition.moves import moves_in, walk_from
from ..problem.instance import Instance
from ..problem.solution import Solution, WeightedSolution
from ..stop import Stop

# The budgets are for effort 1.
_ROUNDS = 36
_TURNS_PER_ROW = 3000
_MOST_TURNS = 250_000
_CHOICES = 12
_OVERLOAD_UNITS = (0.1, 0.02, 0.5, 0.004)
"""How much overload is as bad as a changed row, in typical row weights. Each is tried in turn."""
_HEATS = (0.4, 0.25, 0.7)


def changed_rows(solution: Solution, given: Solution) -> int:
    return int(
        ((solution.matching != given.matching) | (solution.partition != given.partition)).sum()
    )


def nearest(
    instance: Instance, good: Solution, given: Solution, repaired: Solution, stop: Stop, seed: int
) -> Solution:
    """Seek a solution as good as `good` that changes few rows of `given`.

    `given` may be no solution; `repaired` is one near it. No part may be numbered n or above.
    """
    lightest = lightest_of(instance.storage, instance.max_weight, matchable=True)
    assert lightest is not None, "an instance always has a matching"
    moves = moves_in(instance, lightest.column_label, _CHOICES)
    kept, from_start = (
        WeightedSolution(
            solution.matching.copy(),
            instance.storage.of(solution.matching),
            solution.partition.copy(),
        )
        for solution in (good, repaired)
    )
    target = int(walk_from(kept, moves).load.max())
    # A row whose old edge is gone must change, and then its old column is of no use to a chain.
    columns = np.where(instance.storage.of(np.maximum(given.matching, 0)) < 0, -1, given.matching)
    parts = np.where(given.partition < instance.parts, given.partition, -1)
    least = max(int(((columns < 0) | (parts < 0)).sum()), 1)
    fewest = changed_rows(good, given)
    typical = max(kept.row_weight.mean(), 1)
    turns = min(_TURNS_PER_ROW * instance.n, _MOST_TURNS)
    stream = new_stream(seed)
    for turn in range(stop.scaled(_ROUNDS)):
        # Two rounds are made whatever the time, since a plan that changes everything is of no use.
        if fewest <= least or (turn > 1 and stop.out_of_time()):
            break
        unit = typical * _OVERLOAD_UNITS[turn // 2 % len(_OVERLOAD_UNITS)]
        heat = _HEATS[turn // 2 % len(_HEATS)]
        aim = Aim(columns, parts, target, max(unit, instance.step / 2), heat, 0.12, turns)
        walk = walk_from(kept if turn % 2 else from_start, moves)
        fewest = approach(moves, walk, aim, kept, fewest, stream)
    return Solution(kept.column_of, kept.part_of)
