"""The working weights, labels and matching of one run, in front of the kernels."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import any_int, inlined
from ..stop import NEVER, Stop
from . import literal
from .canonical import make_canonical
from .cells import NARROW_LIMIT, Graph
from .engine import Engine, new_engine
from .km import DONE, OUT_OF_RANGE, PAUSED, match_rows, start_labels


@inlined
def match_step(engine: Engine, row: int, incremental: bool, canonical: bool) -> int:
    """Run KM-M (Algorithm 4) after the edge of `row` was made heavier, or else KM (Algorithm 1).

    Unless this returns DONE, `Matcher.finish` must complete the matching.
    """
    first, end = (row, row + 1) if incremental else (any_int(0), len(engine.graph.column_of))
    if not incremental:
        start_labels(engine)
    status = match_rows(engine, first, end)
    if status == DONE and canonical:
        make_canonical(engine.graph, engine.columns)
    return status


class Matcher:
    """Minimum-weight matchings of a matrix whose edges may be made heavier between solves.

    `weights` is copied; a negative entry is a missing edge. No working weight may ever exceed
    `heaviest`. Cells are 32 bits wide where that allows it, and are widened if labels outgrow
    them. The literal engine needs a graph in which every row can be matched. A matching that
    raises `OutOfTime` leaves the rows that it has matched in `graph`, and cannot go on.
    """

    def __init__(
        self, weights: Ints, heaviest: int, engine: str = "fast", ties: str = "canonical"
    ) -> None:
        self.rows, self.columns = weights.shape
        self.literal = engine == "literal"
        self.canonical = ties == "canonical"
        self._may_overflow = heaviest * (self.rows + 1) > NARROW_LIMIT
        self.engine = new_engine(weights, wide=self.literal or heaviest > NARROW_LIMIT)

    @property
    def graph(self) -> Graph:
        return self.engine.graph

    def match(self, stop: Stop = NEVER) -> bool:
        """Run Algorithm 1, KM, from nothing. Returns False if some row cannot be matched."""
        start_labels(self.engine)
        return self._match_rows(0, self.rows, stop)

    def match_if_easy(self, pauses: int, stop: Stop) -> bool:
        """Run KM with the fast engine and first-found ties, but give up after so many pauses."""
        start_labels(self.engine)
        for _ in range(pauses):
            if (status := match_rows(self.engine, 0, self.rows)) != PAUSED:
                return status == DONE
            stop.check()
        return False

    def rematch(self, row: int, column: int, stop: Stop = NEVER) -> None:
        """Restore the optimum by KM-M (Algorithm 4), after this one edge was made heavier."""
        # An edge outside the matching changes nothing: the matching is still the best one.
        if self.graph.column_of[row] == column:
            self._match_rows(row, row + 1, stop)

    def finish(self, status: int, stop: Stop) -> None:
        """Complete a matching that `match_step` left with this status."""
        if status == PAUSED:
            self._match_rows(0, self.rows, stop)
        else:
            self._match_wide(stop)

    def _match_rows(self, first: int, end: int, stop: Stop) -> bool:
        if self.literal:
            search = literal.new_search(self.rows, self.columns)
            for root in range(first, end):
                stop.check()
                while not literal.match(self.graph, search, root):
                    stop.check()
        else:
            while (status := match_rows(self.engine, first, end)) == PAUSED:
                stop.check()
            if status == OUT_OF_RANGE:
                return self._match_wide(stop)
        if self.canonical:
            make_canonical(self.graph, self.columns)
        return True

    def _match_wide(self, stop: Stop) -> bool:
        if self.graph.weight.dtype == np.int64 or not self._may_overflow:
            return False
        narrow = self.graph.weight[:, : self.columns]
        narrow[narrow > NARROW_LIMIT] = -1
        self.engine = new_engine(narrow, wide=True)
        return self.match(stop)
