"""The paper's loop: match, partition, penalise. MP, MP_LS and MP_KM-M are all this one.

The loop is compiled, with its clocks, so that neither algorithm pays for the interpreter.
"""

from typing import Any, NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.clock import now
from ..kernels.jit import inlined, kernel
from ..matching.cells import Graph
from ..matching.engine import Engine
from ..matching.km import DONE, OUT_OF_RANGE, PAUSED
from ..matching.matcher import Matcher, match_step
from ..partition.local_search import local_search
from ..partition.rph import Solution, heaviest_first, heaviest_row, rph
from ..problem.instance import Instance
from ..stop import NEVER, OutOfTime, clock
from .context import Context
from .outcome import Outcome, Phases
from .settings import PATIENCE

PENALTY_FACTOR = 100
"""A penalised edge weighs this many times the largest original weight."""

_SECONDS_BEFORE_A_PAUSE = 0.1  # Python sees Ctrl-C only between calls of a kernel

# Why `_iterate` returns, besides the statuses of an unfinished matching.
_CONVERGED, _OUT_OF_TIME, _BREATHING, _NEEDS_LITERAL = -1, -2, -3, -4

_RECORD = np.dtype(
    [
        ("iterations", np.int64),
        ("best_iteration", np.int64),
        ("objective", np.int64),
        ("penalised_row", np.int64),
        ("matched", np.bool_),  # whether step 1 is done, or has been left to the caller
        ("first_matching_seconds", np.float64),
        ("matching_seconds", np.float64),
        ("partition_seconds", np.float64),
    ]
)


class Rules(NamedTuple):
    parts: int
    room: int
    max_weight: int
    incremental: bool
    search: bool
    literal: bool
    canonical: bool


def mp_ls(instance: Instance, context: Context) -> Outcome:
    return match_partition(instance, context, incremental=False, search=True)


def mp_km_m(instance: Instance, context: Context) -> Outcome:
    return match_partition(instance, context, incremental=True, search=True)


def mp(instance: Instance, context: Context) -> Outcome:
    return match_partition(instance, context, incremental=False, search=False)


def match_partition(
    instance: Instance, context: Context, *, incremental: bool, search: bool, needed: bool = True
) -> Outcome:
    """`incremental` re-matches with KM-M instead of KM; `search` adds the local search.

    If a solution is not `needed`, the deadline may raise `OutOfTime` before there is one.
    """
    settings, stop, weights = context.settings, context.stop, instance.weights
    started = clock()
    penalty = PENALTY_FACTOR * instance.max_weight
    matcher = Matcher(weights, penalty, settings.engine, settings.ties)
    shape = instance.parts, instance.room, instance.max_weight
    rules = Rules(*shape, incremental, search, matcher.literal, matcher.canonical)
    best, records = np.empty((2, instance.n), np.int64), np.zeros(1, _RECORD)
    record = records[0]
    while True:
        outside = clock() - started  # the set-up, or a matching that the kernel left to us
        status = _iterate(
            weights, matcher.engine, rules, best, records, outside, stop.seconds_left()
        )
        if status in (_CONVERGED, _OUT_OF_TIME):
            break
        started, is_first = clock(), record["iterations"] == 0
        own_stop = NEVER if is_first and needed else stop
        try:
            if status == _NEEDS_LITERAL and incremental and not is_first:
                row = int(record["penalised_row"])
                matcher.rematch(row, matcher.graph.column_of[row], own_stop)
            elif status == _NEEDS_LITERAL:
                matcher.match(own_stop)
            elif status in (PAUSED, OUT_OF_RANGE):
                matcher.finish(status, own_stop)
        except OutOfTime:
            if is_first:
                raise
            record["matching_seconds"] += clock() - started
            status = _OUT_OF_TIME
            break

    iterations, best_iteration, objective, _, _, *phases = record.item()
    return Outcome(
        best[0],
        best[1],
        objective,
        iterations=iterations,
        best_iteration=best_iteration,
        timed_out=status == _OUT_OF_TIME,
        phases=Phases(*phases),
    )


@kernel
def _iterate(
    weights: Ints,
    engine: Engine,
    rules: Rules,
    best: Ints,
    records: Any,
    seconds_outside: float,
    seconds_left: float,
) -> int:
    """The loop. Called again, it goes on where it was."""
    weights, engine = borrowed((weights, engine))
    graph, record = engine.graph, records[0]
    record["matching_seconds"] += seconds_outside
    entered = partitioned = now()
    while True:
        # Step 1: match.
        status = DONE
        if not record["matched"]:
            record["matched"] = True
            if rules.literal:
                return _NEEDS_LITERAL
            incremental = rules.incremental and record["iterations"] > 0
            status = match_step(engine, record["penalised_row"], incremental, rules.canonical)
        matched = now()
        record["matching_seconds"] += matched - partitioned
        if status != DONE:
            return status
        if matched - entered > _SECONDS_BEFORE_A_PAUSE:
            return _BREATHING

        # Step 2: partition, and keep the best solution.
        column_of, row_weight, part_of = _partition(weights, graph, rules)
        row, objective = heaviest_row(row_weight, part_of, rules.parts)
        record["iterations"] += 1
        if record["iterations"] == 1:
            record["first_matching_seconds"] = record["matching_seconds"]
        if record["iterations"] == 1 or objective < record["objective"]:
            record["objective"], record["best_iteration"] = objective, record["iterations"]
            for each in range(len(part_of)):
                best[0, each], best[1, each] = column_of[each], part_of[each]
        partitioned = now()
        record["partition_seconds"] += partitioned - matched
        if record["iterations"] - record["best_iteration"] == PATIENCE:
            return _CONVERGED
        if partitioned - entered >= seconds_left:
            return _OUT_OF_TIME

        # Step 3: penalise the heaviest edge of the heaviest part.
        graph.weight[row, column_of[row]] = PENALTY_FACTOR * rules.max_weight
        record["penalised_row"] = row
        # If the local search had left that edge, KM-M's matching is still the best.
        record["matched"] = rules.incremental and graph.column_of[row] != column_of[row]


@inlined
def _partition(weights: Ints, graph: Graph, rules: Rules) -> Solution:
    """RPH on the original weights. The local search works on a copy of the matching."""
    by_row = np.empty((2, len(weights)), np.int64)
    column_of, row_weight = by_row[0], by_row[1]
    for row in range(len(weights)):
        column_of[row] = graph.column_of[row]
        row_weight[row] = weights[row, column_of[row]]
    order = heaviest_first(row_weight)
    solution = Solution(column_of, row_weight, rph(row_weight, order, rules.parts, rules.room))
    if rules.search:
        local_search(graph, rules.max_weight, solution, order, rules.parts, rules.room)
    return solution
