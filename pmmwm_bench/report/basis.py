"""What the comparisons of one report are made from, and measured against."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.catalogue import OURS
from ..algorithms.names import AlgorithmName
from ..results.rows import Row, solved
from .caveats import on_the_choice, on_the_faults, on_the_machines
from .checks import Bounds
from .comparison import Comparison, Runs, distinct_rows
from .conditions import Conditions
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
    everything: Runs
    """All the runs of the folder, whatever is shown."""
    conditions: Conditions

    def caveats(
        self,
        *comparisons: Comparison,
        chosen: Collection[AlgorithmName] = (),
        with_faults: bool = True,
    ) -> str:
        """Return the end of a note on these comparisons. `chosen` were picked for their results."""
        text = self.terms(*comparisons) + (on_the_faults(*comparisons) if with_faults else "")
        if not all(self.simply_bounded.isdisjoint(one.instances) for one in comparisons):
            text += " Where only a simple bound is known, the gap may be overstated."
        return text + on_the_machines(*comparisons) + self.choice(chosen, *comparisons)

    def terms(self, *comparisons: Comparison) -> str:
        return self.conditions.of(distinct_rows(comparisons))

    def choice(self, chosen: Collection[AlgorithmName], *comparisons: Comparison) -> str:
        """Name the settings that were picked by us, or by the flags, among all that ran here."""
        instances = {instance for one in comparisons for instance in one.instances}
        runs = self.everything.by_name | self.runs.by_name
        ran = [name for name in runs if not instances.isdisjoint(runs[name])]
        hidden = {name.label for name in ran if name not in self.runs.by_name}
        shown = [name for one in comparisons for name in one.runs]
        return on_the_choice([*chosen, *(one for one in shown if one.label in hidden)], ran, hidden)


def simply_bounded(rows: Iterable[Row], bounds: Bounds) -> set[str]:
    settled = set()
    for row in solved(rows):
        record = OURS.get(row.algorithm.label)
        if is_known_optimal(row, bounds) or (record and record.strengthens_the_bound):
            settled.add(row.instance)
    return bounds.keys() - settled
