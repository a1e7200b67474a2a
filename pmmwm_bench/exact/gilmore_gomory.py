"""The Gilmore-Gomory linear program of bin packing, joined to the matching's edges.

It asks how many parts a target needs, if patterns and edges may be used in fractions. It is solved
by column generation: patterns and edges are added as their prices call for them. The duals of the
levels are a dual feasible function, which `dual_feasible.py` turns into a proof without trusting
this program. See Gilmore and Gomory, Operations Research, 1961.
"""

import numpy as np

from .. import work
from ..bounds.dual_feasible import DualFeasibleFunction
from ..bounds.knapsack import END, NO_LIMIT, best_values, best_with_each
from ..bounds.question import Question
from ..kernels.arrays import Ints, Mask
from ..stop import Stop
from .highs import INFINITY, Entries
from .pattern_model import PatternModel

ONE_PART = 1 << 22
"""What a whole part is worth, once the duals are rounded to whole numbers."""
TOLERANCE = 1e-6

_CELLS_PER_ITERATION = 200
_PRIMAL_SIMPLEX = 4
_DUAL_SIMPLEX = 1

_MOST_LEVELS = 1500
"""Past this, or past `_MOST_CELLS`, weights are counted in a coarser unit."""
_MOST_CELLS = 40_000_000
"""Operations of one knapsack: places × levels × space."""
_MOST_SPACE = 50_000
_FINE_FACTOR = 5
"""A target that the first budgets left open gets this many times the cells and the space."""
_MOST_PLACES = 40
"""A larger capacity is ignored, which keeps the bound valid."""
_FIRST_EDGES = 6
"""The program starts with this many edges for each row, those of least reduced weight."""
_ITERATIONS_PER_CALL = 1500
"""Python sees Ctrl-C only between calls of the solver."""
_USUAL_CONSTRAINTS = 500
"""An iteration on more constraints takes longer, and counts for that much more."""
_KNAPSACK_CELLS_PER_ITERATION = 100_000
_ITERATIONS_PER_ROUND = 30
"""What pricing costs, counted as simplex iterations."""


