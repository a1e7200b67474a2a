"""The paper's loop: match, partition, penalise. MP, MP_LS and MP_KM-M are all this one.

The loop is compiled, so that neither of the two timed algorithms pays for the interpreter. Its
clocks and its pauses are in `pausing.py`.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.borrow import borrowed
from ...kernels.jit import inlined, kernel
from ...matching.cells import Graph
from ...matching.engine import Engine
from ...matching.km import DONE
from ...partition.local_search import local_search
from ...partition.rph import heaviest_first, heaviest_row, rph
from ...problem.solution import Solution, WeightedSolution
from .pausing import (
    CONVERGED,
    OUT_OF_TIME,
    LoopState,
    match_or_pause,
    note_a_fall,
    start_the_clock,
    time_is_up,
)


class Variant(NamedTuple):
    """Which of the paper's algorithms runs, its parameters, and the instance's limits."""

    incremental: bool
    """Whether a later matching is repaired by KM-M, and not found afresh by KM."""
    search: bool
    """Whether the local search follows RPH."""
    literal: bool
    canonical: bool
    patience: int
    """The loop stops after this many iterations in a row without a better solution."""
    penalised_weight: int
    parts: int
    room: int
    max_weight: int


@kernel
def iterate(
    weights: Ints,
    engine: Engine,
    variant: Variant,
    best: Solution,
    records: np.ndarray,
    falls: np.ndarray,
) -> int:
    """Fill `best` and `falls`, and return why the loop ended or paused. A new call goes on."""
    weights, engine = borrowed((weights, engine))
    graph = engine.graph
    record = records[0]
    start_the_clock(record)
    while True:
        # Step 1: find a matching of least weight, by KM or by KM-M.
        incremental = variant.incremental and record["iterations"] > 0
        status = match_or_pause(engine, record, incremental, variant.literal, variant.canonical)
        if status != DONE:
            return status

        # Step 2: partition its rows, and keep the best solution so far.
        solution = _partition(weights, graph, variant)
        row, objective = heaviest_row(solution.row_weight, solution.part_of, variant.parts)
        _keep_if_best(solution, objective, best, record)
        is_late = time_is_up(record)
        if record["best_iteration"] == record["iterations"]:
            note_a_fall(record, falls)
        if record["iterations"] - record["best_iteration"] == variant.patience:
            return CONVERGED
        if is_late:
            return OUT_OF_TIME

        # Step 3: penalise the heaviest edge of the heaviest part.
        column = solution.column_of[row]
        graph.weight[row, column] = variant.penalised_weight
        record["penalised_row"] = row
        # If only the local search had chosen that edge, KM-M's matching is still the best.
        record["matched"] = variant.incremental and graph.column_of[row] != column


@inlined
def _partition(weights: Ints, graph: Graph, variant: Variant) -> WeightedSolution:
    """Split the rows by RPH on the original weights, and then improve a copy of the matching."""
    column_of = np.empty(len(weights), np.int64)
    row_weight = np.empty(len(weights), np.int64)
    for row in range(len(weights)):
        column_of[row] = graph.column_of[row]
        row_weight[row] = weights[row, column_of[row]]
    order = heaviest_first(row_weight)
    part_of = rph(row_weight, order, variant.parts, variant.room)
    solution = WeightedSolution(column_of, row_weight, part_of)
    if variant.search:
        local_search(graph, variant.max_weight, solution, order, variant.parts, variant.room)
    return solution


@inlined
def _keep_if_best(
    solution: WeightedSolution, objective: int, best: Solution, record: LoopState
) -> None:
    """Count the iteration, and copy its solution if none before it was as good."""
    record["iterations"] += 1
    if record["iterations"] == 1 or objective < record["objective"]:
        record["objective"] = objective
        record["best_iteration"] = record["iterations"]
        for row in range(len(solution.part_of)):
            best.matching[row] = solution.column_of[row]
            best.partition[row] = solution.part_of[row]
