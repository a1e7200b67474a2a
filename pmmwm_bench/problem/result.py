"""A verified solution, with its bound and timings."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .scaling import EXACT, plain


class Progress(NamedTuple):
    """Where a search stands."""

    seconds: float
    objective: float
    lower_bound: float

    @property
    def gap(self) -> float:
        return 1 - self.lower_bound / self.objective if self.objective else 0.0


class Start(NamedTuple):
    """The plan that a solve started from."""

    matching: NDArray[np.int64]
    partition: NDArray[np.int64]
    exact_loads: tuple[Decimal, ...]
    changed_rows: int
    """How many rows have another column or another part in the result."""
    repaired_rows: int = 0
    """How many rows had to change, because the start no longer fitted.

    Then -1 stands for a column or a part that is gone, and the loads are the repaired start's.
    """


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A verified solution. Times are in seconds, and cover the algorithm alone.

    Example:
        >>> from pmmwm_bench import Instance, solve
        >>> result = solve(Instance([[4, 1], [2, 8]], m=2))
        >>> result.matching.tolist(), sorted(result.loads), result.proof
        ([1, 0], [1.0, 2.0], 'certificate')
    """

    algorithm: str
    """The name or label of the algorithm that found it."""
    matching: NDArray[np.int64]
    """Each row's column, counted from 0."""
    partition: NDArray[np.int64]
    """Each row's part, counted from 0."""
    exact_loads: tuple[Decimal, ...]
    """Each part's total cost, from the costs as they were given."""
    exact_lower_bound: Decimal
    """No solution has a smaller objective."""
    optimal: bool
    """Whether it is proven that no solution is better by more than `precision`."""
    precision: float
    """0, unless the costs had to be rounded: then the most that rounding takes off a load."""
    iterations: int
    """The iterations of the paper's loop, or the stages or rounds of another algorithm."""
    best_iteration: int
    """The iteration that found this solution, counted from 1."""
    timed_out: bool
    """Whether the time limit stopped the search."""
    seconds: float
    """The time on the wall clock, without compiling."""
    cpu_seconds: float
    """The processor's time for the same work."""
    first_matching_seconds: float
    """The time until the first matching was complete."""
    matching_seconds: float
    """The time of all matchings, the first included. 0 if the algorithm does not measure it."""
    partition_seconds: float
    """The time of partitioning, or for `mp-balance` of everything but matching."""
    start: Start | None = None
    """How the result differs from the plan that was given as a start, if one was."""
    interrupted: bool = False
    """Whether it was Ctrl-C, and not the time limit, that stopped the search."""
    certified: bool = False
    """Whether the certificate shows all of the lower bound."""
    notes: tuple[str, ...] = ()
    """What else a user should know of the run, in sentences."""
    trace_dropped: bool = False
    """Whether someone else's algorithm reported progress that its solution does not bear out."""
    certify: Callable[[], dict[str, Any]] = field(default=dict, repr=False)
    """Writes the certificate out. That reads the whole table, so it waits until it is asked for."""

    @cached_property
    def certificate(self) -> dict[str, Any]:
        """Return the argument for a bound, ready for `json.dump`.

        A search may prove a higher one.
        """
        return self.certify()

    @property
    def proof(self) -> str | None:
        """Say what optimality rests on: "certificate", "search", or None if it is not proven."""
        if not self.optimal:
            return None
        return "certificate" if self.certified else "search"

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the result with its certificate, and without the table."""
        return vars(self) | {"certify": partial(dict, self.certificate)}

    @property
    def exact_objective(self) -> Decimal:
        """Return the largest load, with every digit."""
        return max(self.exact_loads)

    @property
    def objective(self) -> float:
        """Return the largest load."""
        return float(self.exact_objective)

    @property
    def lower_bound(self) -> float:
        """Return a value that no solution's objective is below."""
        bound = float(self.exact_lower_bound)
        overshoots = self.precision and Decimal(bound) > self.exact_lower_bound
        return math.nextafter(bound, 0) if overshoots else bound

    @property
    def loads(self) -> list[float]:
        """Return each part's total cost."""
        return [float(load) for load in self.exact_loads]

    @property
    def verdict(self) -> str:
        """Say in words what is known about optimality."""
        if self.optimal and self.precision:
            within = f"{self.precision:.3g} (the costs had to be rounded)"
            return f"optimal to within {within}, by {self.proof}"
        if self.optimal:
            return f"proven optimal, by {self.proof}"
        gap = EXACT.subtract(self.exact_objective, self.exact_lower_bound) / self.exact_objective
        cause = "by Ctrl-C" if self.interrupted else "at the time limit"
        stopped = f"; stopped {cause}" if self.timed_out else ""
        return (
            f"not proven optimal; a better plan could gain at most {100 * float(gap):.3g}%{stopped}"
        )

    def __str__(self) -> str:
        return (
            f"{self.algorithm}: objective {plain(self.exact_objective)}, "
            f"lower bound {plain(self.exact_lower_bound)}, {self.verdict}"
        )
