"""The working weights, labels and matching of one run, in front of the kernels."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined
from ..kernels.lanes import LANES
from ..stop import NEVER, Stop
from . import literal
from .canonical import make_canonical
from .cells import FREE, NARROW_LIMIT, Graph, aligned_zeros, working_matrix
from .km import CURSOR_SIZE, DONE, OUT_OF_RANGE, PAUSED, SCRATCH_ROWS, match_rows, start_labels


class Engine(NamedTuple):
    """All that compiled code needs to match with the fast engine."""

    graph: Graph
    tail: Ints
    scratch: Ints
    rows: Ints
    """0, 1, 2 …: the roots of KM."""
    cursor: Ints
    columns: int
    canonical: bool


@inlined
def match_again(engine: Engine, row: int, incremental: bool) -> int:
    """After the edge of `row` was made heavier: KM-M (Algorithm 4), or else KM (Algorithm 1).

    Unless this returns DONE, `Matcher.finish` must complete the matching.
    """
    roots = engine.rows[row : row + 1] if incremental else engine.rows[0:]
    if not incremental:
        start_labels(engine.graph, engine.tail)
    status = match_rows(engine.graph, engine.tail, engine.scratch, roots, engine.cursor)
    if status == DONE and engine.canonical:
        make_canonical(engine.graph, engine.columns)
    return status


class Matcher:
    """Minimum-weight matchings of a matrix whose edges may be made heavier between solves.

    `weights` is copied; a negative entry is a missing edge. No working weight may ever exceed
    `heaviest`. Cells are 32 bits wide where that allows it, and are widened if labels outgrow
    them. The literal engine needs a graph in which every row can be matched. A matching that
    raises `OutOfTime` leaves the matcher of no further use.
    """

    def __init__(
        self, weights: Ints, heaviest: int, engine: str = "fast", ties: str = "canonical"
    ) -> None:
        self.columns = weights.shape[1]
        self._may_overflow = heaviest * (len(weights) + 1) > NARROW_LIMIT
        self._literal = engine == "literal"
        self._canonical = ties == "canonical"
        self._allocate(weights, wide=self._literal or heaviest > NARROW_LIMIT)

    def _allocate(self, weights: Ints, *, wide: bool) -> None:
        self.weight = working_matrix(weights, wide=wide)
        rows, width = self.weight.shape
        by_column = aligned_zeros((SCRATCH_ROWS + 1, width), self.weight.dtype)
        self._scratch, self.column_label = by_column[:-1], by_column[-1]
        self.row_label = np.zeros(rows, self.weight.dtype)
        self._tail = np.empty((width // LANES, rows), self.weight.dtype)
        self._rows = np.arange(rows)
        self.column_of = np.full(rows, FREE)
        self.row_of = np.full(width, FREE)
        self._cursor = np.zeros(CURSOR_SIZE, np.int64)
        self.graph = Graph(
            self.weight, self.row_label, self.column_label, self.column_of, self.row_of
        )
        self.engine = Engine(
            self.graph,
            self._tail,
            self._scratch,
            self._rows,
            self._cursor,
            self.columns,
            self._canonical,
        )

    def match(self, stop: Stop = NEVER) -> bool:
        """Algorithm 1, KM, from nothing. False if some row cannot be matched."""
        start_labels(self.graph, self._tail)
        return self._match_rows(self._rows, stop)

    def match_if_easy(self, pauses: int, stop: Stop) -> bool:
        """KM with the fast engine and first-found ties, given up after so many of its pauses."""
        start_labels(self.graph, self._tail)
        for _ in range(pauses):
            status = match_rows(self.graph, self._tail, self._scratch, self._rows, self._cursor)
            if status != PAUSED:
                return status == DONE
            stop.check()
        return False

    def rematch(self, row: int, column: int, stop: Stop = NEVER) -> None:
        """Algorithm 4, KM-M: restore the optimum after this one edge was made heavier."""
        # An edge outside the matching changes nothing: the matching is still the best one.
        if self.column_of[row] == column:
            self._match_rows(self._rows[row : row + 1], stop)

    def finish(self, status: int, stop: Stop) -> None:
        """Complete a matching that `match_again` left with this status."""
        if status == PAUSED:
            self._match_rows(self._rows, stop)
        else:
            self._match_wide(stop)

    def _match_rows(self, roots: Ints, stop: Stop) -> bool:
        if self._literal:
            search = literal.new_search(len(self._rows), self.columns)
            for root in roots:
                stop.check()
                while not literal.match(self.graph, search, root):
                    stop.check()
        else:
            work = self.graph, self._tail, self._scratch, roots, self._cursor
            while (status := match_rows(*work)) == PAUSED:
                stop.check()
            if status == OUT_OF_RANGE:
                return self._match_wide(stop)
        if self._canonical:
            make_canonical(self.graph, self.columns)
        return True

    def _match_wide(self, stop: Stop) -> bool:
        if self.weight.dtype == np.int64 or not self._may_overflow:
            return False
        narrow = self.weight[:, : self.columns]
        narrow[narrow > NARROW_LIMIT] = -1
        self._allocate(narrow, wide=True)
        return self.match(stop)
