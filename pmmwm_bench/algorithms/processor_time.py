"""Counting processor time: that of this process, and that of an entrant's tree of processes."""

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from subprocess import Popen
from time import process_time
from typing import NamedTuple

import psutil

from .external.descendants import GONE_OR_FOREIGN

_TICKS_SECONDS = 0.02
"""The system rounds another process's user time and its system time to hundredths of a second."""


def own_cpu_seconds() -> float:
    """Return the time of this process, with all that it has waited for if the system tells that."""
    if sys.platform == "win32":
        return process_time()
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)  # os.times() counts only hundredths
    return process_time() + children.ru_utime + children.ru_stime


def wait_and_count(process: "Popen[bytes]") -> float:
    """Wait for a child, and return its time with all that it waited for. Windows does not tell."""
    if sys.platform == "win32":
        process.wait()
        return 0.0
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime


class _Times(NamedTuple):
    own: float
    with_children: float
    """This includes the children that have ended, and that the process has waited for."""


class ProcessorMeter:
    """The processor time of a tree from now on.

    Neither of two counts sees everything, so the larger one holds. The times that parents have of
    their children miss an orphan that has ended. The latest look at each process misses its last
    moments, and any process that came and went between two looks.
    """

    def __init__(self, processes: Iterable[psutil.Process] = ()) -> None:
        self._before = _times_of(processes)
        self._latest = dict(self._before)

    def seconds(self, processes: Iterable[psutil.Process], exact: Mapping[int, float]) -> float:
        """Look at the living processes, parents first, and return the time so far.

        `exact` has the time since the start, with children, of those whose own count is known.
        """
        now = _times_of(process for process in processes if process.pid not in exact)
        self._latest |= now
        before = [times for process, times in self._before.items() if process.pid not in exact]
        by_parents = sum(exact.values()) + sum(times.with_children for times in now.values())
        by_parents -= sum(times.with_children for times in before)
        by_looks = sum(times.own for times in self._latest.values())
        by_looks -= sum(times.own for times in self._before.values())
        return max(by_parents, by_looks - _TICKS_SECONDS, 0.0)


def _times_of(processes: Iterable[psutil.Process]) -> dict[psutil.Process, _Times]:
    found = {}
    for process in processes:
        with suppress(*GONE_OR_FOREIGN):
            times = process.cpu_times()
            own = times.user + times.system
            found[process] = _Times(own, own + times.children_user + times.children_system)
    return found
