"""Tabu search on the matching and the partition together (Glover, ORSA J. Computing, 1989).

A part is *overloaded* if its load is above the target, which lies below the best objective so far.
Each iteration makes the best move of a row of an overloaded part, even if that move is for the
worse. The rows that it changes are then *tabu*: they may not change again for a few iterations.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..kernels.random import below
from ..matching.cells import FREE
from ..matching.lookup import weight_of
from ..problem.solution import WeightedSolution
from .moves import (
    ROW,
    WEIGHT,
    Moves,
    Walk,
    complete_move,
    copy_solution,
    new_changes,
    set_change,
    shift_columns,
    try_move,
    walk_from,
)

_TENURE_SPREAD = 4
"""A tenure is longer by a random number below this, so that the search does not cycle."""


class Tactics(NamedTuple):
    """The settings of one search."""

    iterations: int
    patience: int
    """The search ends early after so many iterations in a row without a better solution."""
    rows: int
    """How many rows of overloaded parts an iteration tries to move."""
    partners: int
    """Each of those rows tries a swap with this many others."""
    chains: int
    """How many random ejection chains each of those tries."""
    exchanges_parts: bool
    """Whether two rows that exchange their columns may exchange their parts too."""
    tenure: int
    """A changed row is tabu for at least this many iterations."""
    total_share: float
    """How much the total weight counts beside the overload. Less of it leaves room everywhere."""
    aim: int
    """How far the target lies below the best objective."""


class _Search(NamedTuple):
    moves: Moves
    walk: Walk
    tactics: Tactics
    free_from: Ints
    """The iteration from which each row may change again."""
    chosen: Ints
    """The changes of this iteration's best move so far."""
    trial: Ints
    stream: Ints


class _Choice(NamedTuple):
    """The move in `_Search.chosen`. A lower score is better."""

    score: float
    length: int


def tabu_search(
    moves: Moves, start: WeightedSolution, tactics: Tactics, bound: int, stream: Ints
) -> tuple[WeightedSolution, int]:
    """Return the best solution that turns up, and how many rows the search tried to move.

    The search ends early if it reaches the lower `bound`.
    """
    best = WeightedSolution(*(by_row.copy() for by_row in start))
    free_from = np.zeros(len(start.part_of), np.int64)
    walk = walk_from(start, moves)
    search = _Search(moves, walk, tactics, free_from, new_changes(), new_changes(), stream)
    return best, _iterate(search, best, bound)


@kernel
def _iterate(search: _Search, best: WeightedSolution, bound: int) -> int:
    search = borrowed(search)
    _, walk, tactics, free_from, chosen, _, stream = search
    rows = len(free_from)
    objective = _largest(walk.load)
    tried = 0
    improved_at = 0
    for iteration in range(tactics.iterations):
        if objective <= bound or iteration - improved_at == tactics.patience:
            break
        target = max(objective - tactics.aim, bound)
        choice = _Choice(np.inf, 0)
        enough = tried + tactics.rows
        row = below(stream, rows)
        for _ in range(rows):
            if walk.load[walk.now.part_of[row]] > target and free_from[row] <= iteration:
                choice = _try_other_parts(search, iteration, target, row, choice)
                choice = _try_other_columns(search, iteration, target, row, choice)
                choice = _try_chains(search, iteration, target, row, choice)
                tried += 1
                if tried == enough:
                    break
            row = _next(row, rows)
        if not choice.length:
            continue
        try_move(walk, chosen, choice.length, target, 1)
        complete_move(walk, chosen, choice.length)
        for at in (0, choice.length - 1):
            free_from[chosen[at, ROW]] = iteration + tactics.tenure + below(stream, _TENURE_SPREAD)
        if _largest(walk.load) < objective:
            objective = _largest(walk.load)
            copy_solution(walk.now, best)
            improved_at = iteration
    return tried


@inlined
def _largest(load: Ints) -> int:
    """Return the largest load, in a loop that the compiler vectorises, unlike `load.max()`."""
    largest = 0
    for part in range(len(load)):
        largest = max(largest, load[part])
    return largest


@inlined
def _next(index: int, count: int) -> int:
    return index + 1 if index + 1 < count else 0


