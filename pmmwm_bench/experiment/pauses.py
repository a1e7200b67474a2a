"""A worker that was paused, as by Ctrl-Z and then `fg`, or by a throttle such as cpulimit."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from ..algorithms.processor_time import own_cpu_seconds
from ..stop import BREAKS


class Pauses:
    """Those of one run. Nothing tells when one begins, but a signal tells when it ends."""

    def __init__(self) -> None:
        self.count = 0
        self._waited = perf_counter() - own_cpu_seconds()

    def take_off_the_clock(self) -> None:
        """Our algorithms never wait, so the pause was the time in which they used no processor."""
        waited = perf_counter() - own_cpu_seconds()
        if not BREAKS.depth:
            BREAKS.seconds += max(waited - self._waited, 0)
        self._waited = waited
        self.count += 1


_of_the_run: list[Pauses] = []


def notice_pauses() -> None:
    """Call this in the main thread of a worker. Windows has no such pauses."""

    def on_continuing(*_: object) -> None:
        for pauses in _of_the_run:
            pauses.take_off_the_clock()

    if sys.platform != "win32":
        signal.signal(signal.SIGCONT, on_continuing)


@contextmanager
def noting_pauses() -> Iterator[Pauses]:
    _of_the_run.append(Pauses())
    try:
        yield _of_the_run[-1]
    finally:
        _of_the_run.pop()
