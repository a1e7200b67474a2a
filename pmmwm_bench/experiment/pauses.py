"""Noticing that a worker was paused, as by Ctrl-Z and then `fg`."""

import signal
import sys

_resumptions: list[None] = []


def notice_pauses() -> None:
    """Call this in the main thread of a worker. Windows has no such pauses."""
    if sys.platform != "win32":
        signal.signal(signal.SIGCONT, lambda *_: _resumptions.append(None))


def pauses_so_far() -> int:
    return len(_resumptions)