@inlined
def _score(
    search: _Search, target: int, part: int, rise: int, other: int, other_rise: int
) -> float:
    """Score a move that raises the loads of two parts, which may be the same one."""
    load = search.walk.load
    if part == other:
        rise = rise + other_rise
        other_rise = 0
    over = max(load[part] + rise, target) - max(load[part], target)
    over += max(load[other] + other_rise, target) - max(load[other], target)
    return over + search.tactics.total_share * (rise + other_rise)


@kernel
def _try_other_parts(
    search: _Search, iteration: int, target: int, row: int, choice: _Choice
) -> _Choice:
    """Try moving `row` to a part with room, and swapping it with a row of another part."""
    search = borrowed(search)
    moves, walk, tactics, free_from, chosen, _, stream = search
    column_of, row_weight, part_of = walk.now
    home = part_of[row]
    weight = row_weight[row]
    other = below(stream, len(part_of))
    part = other % moves.parts
    for _ in range(0 if moves.pinned[row] else min(len(part_of), tactics.partners)):
        if part != home and walk.size[part] < moves.room:
            score = _score(search, target, home, -weight, part, weight)
            if score < choice.score:
                choice = _Choice(score, 1)
                set_change(chosen, 0, row, column_of[row], part, weight)
        shift = weight - row_weight[other]
        score = _score(search, target, home, -shift, part_of[other], shift)
        # The cheap tests come first, because nearly every swap fails them.
        if score < choice.score and shift != 0 and part_of[other] != home:  # noqa: SIM102
            if free_from[other] <= iteration and not moves.pinned[other]:
                choice = _Choice(score, 2)
                set_change(chosen, 0, row, column_of[row], part_of[other], weight)
                set_change(chosen, 1, other, column_of[other], home, row_weight[other])
        other = _next(other, len(part_of))
        part = _next(part, moves.parts)
    return choice


@kernel
def _try_other_columns(
    search: _Search, iteration: int, target: int, row: int, choice: _Choice
) -> _Choice:
    """Try each promising column for `row`, and as many random ones. The holder gets the old one."""
    search = borrowed(search)
    moves, walk, tactics, free_from, chosen, _, stream = search
    column_of, row_weight, part_of = walk.now
    home = part_of[row]
    old = row_weight[row]
    promising = moves.choices.shape[1]
    for turn in range(2 * promising):
        column: int = moves.choices[row, turn] if turn < promising else below(stream, moves.columns)
        other = walk.row_of[column]
        new = weight_of(moves.lookup, row, column)
        if other == row or new < 0 or new == old:
            continue
        if other == FREE:
            score = _score(search, target, home, new - old, home, 0)
            if score < choice.score:
                choice = _Choice(score, 1)
                set_change(chosen, 0, row, column, home, new)
            continue
        back = weight_of(moves.lookup, other, column_of[row])
        if back < 0 or free_from[other] > iteration:
            continue
        part = part_of[other]
        score = _score(search, target, home, new - old, part, back - row_weight[other])
        if score < choice.score:
            choice = _Choice(score, 2)
            set_change(chosen, 0, row, column, home, new)
            set_change(chosen, 1, other, column_of[row], part, back)
        if tactics.exchanges_parts and not (moves.pinned[row] or moves.pinned[other]):
            score = _score(search, target, home, back - old, part, new - row_weight[other])
            if score < choice.score:
                choice = _Choice(score, 2)
                set_change(chosen, 0, row, column, part, new)
                set_change(chosen, 1, other, column_of[row], home, back)
    return choice


@kernel
def _try_chains(search: _Search, iteration: int, target: int, row: int, choice: _Choice) -> _Choice:
    """Try ejection chains from `row`. With few edges, no two rows may be able to exchange."""
    moves, walk, tactics, free_from, chosen, trial, stream = borrowed(search)
    for _ in range(tactics.chains):
        length = shift_columns(moves, walk.now, walk.row_of, row, trial, stream)
        is_allowed = length > 2
        rise = 0
        for at in range(length):
            is_allowed &= free_from[trial[at, ROW]] <= iteration
            rise += trial[at, WEIGHT] - walk.now.row_weight[trial[at, ROW]]
        if not is_allowed:
            continue
        score = try_move(walk, trial, length, target, 1) + tactics.total_share * rise
        try_move(walk, trial, length, target, -1)
        if score < choice.score:
            choice = _Choice(score, length)
            for at in range(length):
                for field in range(trial.shape[1]):
                    chosen[at, field] = trial[at, field]
    return choice
