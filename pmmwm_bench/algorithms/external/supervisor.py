"""Holding an entrant to its budget of time and of memory, from outside its processes."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import NamedTuple

import psutil

from ...errors import InvalidSolutionError
from ...repeating import every
from ...stop import Break
from ..lateness import Allowance, passed_allowance
from ..processor_time import ProcessorMeter
from .memory import hold_more_than
from .process_tree import ProcessTree
from .stopwatch import Stopwatch

SECONDS_OF_SILENCE = 10
"""After so long off the clock, the user is told what is being waited for."""
MOST_SECONDS_OFF_THE_CLOCK = 290
"""An import, a warm-up or a run's compiling is then ended. So it is gone within five minutes."""
_SECONDS_BETWEEN_LOOKS = 0.05


def _on_stderr(message: str) -> None:
    print(f"\r{message}", file=sys.stderr, flush=True)


class Supervision(NamedTuple):
    """What holds for all runs of an entrant."""

    name: str = "the algorithm"
    memory_limit: int | None = None
    """In bytes, for all its processes together."""
    say: Callable[[str], None] = _on_stderr


class OverBudget(InvalidSolutionError):
    """An entrant was ended for what it took. `late` is the allowance of time that it passed."""

    def __init__(self, message: str, late: Allowance | None = None) -> None:
        super().__init__(message)
        self.late = late


class NeverReady(OverBudget):
    """Work that is off the clock did not come to an end."""


class Supervisor:
    """It watches one stretch of an entrant's work: a run, or what comes before one."""

    def __init__(self, tree: ProcessTree, supervision: Supervision, kind: str) -> None:
        """`kind` is "function" or "program". A program's clock runs from its start."""
        self._tree = tree
        self._supervision = supervision
        self._kind = kind
        self._has_spoken = False
        self._unpaused = Stopwatch(perf_counter())
        """This one stands still only while the user has paused the command."""
        self.stopwatch = Stopwatch(tree.started if kind == "program" else perf_counter())

    @contextmanager
    def preparing(self, work: str) -> Iterator[None]:
        """Watch work that is off the clock, such as "import"."""

        def look() -> None:
            self._check_memory(self._tree.processes())
            self._check_patience(work, self._unpaused.seconds())

        with self._looking(look):
            yield

    @contextmanager
    def running(
        self, limit: float | None, hint: str, before: list[psutil.Process]
    ) -> Iterator[None]:
        """Watch a run. What the processes `before` have used so far is no part of it."""
        self._limit = limit
        self._hint = hint
        self._meter = ProcessorMeter(before)

        def look() -> None:
            processes = self._tree.processes()
            self._check_memory(processes)
            cpu_seconds = self._meter.seconds(processes, {})
            # This is asked after the look, or a break that begins meanwhile would be charged.
            if self.stopwatch.stands_still:
                off_the_clock = self._unpaused.seconds() - self.stopwatch.seconds()
                self._check_patience("compiling", off_the_clock)
            else:
                cpu_seconds -= self.stopwatch.cpu_seconds_off
                self._check_time(self.stopwatch.seconds(), cpu_seconds)

        with self._looking(look):
            yield

    def settle(self, seconds: float, pid: int, cpu_seconds: float) -> float:
        """Suspend the tree after a run, judge the run, and return its whole processor time.

        `cpu_seconds` is the exact count of the process `pid`, with all that it waited for.
        """
        processes = self._tree.suspend()
        in_all = self._meter.seconds(processes, {pid: cpu_seconds})
        in_all = max(in_all - self.stopwatch.cpu_seconds_off, 0.0)
        try:
            self._check_memory(processes)
            self._check_time(seconds, in_all)
        except OverBudget:
            self._tree.end()
            raise
        return in_all

    @contextmanager
    def _looking(self, look: Callable[[], None]) -> Iterator[None]:
        """End the tree once a look raises, which also ends any wait for it. Then raise that here.

        This holds for any exception, so that no fault of a look can switch the limits off.
        """
        faults: list[Exception] = []

        def look_or_end() -> None:
            try:
                if not faults:
                    look()
            except Exception as fault:
                faults.append(fault)
                self._tree.end()

        with self._pausing_with_us(), every(_SECONDS_BETWEEN_LOOKS, look_or_end):
            yield
        if faults:
            raise faults[0]

    @contextmanager
    def _pausing_with_us(self) -> Iterator[None]:
        """Pass Ctrl-Z on to the tree, which is in another session and would run on unwatched."""
        if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
            yield
            return

        def pause(*_: object) -> None:
            began = perf_counter()
            self._note_pause(Break(began))
            self._tree.suspend()
            signal.signal(signal.SIGTSTP, usual)
            signal.raise_signal(signal.SIGTSTP)  # this returns once the command goes on
            signal.signal(signal.SIGTSTP, pause)
            self._tree.resume()
            self._note_pause(Break(began, perf_counter()))

        usual = signal.signal(signal.SIGTSTP, pause)
        try:
            yield
        finally:
            signal.signal(signal.SIGTSTP, usual)

    def _note_pause(self, news: Break) -> None:
        self.stopwatch.note(news)
        self._unpaused.note(news)

    def _check_time(self, seconds: float, cpu_seconds: float) -> None:
        if self._limit and (passed := passed_allowance(self._limit, seconds, cpu_seconds)):
            raise OverBudget(
                f"the {self._kind} overran the time limit of {self._limit:g} s and was ended after "
                f"{passed.seconds:g} s of {passed.clock}{self._hint}",
                passed,
            )

    def _check_memory(self, processes: list[psutil.Process]) -> None:
        limit = self._supervision.memory_limit
        if limit is not None and hold_more_than(limit, processes):
            raise OverBudget(
                f"the {self._kind} took more than {limit / 1e9:.3g} GB of memory and was ended; "
                "--memory-limit sets how much it may take"
            )

    def _check_patience(self, work: str, seconds: float) -> None:
        if seconds > MOST_SECONDS_OFF_THE_CLOCK:
            raise NeverReady(
                f"its {work} had not finished after {MOST_SECONDS_OFF_THE_CLOCK} s and was ended"
            )
        if seconds > SECONDS_OF_SILENCE and not self._has_spoken:
            self._has_spoken = True
            self._supervision.say(
                f"Waiting for the {work} of {self._supervision.name}, which is ended if it takes "
                f"more than {MOST_SECONDS_OFF_THE_CLOCK} s."
            )
