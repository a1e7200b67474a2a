"""When a search has to stop, on a clock that stands still while code is compiled or loaded."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import local
from time import perf_counter, process_time
from typing import Self


class _Breaks(local):
    """The time that this thread has spent off the clock. Breaks may be nested."""

    depth = 0
    seconds = 0.0
    cpu_seconds = 0.0

    def begin(self) -> None:
        if not self.depth:
            self._began = perf_counter(), process_time()
        self.depth += 1

    def end(self) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += perf_counter() - self._began[0]
            self.cpu_seconds += process_time() - self._began[1]


BREAKS = _Breaks()


@contextmanager
def off_the_clock() -> Iterator[None]:
    BREAKS.begin()
    try:
        yield
    finally:
        BREAKS.end()


def clock() -> float:
    return perf_counter() - BREAKS.seconds


def cpu_clock() -> float:
    return process_time() - BREAKS.cpu_seconds


class OutOfTime(Exception):
    """The deadline came in the middle of work that has no result until it is whole."""


@dataclass(frozen=True)
class Stop:
    """A deadline in seconds, and an effort in steps.

    Steps are counted, not timed, so without a deadline an effort always gives the same answer.
    """

    deadline: float = math.inf
    effort: float = 1.0
    """A factor on every budget of steps."""

    @classmethod
    def after(cls, seconds: float | None, effort: float = 1.0) -> Self:
        """That many seconds from now; None for no deadline."""
        return cls(math.inf if seconds is None else clock() + seconds, effort)

    def due(self) -> bool:
        return clock() >= self.deadline

    def check(self) -> None:
        if self.due():
            raise OutOfTime

    def seconds_left(self) -> float:
        return max(self.deadline - clock(), 0.0)

    def within(self, share: float) -> Self:
        """An earlier stop, which leaves the rest of the time to later work."""
        return replace(self, deadline=clock() + share * self.seconds_left())

    def steps(self, at_effort_one: float) -> int:
        """A budget scaled by the effort: at least 1, and small enough for a kernel to count."""
        return max(round(min(at_effort_one * self.effort, 2.0**60)), 1)


NEVER = Stop()
