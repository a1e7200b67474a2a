"""Ctrl-C and SIGTERM, as a KeyboardInterrupt that cannot get lost."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_SECONDS_TO_LEAVE_A_DESTRUCTOR = 0.05


@contextmanager
def interruptible() -> Iterator[None]:
    """Python drops an exception that is raised in a destructor, so that signal is sent again."""
    report = sys.unraisablehook

    def on_dropped(dropped: Any) -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt):
            again = os.getpid(), signal.SIGINT
            threading.Timer(_SECONDS_TO_LEAVE_A_DESTRUCTOR, os.kill, again).start()
        else:
            report(dropped)

    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for stop in (signal.SIGINT, signal.SIGTERM):
                undo.callback(signal.signal, stop, signal.signal(stop, signal.default_int_handler))
            undo.callback(setattr, sys, "unraisablehook", report)
            sys.unraisablehook = on_dropped
        yield
