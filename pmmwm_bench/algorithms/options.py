"""The options of a solve, which a results folder records."""

import math
from dataclasses import dataclass
from numbers import Real

from ..errors import InputError, unknown

ENGINES = ("fast", "literal")
TIES = ("canonical", "first-found")


@dataclass(frozen=True)
class SolveOptions:
    engine: str = "fast"
    ties: str = "canonical"
    time_limit: float | None = None
    effort: float = 1.0
    gap: float | None = None
    """A search may end once its gap is at most this percentage of its objective."""

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise unknown("engine", self.engine, ENGINES)
        if self.ties not in TIES:
            raise unknown("ties", self.ties, TIES)
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", _positive("time_limit", self.time_limit))
        object.__setattr__(self, "effort", _positive("effort", self.effort))
        is_zero = isinstance(self.gap, Real) and not isinstance(self.gap, bool) and self.gap == 0
        gap = None if self.gap is None or is_zero else _positive("gap", self.gap)
        object.__setattr__(self, "gap", gap)


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)
