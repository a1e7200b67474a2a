"""The master problem of a Dantzig-Wolfe decomposition, with whole matchings as its columns.

A partition cares only for the *histogram* of a matching's sizes. So the master mixes matchings,
takes at most m patterns, and minimises by how much the sizes exceed the patterns' places. It has a
constraint for each of a few sizes, the *knots*, and none for a row or a column.

Its duals are the values at the knots of a rising function, which is linear in between. With a knot
at every size, that is any rising function. Nothing here is trusted: the function only suggests a
bound, which is then worked out in whole numbers.
"""

from typing import NamedTuple

import numpy as np

from .. import work
from ..bounds.knapsack import END, NO_LIMIT
from ..kernels.arrays import Ints
from ..stop import Stop
from .highs import INFINITY, Entries, Program

_PRIMAL_SIMPLEX = 4
_ITERATIONS_PER_CALL = 2000


class Duals(NamedTuple):
    overload: float
    """The least total by which sizes exceed their places. At zero, the mix fits."""
    value: np.ndarray
    """The dual value of each size from 0. It rises with a slope between 0 and 1."""
    best_pattern: float
    """What the best of the known patterns is worth."""


class Master:
    def __init__(self, knots: Ints, parts: int, places: int) -> None:
        self.knots = knots
        count = len(knots)
        self._parts_row = count
        self._mix_row = count + 1
        lower = np.append(np.zeros(count), [-INFINITY, 1])
        upper = np.append(np.full(count, INFINITY), [parts, 1])
        self._program = Program(lower, upper, simplex_strategy=_PRIMAL_SIMPLEX)
        self._matchings: list[tuple[int, Ints]] = []
        # A place may serve a smaller size for nothing, and a larger one for the difference.
        low = np.arange(count - 1)
        for direction, costs in ((1.0, np.zeros(count - 1)), (-1.0, np.diff(knots))):
            signs = np.repeat([direction, -direction], count - 1)
            entries = Entries(np.tile(low, 2), np.append(low, low + 1), signs)
            self._program.add(costs.astype(float), entries)
        # A place can also be made from nothing, so that there always is a solution.
        price = float(knots[0] if places == NO_LIMIT else knots[-1])
        first = np.zeros(1, np.int64)
        self._program.add(np.array([price]), Entries(first, first, np.ones(1)))

    def _at_knots(self, column: Ints, sizes: Ints, amounts: np.ndarray) -> Entries:
        """Count each size toward the two knots beside it, the more the nearer it is."""
        below = np.clip(np.searchsorted(self.knots, sizes, "right") - 1, 0, len(self.knots) - 2)
        share = (sizes - self.knots[below]) / np.diff(self.knots)[below]
        values = np.append(amounts * (1 - share), amounts * share)
        rows = np.append(below, below + 1)
        return Entries(np.tile(column, 2)[values != 0], rows[values != 0], values[values != 0])

    def _add(self, entries: Entries, count: int, row: int) -> Ints:
        """Add columns that also count once each in this row."""
        in_its_row = Entries(np.arange(count), np.full(count, row), np.ones(count))
        joined = Entries(*map(np.append, entries, in_its_row))
        return self._program.add(np.zeros(count), joined)

    def add_patterns(self, patterns: Ints) -> None:
        """Add patterns, each of which is a line of sizes that is filled up with END."""
        pattern, place = np.nonzero(patterns != END)
        entries = self._at_knots(pattern, patterns[pattern, place], np.ones(len(pattern)))
        self._add(entries, len(patterns), self._parts_row)

    def add_matching(self, matching: Ints, sizes: Ints) -> None:
        histogram = np.bincount(sizes)
        present = np.flatnonzero(histogram)
        entries = self._at_knots(np.zeros_like(present), present, -histogram[present].astype(float))
        (variable,) = self._add(entries, 1, self._mix_row)
        self._matchings.append((variable, matching))

    def solve(self, stop: Stop) -> Duals | None:
        """Return the duals, or None if the search was stopped or HiGHS gave up."""
        optimal = False
        while not optimal:
            optimal, iterations = self._program.solve_linear(stop, _ITERATIONS_PER_CALL)
            each = work.PER_MASTER_ITERATION + work.PER_MASTER_KNOT * len(self.knots)
            stop.spend(work.PER_MASTER_CALL + iterations * each)
            if not optimal and (stop.due() or self._program.status != "kIterationLimit"):
                return None
        duals = self._program.duals()
        at_knots = np.maximum.accumulate(np.maximum(duals[: len(self.knots)], 0))
        value = np.interp(np.arange(self.knots[-1] + 1), self.knots, at_knots)
        return Duals(self._program.objective, value, -duals[self._parts_row])

    def mix(self) -> list[Ints]:
        """Return the matchings of the last solution, the most used first."""
        values = self._program.values()
        shares = [(values[at], matching) for at, matching in self._matchings if at < len(values)]
        shares.sort(key=lambda pair: -pair[0])
        return [matching for share, matching in shares if share > 1e-9]