def _scale(question: Question, factor: int) -> tuple[int, Ints, int]:
    """Choose the unit, the levels and the places as fine as the knapsack can afford."""
    weights = np.unique(question.weights[question.weights >= 0])
    can_overfill = question.room * int(weights[0]) < question.target
    binding = can_overfill and question.room < len(question.weights)
    places = question.room if binding and question.room <= _MOST_PLACES else NO_LIMIT
    unit = question.target // (factor * _MOST_SPACE) + 1
    while True:
        levels = np.unique(weights // unit)
        if places == NO_LIMIT:
            levels = levels[levels > 0]
        cells = max(places, 1) * len(levels) * (question.target // unit)
        if len(levels) <= _MOST_LEVELS and cells <= factor * _MOST_CELLS:
            return unit, levels, places
        unit += unit // 4 + 1


def _distinct(patterns: Ints) -> Ints:
    """Return each pattern once, with its largest item first, and without the places that none uses.

    One tiny weight allows thousands of places, but the patterns that pricing finds use few.
    """
    longest = (patterns != END).sum(axis=1).max(initial=1)
    descending = np.sort(patterns[:, :longest], axis=1)[:, ::-1]
    return np.unique(descending, axis=0)


def _stacked(*blocks: Ints) -> Ints:
    """Stack these blocks of patterns into one, which is as wide as the widest."""
    width = max(block.shape[1] for block in blocks)
    return np.concatenate(
        [
            np.pad(block, [(0, 0), (0, width - block.shape[1])], constant_values=END)
            for block in blocks
        ]
    )


class GilmoreGomoryLp:
    """The program for one question. `earlier`, for another target, lends the edges that it used."""

    def __init__(
        self, question: Question, earlier: "GilmoreGomoryLp | None" = None, *, fine: bool = False
    ) -> None:
        self.question = question
        unit, levels, places = _scale(question, _FINE_FACTOR if fine else 1)
        linear = levels * ONE_PART // max(question.target // unit, 1)
        self.function = DualFeasibleFunction(unit, levels, linear, places)
        self.space = question.target // unit
        self.value = np.inf
        self.iterations = 0
        self._charged = -question.weights.size // _CELLS_PER_ITERATION
        """The iterations that a meter has counted. Setting up counts as some."""
        self.model = model = PatternModel(question, unit, levels, INFINITY)
        self.rows_left = question.rows.size.copy()
        self.columns_left = question.columns.size.copy()

        constraints = model.first_level + len(levels)
        self._work_factor = max(constraints / _USUAL_CONSTRAINTS, 1)

        # A row may stay unmatched at the price of two parts, so the program always has a solution.
        rows = np.arange(len(self.rows_left))
        model.program.add(np.full(len(rows), 2.0), Entries(rows, rows, np.ones(len(rows))))
        self._variable_of = np.full(model.weights.shape, -1)
        longest = self.space // int(levels[0]) if places == NO_LIMIT and len(levels) else places
        self._most_items = max(longest, 1)
        self._patterns = np.empty((0, 1), np.int64)
        self._pattern_variables = np.empty(0, np.int64)
        self._add_first_edges(earlier)
        self._price_patterns(0)

    def solve(self, stop: Stop, iterations: int, enough: float = 0.0) -> bool:
        """Add columns until the optimum, or until the value is `enough` or less.

        False if `iterations` or the time ran out first.
        """
        program = self.model.program
        last = self.iterations + iterations
        program.set(simplex_strategy=_DUAL_SIMPLEX)
        while self.iterations < last and not stop.due():
            stop.spend(
                work.PER_LP_ITERATION * (self.iterations - self._charged)
                + work.PER_LP_CELL * self.model.weights.size
            )
            self._charged = self.iterations
            optimal, taken = program.solve_linear(stop, _ITERATIONS_PER_CALL)
            self.iterations += int(self._work_factor * (taken + _ITERATIONS_PER_ROUND))
            stop.spend(work.PER_LP_COLUMN * taken * program.columns)
            if not optimal:
                if program.status != "kIterationLimit":
                    return False
                continue
            program.set(simplex_strategy=_PRIMAL_SIMPLEX)
            self.value = program.objective
            duals = program.duals()
            level_duals = np.maximum(duals[self.model.first_level : -1], 0)
            value = np.maximum.accumulate(np.rint(level_duals * ONE_PART).astype(np.int64))
            self.function = self.function._replace(value=value)
            if self.value <= enough + TOLERANCE:
                return True
            added = self._price_patterns(ONE_PART + 2 * self._most_items)
            if not added + self._price_edges(duals, level_duals):
                return True
        return False

    def change_supply(self, rows: Ints, columns: Ints, change: int) -> None:
        """Take these rows and columns, by class, out of the program (-1) or put them back (1)."""
        np.add.at(self.rows_left, rows, change)
        np.add.at(self.columns_left, columns, change)
        model = self.model
        for row, column in zip(rows, columns, strict=True):
            model.program.bound_row(row, self.rows_left[row], self.rows_left[row])
            model.program.bound_row(
                model.first_column + column, -INFINITY, self.columns_left[column]
            )

    def solution(self) -> tuple[np.ndarray, Ints, np.ndarray]:
        """Return how much of each edge is used, the patterns in use, and how much of each."""
        values = self.model.program.values()
        uses = values[self._pattern_variables]
        edges = np.where(self._variable_of >= 0, values[self._variable_of], 0.0)
        return edges, self._patterns[uses > TOLERANCE], uses[uses > TOLERANCE]

    def _add_first_edges(self, earlier: "GilmoreGomoryLp | None") -> None:
        question = self.question
        lightest = self.question.lightest
        chosen = np.zeros(question.weights.shape, bool)
        if lightest is not None:
            rows = np.arange(len(chosen))
            reduced = lightest.reduced(question.weights)
            # Ties go to other columns in each row, or all rows would want the same few.
            spread = np.random.default_rng(0).random(reduced.shape)
            best = np.argsort(reduced + spread, axis=1)[:, :_FIRST_EDGES]
            chosen[rows[:, None], best] = chosen[rows, lightest.matching] = True
        if earlier is not None and earlier.value < np.inf:
            used = earlier.solution()[0] > TOLERANCE
            chosen |= used[np.ix_(earlier.question.rows.of, earlier.question.columns.of)]
        rows, columns = np.nonzero(chosen & (question.weights >= 0))
        merged = np.zeros(self._variable_of.shape, bool)
        merged[question.rows.of[rows], question.columns.of[columns]] = True
        self._add_edges(merged)

    def _add_edges(self, chosen: Mask) -> int:
        rows, columns = np.nonzero(chosen)
        costs = np.zeros(len(rows))
        self._variable_of[rows, columns] = self.model.add_edges(rows, columns, costs, whole=False)
        return len(rows)

    def _price_patterns(self, above: int) -> int:
        _, levels, value, places = self.function
        best = best_values(levels, value, self.space, places)
        self.iterations += (
            max(places, 1) * len(levels) * self.space // _KNAPSACK_CELLS_PER_ITERATION
        )
        found = best_with_each(levels, value, best, self._most_items, above, np.arange(len(levels)))
        found = _distinct(found)
        if len(found):
            variables = self.model.add_patterns(found, np.ones(len(found)), whole=False)
            self._patterns = _stacked(self._patterns, found)
            self._pattern_variables = np.append(self._pattern_variables, variables)
        return len(found)

    def _price_edges(self, duals: np.ndarray, level_duals: np.ndarray) -> int:
        """Find each row's and each column's most attractive edge."""
        model = self.model
        reduced = np.append(level_duals, 0.0)[model.level_of] - duals[: model.first_column, None]
        reduced -= duals[model.first_column : model.first_level]
        reduced[(model.weights < 0) | (self._variable_of >= 0)] = 0
        reduced[self.rows_left == 0] = reduced[:, self.columns_left == 0] = 0
        chosen = np.zeros(reduced.shape, bool)
        chosen[np.arange(len(chosen)), reduced.argmin(axis=1)] = True
        chosen[reduced.argmin(axis=0), np.arange(chosen.shape[1])] = True
        return self._add_edges(chosen & (reduced < -TOLERANCE))
