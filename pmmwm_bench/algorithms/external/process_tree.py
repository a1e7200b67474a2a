"""The supervisor of an entrant's processes, whether the entrant is a function or a program.

It keeps the deadline, counts the processor time, and ends all that the entrant has started. As in
BenchExec, none of that depends on the entrant's help.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE, Popen
from time import perf_counter
from typing import IO
from uuid import uuid4

import psutil

from .descendants import Descendants
from .janitor import APART, janitor
from .overrun import Overrun, allowed_seconds


class ProcessTree:
    """A running process with its descendants. Its standard output is a pipe for the caller."""

    def __init__(
        self,
        call: list[str],
        *,
        stdin: int = DEVNULL,
        stderr: IO[bytes] | None = None,
        variables: Mapping[str, str] = {},
    ) -> None:
        mark = janitor().mark + uuid4().hex.upper()
        environment = {**os.environ, **variables, mark: "1"}
        self._descendants = Descendants(mark)
        self._lock = threading.Lock()
        self._has_ended = False
        self.started = perf_counter()
        self.root = Popen(call, stdin=stdin, stdout=PIPE, stderr=stderr, env=environment, **APART)
        self._descendants.root = self.root.pid

    @contextmanager
    def deadline(self, limit: float | None, what: str, hint: str) -> Iterator[None]:
        """End the tree if this block is late, which also ends any wait for it. Then raise."""
        if limit is None:
            yield
            return
        is_late = threading.Event()

        def end_the_run() -> None:
            is_late.set()
            self.end()

        timer = threading.Timer(min(allowed_seconds(limit), threading.TIMEOUT_MAX), end_the_run)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
        if is_late.is_set():
            raise Overrun(what, limit, hint)

    def cpu_seconds(self, besides: int | None = None) -> float:
        """Return the processor time of the living processes, and of those that they waited for."""
        with self._lock:
            processes = self._descendants.find()
        total = 0.0
        for process in processes:
            if process.pid != besides:
                with suppress(psutil.Error):
                    times = process.cpu_times()
                    total += times.user + times.system + times.children_user + times.children_system
        return total

    def end(self) -> None:
        with self._lock:
            if not self._has_ended:  # later, its numbers may be those of other processes
                self._descendants.kill()
            self._has_ended = True
        self.root.wait()

    def how_it_ended(self) -> str:
        status = self.root.wait()
        if status < 0:
            return f"died with signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status}"


def cpu_seconds_of_ended_children() -> float:
    """Return the processor time of all that this process has waited for. Windows does not tell."""
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)  # os.times() counts only hundredths
    return usage.ru_utime + usage.ru_stime
