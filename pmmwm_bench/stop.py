"""When a search has to stop, on a clock that stands still while code is compiled or loaded."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from threading import Event, local
from time import perf_counter, thread_time
from typing import NamedTuple, Self


class Break(NamedTuple):
    """A stretch of one thread's work that is off the clock. It has no end while it lasts."""

    began: float
    ended: float | None = None
    cpu_seconds: float = 0.0


BREAK_OBSERVERS: list[Callable[[Break], None]] = []
"""Each is told when a break begins, and again when it ends, in any thread of this process."""


class _Breaks(local):
    """The time that this thread has spent off the clock. Breaks may be nested."""

    depth = 0
    seconds = 0.0
    cpu_seconds = 0.0

    def begin(self) -> None:
        self.depth += 1
        if self.depth == 1:
            self._began = perf_counter()
            self._cpu_began = thread_time()
            _announce(Break(self._began))

    def end(self) -> None:
        self.depth -= 1
        if not self.depth:
            ended = perf_counter()
            cpu_seconds = thread_time() - self._cpu_began
            self.seconds += ended - self._began
            self.cpu_seconds += cpu_seconds
            _announce(Break(self._began, ended, cpu_seconds))


def _announce(news: Break) -> None:
    for observer in BREAK_OBSERVERS:
        observer(news)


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


class OutOfTime(Exception):
    """The deadline came in the middle of work that has no result until it is whole."""


HALT = Event()
"""Once it is set, every search in this process ends as it would at its deadline."""


@dataclass
class Meter:
    """The work done so far, at the rates of `work.py`.

    Work is counted, not timed, so without a deadline the same effort always gives the same answer.
    """

    spent: float = 0.0
    budget: float = math.inf
    """The whole search is due once so much work is spent."""
    limit: float = math.inf
    """The stage in hand is due once so much work is spent."""

    @property
    def left(self) -> float:
        return min(self.budget, self.limit) - self.spent


@dataclass(frozen=True)
class Stop:
    """A deadline in seconds, and a limit on work."""

    deadline: float = math.inf
    effort: float = 1.0
    """A factor on every budget of work."""
    meter: Meter = field(default_factory=Meter, compare=False)

    @classmethod
    def after(cls, seconds: float | None, effort: float = 1.0) -> Self:
        """Make a stop that is due so many seconds from now, or never for None."""
        return cls(math.inf if seconds is None else clock() + seconds, effort)

    def out_of_time(self) -> bool:
        return clock() >= self.deadline or HALT.is_set()

    def due(self) -> bool:
        return self.meter.left <= 0 or self.out_of_time()

    def spend(self, work: float) -> None:
        self.meter.spent += work

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Run a stage that is due after so much more work, and ends quietly on `OutOfTime`."""
        before = self.meter.limit
        self.meter.limit = min(before, self.meter.spent + work)
        try:
            with suppress(OutOfTime):
                yield
        finally:
            self.meter.limit = before

    def check(self) -> None:
        if self.due():
            raise OutOfTime

    def seconds_left(self) -> float:
        return 0.0 if HALT.is_set() else max(self.deadline - clock(), 0.0)

    def within(self, share: float) -> Self:
        """Return an earlier stop, which leaves the rest of the time to later work."""
        return replace(self, deadline=clock() + share * self.seconds_left())

    def scaled(self, at_effort_one: float) -> int:
        """Scale a budget by the effort, to at least 1 and to no more than a kernel can count."""
        return max(round(min(at_effort_one * self.effort, 2.0**60)), 1)


NEVER = Stop()
