"""How each contestant of a comparison did on each instance, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ..algorithms.names import AlgorithmName
from ..results.rows import Row, SolvedRow
from .checks import Bounds, gap_of
from .comparison import Comparison, charged_seconds

GAP = (
    "A run's gap is (objective − best known bound) ÷ objective, and 100% if it failed or was late."
)


class Scores(NamedTuple):
    """Each array has a line for each contestant and a column for each instance.

    An entry is the mean over the seeds, because those are no independent trials.
    """

    comparison: Comparison
    gap: np.ndarray
    objective: np.ndarray
    """NaN if some run has no solution."""
    seconds: np.ndarray
    """NaN if no run has a time that can be compared."""
    optimal: np.ndarray
    """The share of the runs that meet the best known bound."""
    proven: np.ndarray

    @property
    def names(self) -> list[AlgorithmName]:
        return self.comparison.contestants

    def at(self, places: Sequence[int]) -> Self:
        """Return the scores on the instances in these columns."""
        instances = [self.comparison.instances[place] for place in places]
        return type(self)(self.comparison.on(instances), *(array[:, places] for array in self[1:]))

    def mean_seconds(self) -> np.ndarray:
        """Return each contestant's mean time, or NaN if it has none."""
        counts = np.count_nonzero(~np.isnan(self.seconds), axis=1)
        return np.nansum(self.seconds, axis=1) / np.where(counts, counts, np.nan)


def scores_of(comparison: Comparison, bounds: Bounds) -> Scores:
    entries = [
        _entry(runs[instance], bounds, is_timed=comparison.has_a_time(name, instance))
        for name, runs in comparison.runs.items()
        for instance in comparison.instances
    ]
    shape = len(comparison.runs), len(comparison.instances), len(Scores._fields) - 1
    return Scores(comparison, *np.array(entries, float).reshape(shape).transpose(2, 0, 1))


def is_known_optimal(row: Row, bounds: Bounds) -> bool:
    if not isinstance(row, SolvedRow):
        return False
    return row.optimal or row.objective == bounds.get(row.instance, row).lower_bound


def is_proven_optimal(row: Row) -> bool:
    return isinstance(row, SolvedRow) and row.optimal


def _entry(runs: list[Row], bounds: Bounds, *, is_timed: bool) -> list[float]:
    measures = (
        [gap_of(row, bounds) for row in runs],
        [float(row.objective) if isinstance(row, SolvedRow) else np.nan for row in runs],
        [time for time in map(charged_seconds, runs) if time is not None and is_timed],
        [is_known_optimal(row, bounds) for row in runs],
        [is_proven_optimal(row) for row in runs],
    )
    return [sum(values) / len(values) if values else np.nan for values in measures]
