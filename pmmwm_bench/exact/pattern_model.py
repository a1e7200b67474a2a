"""The constraints that the linear and the integer program over patterns share.

Each class of equal rows is matched in full, and no class of columns is overused. For each level of
weight, the places that the patterns offer, and those handed down from the level above, cover the
matched edges of that level and those handed further down.
"""

import numpy as np

from ..bounds.knapsack import END
from ..bounds.question import Question
from ..kernels.arrays import Ints
from .highs import INFINITY, Entries, Program


class PatternModel:
    """`levels` count in `unit`s. An edge that is lighter than all of them needs no place."""

    def __init__(
        self, question: Question, unit: int, levels: Ints, most_parts: float, **options: object
    ) -> None:
        rows, columns = question.rows, question.columns
        self.weights = question.weights[np.ix_(rows.first, columns.first)]
        self.level_of = np.searchsorted(levels, self.weights // unit, "right") - 1
        self.first_column = len(rows.size)
        self.first_level = self.first_column + len(columns.size)
        self._count_row = self.first_level + len(levels)
        none = np.zeros(len(levels))
        self.program = Program(
            np.concatenate([rows.size, np.full(len(columns.size), -INFINITY), none, [0]]),
            np.concatenate([rows.size, columns.size, none + INFINITY, [most_parts]]),
            **options,
        )
        below = np.arange(max(len(levels) - 1, 0))
        handed_down = Entries(
            np.tile(below, 2),
            self.first_level + np.concatenate([below, below + 1]),
            np.repeat([1.0, -1.0], len(below)),
        )
        self.program.add(np.zeros(len(below)), handed_down)

    def add_edges(self, rows: Ints, columns: Ints, costs: np.ndarray, *, whole: bool) -> Ints:
        numbers = np.arange(len(rows))
        levels = self.level_of[rows, columns]
        placed = levels >= 0
        entries = Entries(
            np.concatenate([numbers, numbers, numbers[placed]]),
            np.concatenate([rows, self.first_column + columns, self.first_level + levels[placed]]),
            np.repeat([1.0, -1.0], [2 * len(rows), placed.sum()]),
        )
        return self.program.add(costs, entries, whole=whole)

    def add_patterns(self, patterns: Ints, costs: np.ndarray, *, whole: bool) -> Ints:
        pattern, place = np.nonzero(patterns != END)
        count = len(patterns)
        entries = Entries(
            np.concatenate([pattern, np.arange(count)]),
            np.append(self.first_level + patterns[pattern, place], [self._count_row] * count),
            np.ones(len(pattern) + count),
        )
        return self.program.add(costs, entries, whole=whole)
