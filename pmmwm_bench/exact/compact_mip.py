"""The paper's compact integer program (MIP), with a variable for each edge and part.

It has the paper's constraints (1), (2) and (4), and asks whether a target can be met.
"""

import numpy as np

from .. import work
from ..bounds.question import Decision, Question, SearchStatus
from ..kernels.arrays import Mask
from ..problem.fixed import FREE_ROW
from ..problem.solution import Solution
from ..stop import Stop
from .highs import INFINITY, Entries, Program

MOST_TARGET = 10_000
"""HiGHS accepts a constraint that is off by a millionth, and may cut off one that holds that
narrowly. Up to this target a unit of weight is a hundred times as much. Past it, weights and target
are divided and rounded down: every real solution still fits, so "impossible" stays true."""


def solve_compact_mip(question: Question, checks: int, stop: Stop) -> Decision:
    """Ask HiGHS the question. A solution may be above the target, by what the rounding took off."""
    weights = question.weights
    parts = question.parts
    n, columns = weights.shape
    unit = question.target // MOST_TARGET + 1
    row, column, part = np.nonzero((weights >= 0)[:, :, None] & _open_parts(question)[:, None, :])
    program = Program(
        lower=np.concatenate([np.ones(n), np.full(columns + 2 * parts, -INFINITY)]),
        upper=np.repeat([1, 1, question.room, question.target // unit], [n, columns, parts, parts]),
        mip_max_improving_sols=1,
        mip_pscost_minreliable=0,
        mip_allow_restart=False,
    )
    entries = Entries(
        column=np.tile(np.arange(len(row)), 4),
        row=np.concatenate([row, n + column, n + columns + part, n + columns + parts + part]),
        value=np.concatenate([np.ones(3 * len(row)), weights[row, column] // unit]),
    )
    # Any solution will do, but light matchings are where to look for one.
    program.add(weights[row, column] / max(question.target, 1), entries, upper=1, whole=True)
    status = program.solve_whole(stop, checks, work.COMPACT_MIP_FACTOR)
    if status == "kInfeasible":
        return SearchStatus.INFEASIBLE
    if status == "abandoned" or not program.has_solution:
        return SearchStatus.UNKNOWN
    chosen = program.values() > 0.5
    return Solution(column[chosen], part[chosen])


def _open_parts(question: Question) -> Mask:
    """Tell, by row and part, whether the row may go there."""
    numbers = np.arange(question.parts)
    if question.fixed is not None:
        return (question.fixed[:, None] == numbers) | (question.fixed[:, None] == FREE_ROW)
    # Parts are interchangeable, so the k-th heaviest row may be kept to the first k parts.
    cheapest = np.where(question.weights < 0, question.target, question.weights).min(axis=1)
    rank = np.argsort(np.argsort(-cheapest, kind="stable"))
    return numbers <= rank[:, None]
