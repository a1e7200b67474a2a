"""`tabu`: tabu search that moves a row, swaps two rows, or exchanges two rows' columns.

Each iteration takes the best change to a row of an overloaded part, even if that is for the worse.
The rows that it touches may then not change for a while.

It is ours, not the paper's cited algorithm.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.jit import inlined, kernel
from ...kernels.random import below, new_stream
from ...matching.cells import FREE
from ...matching.lookup import weight_of
from ...partition.anneal import Moves, Walk, moves_in, walk_from
from ...problem.instance import Instance
from ...problem.solution import Solution
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Outcome, Phases


@dataclass(frozen=True)
class TabuTuning:
    calls: int = 40
    """At effort 1. Each starts again from the best solution."""
    iterations_a_call: int = 5000
    choices: int = 12


_TUNING = TabuTuning()
_ROWS_TRIED = 4
_PARTNERS_TRIED = 64
_LEAST_TENURE = 2
_TOTAL_SHARE = 0.3  # of a change's score: a lighter matching leaves more room in every part
_MOVE, _SWAP, _EXCHANGE = range(3)


class Neighbour(NamedTuple):
    score: float
    kind: int
    row: int
    other: int
    """The part for a move, the row for a swap, the column for an exchange."""


def tabu(instance: Instance, context: Context) -> Outcome:
    best, lightest = first_solution(instance, context)
    moves = moves_in(instance, lightest.column_label, _TUNING.choices)
    stream = new_stream(context.seed)
    for _ in range(context.stop.scaled(_TUNING.calls)):
        if not best.going():
            break
        best.stage += 1
        walk = walk_from(best.weighted, moves)
        kept = Solution(best.solution.matching.copy(), best.solution.partition.copy())
        _search(moves, walk, kept, best.bound, _TUNING.iterations_a_call, stream)
        best.offer(*kept)
    return best.outcome(Phases())


@kernel
def _search(
    moves: Moves, walk: Walk, kept: Solution, bound: int, iterations: int, stream: Ints
) -> None:
    """`kept` becomes the best matching and partition that turn up."""
    (column_of, _, part_of) = walk.now
    load = walk.load
    rows = len(walk.now.part_of)
    best = load.max()
    free_from = np.zeros(rows, np.int64)
    for iteration in range(iterations):
        change = Neighbour(np.inf, _MOVE, FREE, FREE)
        tried = 0
        start = below(stream, rows)
        for turn in range(rows):
            row = (start + turn) % rows
            if load[part_of[row]] >= best and free_from[row] <= iteration:
                found = _best_change(moves, walk, free_from, iteration, row, best - 1, stream)
                change = found if found.score < change.score else change
                tried += 1
                if tried == _ROWS_TRIED:
                    break
        if change.row == FREE:
            continue
        partner = _apply(moves, walk, change)
        for row in (change.row, partner):
            free_from[row] = iteration + _LEAST_TENURE + below(stream, 4)
        if load.max() < best:
            best = load.max()
            for row in range(rows):
                kept.matching[row] = column_of[row]
                kept.partition[row] = part_of[row]
            if best <= bound:
                return


@inlined
def _score(load: Ints, target: int, part: int, rise: int, other: int, other_rise: int) -> float:
    """The change in the load above the target, if these two parts rise by so much."""
    if part == other:
        rise = rise + other_rise
        other_rise = 0
    over = max(load[part] + rise, target) - max(load[part], target)
    over += max(load[other] + other_rise, target) - max(load[other], target)
    return over + _TOTAL_SHARE * (rise + other_rise)


@kernel
def _best_change(
    moves: Moves, walk: Walk, free_from: Ints, iteration: int, row: int, target: int, stream: Ints
) -> Neighbour:
    """`free_from` is the iteration from which each row may change again."""
    (column_of, row_weight, part_of), row_of, load, size = walk
    rows = len(part_of)
    own = part_of[row]
    weight = row_weight[row]
    best = Neighbour(np.inf, _MOVE, FREE, FREE)
    start = below(stream, rows)
    for turn in range(min(rows, _PARTNERS_TRIED)):
        other = (start + turn) % rows
        part = (start + turn) % moves.parts
        if part != own and size[part] < moves.room:
            score = _score(load, target, own, -weight, part, weight)
            best = Neighbour(score, _MOVE, row, part) if score < best.score else best
        shift = weight - row_weight[other]
        if part_of[other] != own and shift != 0 and free_from[other] <= iteration:
            score = _score(load, target, own, -shift, part_of[other], shift)
            best = Neighbour(score, _SWAP, row, other) if score < best.score else best
    for turn in range(2 * moves.choices.shape[1]):
        promising = turn < moves.choices.shape[1]
        column: int = moves.choices[row, turn] if promising else below(stream, moves.columns)
        other = row_of[column]
        new = weight_of(moves.lookup, row, column)
        if other == row or new < 0 or new == weight:
            continue
        part = own
        rise = 0
        if other != FREE:
            back = weight_of(moves.lookup, other, column_of[row])
            if back < 0 or free_from[other] > iteration:
                continue
            part = part_of[other]
            rise = back - row_weight[other]
        score = _score(load, target, own, new - weight, part, rise)
        best = Neighbour(score, _EXCHANGE, row, column) if score < best.score else best
    return best


@kernel
def _apply(moves: Moves, walk: Walk, change: Neighbour) -> int:
    """Returns the other row that changed, or else the same one."""
    (column_of, row_weight, part_of), row_of, load, size = walk
    row = change.row
    other = change.other if change.kind == _SWAP else row
    if change.kind == _EXCHANGE and row_of[change.other] != FREE:
        other = row_of[change.other]
    touched = [row] if other == row else [row, other]
    for each in touched:
        load[part_of[each]] -= row_weight[each]
        size[part_of[each]] -= 1
    if change.kind == _MOVE:
        part_of[row] = change.other
    elif change.kind == _SWAP:
        part_of[row], part_of[other] = part_of[other], part_of[row]
    else:
        row_of[column_of[row]] = FREE
        column_of[other] = column_of[row]
        column_of[row] = change.other
    for each in touched:
        row_of[column_of[each]] = each
        row_weight[each] = weight_of(moves.lookup, each, column_of[each])
        load[part_of[each]] += row_weight[each]
        size[part_of[each]] += 1
    return other
