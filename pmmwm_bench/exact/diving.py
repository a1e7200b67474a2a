"""A diving heuristic: settle the parts that the linear program is surest of, and solve it again.

When few rows are left, branch and bound takes over. When the rest no longer fits, some
settled parts are given back. This finds solutions and proves nothing.
"""

from typing import NamedTuple

import numpy as np

from ..bounds.knapsack import END
from ..bounds.question import Question
from ..bounds.reduced_cost_fixing import fix_by_reduced_costs
from ..kernels.arrays import Ints
from ..problem.solution import Solution
from ..stop import Stop
from .branch_and_bound import branch_and_bound
from .gilmore_gomory import TOLERANCE, GilmoreGomoryLp

_SHARE_AT_ONCE = 0.15
"""One turn settles at most this share of the parts that are left."""
_LAST_ROWS = 24
"""So few rows are left to branch and bound."""
_LAST_OPERATIONS = 3_000_000
_OPERATIONS_PER_ITERATION = 20_000
"""What the search's operations count for, against the simplex iterations of the budget."""
_NOISE_PER_FAILURE = 0.1
"""Each failure shakes the choice of parts by this much more, and gives back more of them."""
_FAILURES_PER_CYCLE = 12
"""After this many failures, the shaking starts again from nothing."""
_COST_OF_LOSS = 100.0
"""How much less sure a part is for each share of its pattern's worth that it leaves unused."""
_TIE_BREAK = 0.001


class _Part(NamedTuple):
    """A part, given as the class of each of its rows and of each row's column."""

    rows: Ints
    columns: Ints


def dive(
    lp: GilmoreGomoryLp, iterations: int, rng: np.random.Generator, stop: Stop
) -> Solution | None:
    """Look for a solution within the target. The program gets all its rows and columns back."""
    settled: list[_Part] = []
    try:
        return _dive(lp, settled, lp.iterations + iterations, rng, stop)
    finally:
        for part in settled:
            lp.change_supply(*part, 1)


def _dive(
    lp: GilmoreGomoryLp, settled: list[_Part], last: int, rng: np.random.Generator, stop: Stop
) -> Solution | None:
    def give_back(newest: int, random: int) -> None:
        for turn in range(min(newest + random, len(settled))):
            part = settled.pop(-1 if turn < newest else rng.integers(len(settled)))
            lp.change_supply(*part, 1)

    last_rows = min(_LAST_ROWS, 2 * int(lp.rows_left.sum()) // 3)
    newest = 0
    at_once = lp.question.parts
    failures = 0
    while lp.solve(stop, last - lp.iterations):
        parts_left = lp.question.parts - len(settled)
        if lp.value > parts_left + TOLERANCE:
            if not settled:
                return None
            failures += newest <= 1
            give_back(max(newest, 1), failures // 2)
            at_once = max(newest // 2, 1)
            newest = 0
            continue
        if lp.rows_left.sum() <= last_rows or parts_left <= 2:
            solution = _finish(lp, settled, stop)
            if solution is not None or not settled:
                return solution
            lp.iterations += _LAST_OPERATIONS // _OPERATIONS_PER_ITERATION
            failures += 1
            give_back(0, 1 + failures)
            newest = 0
        else:
            most = min(at_once, int(_SHARE_AT_ONCE * parts_left) + 1)
            parts = _surest_parts(lp, most, rng, noise=min(_NOISE_PER_FAILURE * failures, 1.0))
            if not parts:
                if not settled:
                    return None
                give_back(1, 2)
            for part in parts:
                lp.change_supply(*part, -1)
            settled += parts
            newest = len(parts)
            at_once = 2 * at_once
        failures %= _FAILURES_PER_CYCLE
    return None


def _surest_parts(
    lp: GilmoreGomoryLp, most: int, rng: np.random.Generator, noise: float
) -> list[_Part]:
    """Fill the program's patterns with its edges, and take those that are used most in full."""
    uses, patterns, pattern_uses = lp.solution()
    rows, columns = np.nonzero(uses > TOLERANCE)
    uses = uses[rows, columns]
    weights = lp.model.weights[rows, columns]
    levels = lp.model.level_of[rows, columns]
    rows_left = lp.rows_left.copy()
    columns_left = lp.columns_left.copy()

    def filled(pattern: Ints) -> tuple[_Part, float]:
        """Give each place the most used edge of the highest level that fits it."""
        edges: list[int] = []
        space = lp.question.target
        free_rows = rows_left.copy()
        free_columns = columns_left.copy()
        for level in pattern[pattern != END][: lp.question.room]:
            fits = (levels <= level) & (weights <= space)
            fits &= (free_rows[rows] > 0) & (free_columns[columns] > 0)
            if fits.any():
                edge = int(np.argmax(np.where(fits, levels + np.minimum(uses, 1) / 2, -2)))
                edges.append(edge)
                free_rows[rows[edge]] -= 1
                free_columns[columns[edge]] -= 1
                space -= weights[edge]
        worth = np.append(lp.function.value, 0)
        lost = 1 - worth[levels[edges]].sum() / max(worth[pattern].sum(), 1)
        use = np.minimum(uses[edges], 1).sum() / max(len(edges), 1)
        return _Part(rows[edges], columns[edges]), use - _COST_OF_LOSS * lost

    sureness = np.minimum(pattern_uses, 1) + (noise + _TIE_BREAK) * rng.random(len(patterns))
    hopeful = np.argsort(-sureness)[: 3 * most + 8]
    scores = [sureness[at] + filled(patterns[at])[1] for at in hopeful]
    parts: list[_Part] = []
    for at in hopeful[np.argsort(scores)[::-1]]:
        part, fit = filled(patterns[at])
        mostly_used = min(fit, pattern_uses[at]) > 0.5
        if len(part.rows) and (mostly_used or not parts):
            parts.append(part)
            np.subtract.at(rows_left, part.rows, 1)
            np.subtract.at(columns_left, part.columns, 1)
        if len(parts) == most:
            break
    return parts


def _finish(lp: GilmoreGomoryLp, settled: list[_Part], stop: Stop) -> Solution | None:
    question = lp.question
    rows, columns = question.rows.of.copy(), question.columns.of.copy()
    solution = Solution(np.empty_like(rows), np.empty_like(rows))
    for number, part in enumerate(settled):
        for row_class, column_class in zip(*part, strict=True):
            row, column = np.argmax(rows == row_class), np.argmax(columns == column_class)
            solution.matching[row] = column
            solution.partition[row] = number
            rows[row] = columns[column] = -1
    rows, columns = np.flatnonzero(rows >= 0), np.flatnonzero(columns >= 0)
    if not len(rows):
        return solution
    weights = question.weights[np.ix_(rows, columns)]
    parts = question.parts - len(settled)
    rest = fix_by_reduced_costs(
        Question(weights, parts, question.room, question.target), lp.function, stop
    )
    found = branch_and_bound(rest, _LAST_OPERATIONS, stop) if rest else None
    if not isinstance(found, Solution):
        return None
    solution.matching[rows] = columns[found.matching]
    solution.partition[rows] = len(settled) + found.partition
    return solution
