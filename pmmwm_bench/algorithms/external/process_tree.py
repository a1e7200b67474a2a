"""An entrant's processes, whether the entrant is a function or a program.

They are started, found, suspended and ended as one. As in BenchExec, none of that depends on the
entrant's help.
"""

import os
import signal
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen
from time import perf_counter, sleep
from typing import IO, NamedTuple
from uuid import uuid4

import psutil

from ..processor_time import wait_and_count
from .descendants import GONE_OR_FOREIGN, Descendants, is_alive
from .janitor import APART, janitor

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
"""Idle threads of these libraries spin, and that would count as the run's processor time."""
ONE_THREAD["VECLIB_MAXIMUM_THREADS"] = "1"  # for Apple's Accelerate

_SECONDS_BETWEEN_WAKINGS = 0.1
"""Without a timeout, Windows would not deliver Ctrl-C during a wait."""
_SECONDS_FOR_HELPERS = 1.0
"""Helpers tidy up after the first process, as Python's own removes its shared memory."""


class Exit(NamedTuple):
    """When the first process exited, and its processor time with all that it waited for."""

    at: float
    cpu_seconds: float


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
        environment = {**os.environ, **ONE_THREAD, **variables, mark: "1"}
        self._descendants = Descendants(mark)
        self._lock = threading.RLock()  # the handler of Ctrl-Z may interrupt its holder
        self._has_ended = False
        self._suspended: list[psutil.Process] = []
        self._exited = threading.Event()
        self.started = perf_counter()
        self.root = Popen(call, stdin=stdin, stdout=PIPE, stderr=stderr, env=environment, **APART)
        self._exit = Exit(self.started, 0.0)
        self._descendants.add_root(self.root.pid)
        threading.Thread(target=self._reap, daemon=True).start()

    def processes(self) -> list[psutil.Process]:
        with self._lock:
            return [] if self._has_ended else self._descendants.find()

    def suspend(self) -> list[psutil.Process]:
        """Let none of them run until `resume`, and return them."""
        with self._lock:
            if not self._has_ended:
                self._suspended = self._descendants.apply(psutil.Process.suspend)
            return self._suspended

    def resume(self) -> None:
        with self._lock:
            for process in self._suspended:
                with suppress(*GONE_OR_FOREIGN):
                    process.resume()
            self._suspended = []

    def wait(self) -> Exit:
        while not self._exited.wait(_SECONDS_BETWEEN_WAKINGS):
            pass
        return self._exit

    def wait_for_all(self, deadline: float) -> None:
        """Wait until they have all exited, but not past this moment of `perf_counter`."""
        if self._exited.wait(max(deadline - perf_counter(), 0)):
            deadline = perf_counter() + _SECONDS_FOR_HELPERS
        while perf_counter() < deadline and any(map(is_alive, self.processes())):
            sleep(0.01)

    def end(self) -> None:
        with self._lock:
            if not self._has_ended:  # later, its numbers may be those of other processes
                self._descendants.kill()
            self._has_ended = True
        self.wait()

    def how_it_ended(self) -> str:
        self.wait()
        status = self.root.returncode
        if status < 0:
            return f"died with signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status}"

    def _reap(self) -> None:
        try:
            cpu_seconds = wait_and_count(self.root)
            self._exit = Exit(perf_counter(), cpu_seconds)
        finally:
            self._exited.set()


OnStart = Callable[[ProcessTree], None]
"""Is given an entrant's processes when a run begins."""
