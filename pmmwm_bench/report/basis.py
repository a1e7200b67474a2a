"""What the comparisons of one report are made from, and measured against."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.catalogue import OURS
from ..algorithms.names import AlgorithmName
from ..results.rows import Row, solved
from .caveats import on_the_faults, on_the_machines
from .checks import Bounds
from .comparison import Comparison, Runs
from .scores import is_known_optimal


class Basis(NamedTuple):
    runs: Runs
    """The runs that are shown, and the published rivals on their instances."""
    entrants: set[AlgorithmName]
    bounds: Bounds
    simply_bounded: set[str]
    """The instances whose best bound is the simple one, which no solution has met."""
    options: Mapping[str, Any]
    """The folder's time limit, effort and so on."""
    folder: Path
    best_known: Mapping[str, Decimal]
    """Each instance's least objective, in the whole folder or in a published run."""
    best_published: Mapping[str, Decimal]

    def caveats(self, *comparisons: Comparison, with_faults: bool = True) -> str:
        """Return the end of a note on the gaps and times of these comparisons."""
        text = on_the_faults(*comparisons) if with_faults else ""
        if not all(self.simply_bounded.isdisjoint(one.instances) for one in comparisons):
            text += " Where only a simple bound is known, the gap may be overstated."
        return text + on_the_machines(*comparisons)


def simply_bounded(rows: Iterable[Row], bounds: Bounds) -> set[str]:
    settled = set()
    for row in solved(rows):
        record = OURS.get(row.algorithm.label)
        if is_known_optimal(row, bounds) or (record and record.strengthens_the_bound):
            settled.add(row.instance)
    return bounds.keys() - settled
