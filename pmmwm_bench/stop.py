"""When a search has to stop."""

import math
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Self


class OutOfTime(Exception):
    """The deadline came in the middle of work that has no result until it is whole."""


@dataclass(frozen=True)
class Stop:
    """A deadline in seconds, and an effort in steps.

    Steps are counted, not timed, so without a deadline an effort always gives the same answer.
    """

    deadline: float = math.inf
    """On the `perf_counter` clock."""
    effort: float = 1.0
    """A factor on every budget of steps."""

    @classmethod
    def after(cls, seconds: float | None, effort: float = 1.0) -> Self:
        """That many seconds from now; None for no deadline."""
        return cls(math.inf if seconds is None else perf_counter() + seconds, effort)

    def due(self) -> bool:
        return perf_counter() >= self.deadline

    def check(self) -> None:
        if self.due():
            raise OutOfTime

    def seconds_left(self) -> float:
        return max(self.deadline - perf_counter(), 0.0)

    def within(self, share: float) -> Self:
        """An earlier stop, which leaves the rest of the time to later work."""
        return replace(self, deadline=perf_counter() + share * self.seconds_left())

    def steps(self, at_effort_one: float) -> int:
        """A budget scaled by the effort: at least 1, and small enough for a kernel to count."""
        return max(round(min(at_effort_one * self.effort, 2.0**60)), 1)


NEVER = Stop()
