"""A verified solution, with its bound and timings."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from .scaling import EXACT, plain


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    algorithm: str
    matching: NDArray[np.int64]
    """Each row's column, counted from 0."""
    partition: NDArray[np.int64]
    """Each row's part, counted from 0."""
    exact_loads: tuple[Decimal, ...]
    exact_lower_bound: Decimal
    optimal: bool
    """Whether it is proven that no solution is better by more than `precision`."""
    precision: float
    """0, unless the costs had to be rounded: then the most that rounding takes off a load."""
    iterations: int
    best_iteration: int
    """The iteration that found this solution, counted from 1."""
    timed_out: bool
    seconds: float
    cpu_seconds: float
    first_matching_seconds: float
    matching_seconds: float
    partition_seconds: float

    @property
    def exact_objective(self) -> Decimal:
        return max(self.exact_loads)

    @property
    def objective(self) -> float:
        """The largest load."""
        return float(self.exact_objective)

    @property
    def lower_bound(self) -> float:
        """No solution has a smaller objective."""
        bound = float(self.exact_lower_bound)
        overshoots = self.precision and Decimal(bound) > self.exact_lower_bound
        return math.nextafter(bound, 0) if overshoots else bound

    @property
    def loads(self) -> list[float]:
        return [float(load) for load in self.exact_loads]

    @property
    def verdict(self) -> str:
        """What is known about optimality, in words."""
        if self.optimal and self.precision:
            return f"optimal to within {self.precision:.3g} (the costs had to be rounded)"
        if self.optimal:
            return "proven optimal"
        gap = EXACT.subtract(self.exact_objective, self.exact_lower_bound) / self.exact_objective
        stopped = "; stopped at the time limit" if self.timed_out else ""
        return (
            f"not proven optimal: no solution is more than {100 * float(gap):.3g}% better{stopped}"
        )

    def __str__(self) -> str:
        return (
            f"{self.algorithm}: objective {plain(self.exact_objective)}, "
            f"lower bound {plain(self.exact_lower_bound)}, {self.verdict}"
        )
