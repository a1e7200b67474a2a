"""Of the solutions that are as good as a given one, the nearest to the user's start.

This is a heuristic. It anneals from both ends: from the good solution, undoing changes, and from
the start, making just enough of them.
"""

from dataclasses import dataclass

import numpy as np

from ..kernels.random import new_stream
from ..matching.lightest import lightest_of
from ..partition.anneal import moves_in, walk_from
from ..partition.approach import Aim, approach
from ..problem.instance import Instance
from ..problem.solution import Solution, WeightedSolution
from ..stop import Stop


@dataclass(frozen=True)
class NearestTuning:
    """At effort 1."""

    rounds: int = 36
    turns_a_row: int = 3000
    most_turns: int = 250_000
    choices: int = 12
    overload_units: tuple[float, ...] = (0.1, 0.02, 0.5, 0.004)
    """In turn, and in typical row weights: how much overload is as bad as a changed row."""
    heats: tuple[float, ...] = (0.4, 0.25, 0.7)


_TUNING = NearestTuning()


def changed_rows(solution: Solution, given: Solution) -> int:
    return int(
        ((solution.matching != given.matching) | (solution.partition != given.partition)).sum()
    )


def nearest(
    instance: Instance, good: Solution, given: Solution, mended: Solution, stop: Stop, seed: int
) -> Solution:
    """`given` may be no solution; `mended` is one near it. No part may be numbered n or above."""
    lightest = lightest_of(instance.storage, instance.max_weight, matchable=True)
    assert lightest is not None, "an instance always has a matching"
    moves = moves_in(instance, lightest.column_label, _TUNING.choices)
    kept, from_start = (
        WeightedSolution(
            solution.matching.copy(),
            instance.storage.of(solution.matching),
            solution.partition.copy(),
        )
        for solution in (good, mended)
    )
    target = int(walk_from(kept, moves).load.max())
    # A row whose old edge is gone must change, and then its old column is of no use to a chain.
    columns = np.where(instance.storage.of(np.maximum(given.matching, 0)) < 0, -1, given.matching)
    parts = np.where(given.partition < instance.parts, given.partition, -1)
    least = max(int(((columns < 0) | (parts < 0)).sum()), 1)
    fewest = changed_rows(good, given)
    typical = max(kept.row_weight.mean(), 1)
    turns = min(_TUNING.turns_a_row * instance.n, _TUNING.most_turns)
    stream = new_stream(seed)
    for turn in range(stop.scaled(_TUNING.rounds)):
        # Two rounds are made whatever the time, since a plan that changes everything is of no use.
        if fewest <= least or (turn > 1 and stop.out_of_time()):
            break
        unit = typical * _TUNING.overload_units[turn // 2 % len(_TUNING.overload_units)]
        heat = _TUNING.heats[turn // 2 % len(_TUNING.heats)]
        aim = Aim(columns, parts, target, max(unit, instance.step / 2), heat, 0.12, turns)
        walk = walk_from(kept if turn % 2 else from_start, moves)
        fewest = approach(moves, walk, aim, kept, fewest, stream)
    return Solution(kept.column_of, kept.part_of)
