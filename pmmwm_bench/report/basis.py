"""What the comparisons of one report are made from, and measured against."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.catalogue import OURS
from ..algorithms.names import split_name
from ..results.rows import Row, solved
from .checks import Bounds
from .comparison import Comparison, Runs
from .scores import is_known_optimal


class Basis(NamedTuple):
    runs: Runs
    """The runs that are shown, and the published rivals on their instances."""
    entrants: set[str]
    bounds: Bounds
    simply_bounded: set[str]
    """The instances whose best bound is the simple one, which no solution has met."""
    options: Mapping[str, Any]
    """The folder's time limit, effort and so on."""
    folder: Path

    def on_the_bounds(self, *comparisons: Comparison) -> str:
        """Return the end of a note on gaps, if these comparisons rest on a simple bound."""
        if all(self.simply_bounded.isdisjoint(one.instances) for one in comparisons):
            return ""
        return " Where only a simple bound is known, the gap may be overstated."


def simply_bounded(rows: Iterable[Row], bounds: Bounds) -> set[str]:
    settled = set()
    for row in solved(rows):
        record = OURS.get(split_name(row.algorithm).label)
        if is_known_optimal(row, bounds) or (record and record.strengthens_the_bound):
            settled.add(row.instance)
    return bounds.keys() - settled
