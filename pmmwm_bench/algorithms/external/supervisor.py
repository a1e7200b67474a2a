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
"""A start-up, or a run that compiles or idles, is then ended. So it is gone within five minutes."""
_SECONDS_BETWEEN_LOOKS = 0.05
_LONGEST_GAP = 1.0
"""A longer gap between two looks was a pause, which uses up no patience."""
_IDLE_SHARE = 0.01
"""A run that gets less of the processor does nothing, although it may poll a lock."""
_SUSPENSION = (
    "; algorithms are suspended between their runs, so it may need a lock or a server that another "
    "one holds"
)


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
    """Work that is off the clock, or that uses no processor time, did not come to an end."""


class Supervisor:
    """It watches one stretch of an entrant's work: a run, or what comes before one."""

    def __init__(self, tree: ProcessTree, supervision: Supervision, kind: str) -> None:
        """`kind` is "function" or "program". A program's clock runs from its start."""
        self._tree = tree
        self._supervision = supervision
        self._kind = kind
        self._has_spoken = False
        self._waited = 0.0
        """The seconds off the clock."""
        self._idle = 0.0
        self._cpu_before_idling = 0.0
        self.stopwatch = Stopwatch(tree.started if kind == "program" else perf_counter())

    @contextmanager
    def preparing(self, work: str) -> Iterator[None]:
        """Watch work that is off the clock, such as "import"."""

        def look(gap: float) -> None:
            self._check_memory(self._tree.processes())
            self._waited += gap
            self._check_patience(work, self._waited)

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

        def look(gap: float) -> None:
            processes = self._tree.processes()
            self._check_memory(processes)
            cpu_seconds = self._meter.seconds(processes, {})
            # This is asked after the look, or a break that begins meanwhile would be charged.
            if self.stopwatch.stands_still:
                self._waited += gap
                self._check_patience("compiling", self._waited)
            else:
                self._check_idling(gap, cpu_seconds)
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
    def _looking(self, look: Callable[[float], None]) -> Iterator[None]:
        """End the tree once a look raises, which also ends any wait for it. Then raise that here.

        This holds for any exception, so that no fault of a look can switch the limits off.
        Each look is given the seconds since the one before.
        """
        faults: list[Exception] = []
        latest = perf_counter()

        def look_or_end() -> None:
            nonlocal latest
            gap = perf_counter() - latest
            latest += gap
            try:
                if not faults:
                    look(min(gap, _LONGEST_GAP))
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
            self.stopwatch.note(Break(began))
            self._tree.suspend()
            signal.signal(signal.SIGTSTP, usual)
            signal.raise_signal(signal.SIGTSTP)  # this returns once the command goes on
            signal.signal(signal.SIGTSTP, pause)
            self._tree.resume()
            self.stopwatch.note(Break(began, perf_counter()))

        usual = signal.signal(signal.SIGTSTP, pause)
        try:
            yield
        finally:
            signal.signal(signal.SIGTSTP, usual)

    def _check_time(self, seconds: float, cpu_seconds: float) -> None:
        if self._limit and (passed := passed_allowance(self._limit, seconds, cpu_seconds)):
            hint = self._hint + (_SUSPENSION if cpu_seconds < _IDLE_SHARE * seconds else "")
            raise OverBudget(
                f"the {self._kind} overran the time limit of {self._limit:g} s and was ended after "
                f"{passed.seconds:g} s of {passed.clock}{hint}",
                passed,
            )

    def _check_memory(self, processes: list[psutil.Process]) -> None:
        limit = self._supervision.memory_limit
        if limit is not None and hold_more_than(limit, processes):
            raise OverBudget(
                f"the {self._kind} took more than {limit / 1e9:.3g} GB of memory and was ended; "
                "--memory-limit sets how much it may take"
            )

    def _check_idling(self, gap: float, cpu_seconds: float) -> None:
        self._idle += gap
        used = cpu_seconds - self._cpu_before_idling
        if used > _IDLE_SHARE * max(self._idle, SECONDS_OF_SILENCE):
            self._idle = 0.0
            self._cpu_before_idling = cpu_seconds
        self._check_patience("idle run", self._idle, f". It uses no processor time{_SUSPENSION}")

    def _check_patience(self, work: str, seconds: float, hint: str = "") -> None:
        if seconds > MOST_SECONDS_OFF_THE_CLOCK:
            raise NeverReady(
                f"its {work} had not finished after {MOST_SECONDS_OFF_THE_CLOCK} s and was "
                f"ended{hint}"
            )
        if seconds > SECONDS_OF_SILENCE and not self._has_spoken:
            self._has_spoken = True
            self._supervision.say(
                f"Waiting for the {work} of {self._supervision.name}, which is ended if it takes "
                f"more than {MOST_SECONDS_OFF_THE_CLOCK} s{hint}."
            )
