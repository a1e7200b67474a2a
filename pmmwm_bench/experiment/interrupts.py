"""Ctrl-C and SIGTERM, as a KeyboardInterrupt that cannot get lost."""

import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

_SECONDS_TO_LEAVE_A_DESTRUCTOR = 0.05


def _interrupt_again() -> None:
    """Signal the main thread. On Windows, `os.kill` would end the process without a word."""
    if hasattr(signal, "pthread_kill"):  # this also wakes the thread from a blocking call
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def interruptible() -> Iterator[None]:
    """Make every Ctrl-C in this block leave it as a KeyboardInterrupt.

    Python drops an exception that is raised in a destructor, so that signal is sent again. And a
    compiled module that is interrupted while it loads raises an ImportError instead.
    """
    report = sys.unraisablehook
    arrived = threading.Event()

    def on_signal(*_: object) -> None:
        arrived.set()
        raise KeyboardInterrupt

    def on_dropped(dropped: Any) -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt):
            threading.Timer(_SECONDS_TO_LEAVE_A_DESTRUCTOR, _interrupt_again).start()
        else:
            report(dropped)

    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for stop in (signal.SIGINT, signal.SIGTERM):
                undo.callback(signal.signal, stop, signal.signal(stop, on_signal))
            undo.callback(setattr, sys, "unraisablehook", report)
            sys.unraisablehook = on_dropped
        try:
            yield
        except Exception as error:
            if arrived.is_set():
                raise KeyboardInterrupt from error
            raise


@contextmanager
def halting(say: Callable[[str], None]) -> Iterator[Path]:
    """Yield a file that the first Ctrl-C in this block makes. Only a second one interrupts."""
    with tempfile.TemporaryDirectory(prefix="pmmwm-") as folder, ExitStack() as undo:
        halt = Path(folder) / "halt"

        def on_ctrl_c(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            halt.touch()
            say("\nStopping with the best plan so far. Press Ctrl-C again to leave without it.")

        if threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, on_ctrl_c))
        yield halt
