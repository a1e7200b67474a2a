"""When a run is late, and ending someone else's function that is."""

import faulthandler
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter

from ...errors import InvalidSolutionError

_GRACE_SECONDS = 1.0
_GRACE_SHARE = 0.1
_SECONDS_TO_UNWIND = 1.0
_LONGEST_TIMER = 10.0**8

MAY_END_THE_PROCESS = threading.Event()
"""Set in a worker of our own, whose death its parent turns into a failed run."""


class _Overran(BaseException):
    """Not an `Exception`, which the function might catch."""


def allowed_seconds(limit: float) -> float:
    """Return how long a run under this limit may take. Past that it is late, whoever made it."""
    return limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS


def overrun_message(what: str, limit: float) -> str:
    return f"the {what} overran the time limit of {limit:g} s"


def tells_of_an_overrun(error: str | None) -> bool:
    return "overran the time limit" in (error or "")


@contextmanager
def within_its_limit(limit: float | None) -> Iterator[None]:
    """Raise `InvalidSolutionError` if the block overruns, at once where that is possible."""
    if limit is None:
        yield
        return
    allowed = min(allowed_seconds(limit), _LONGEST_TIMER)

    def interrupt(*_: object) -> None:
        raise _Overran

    started = perf_counter()
    try:
        with ExitStack() as undo:
            if MAY_END_THE_PROCESS.is_set():  # compiled code is deaf to signals, but not to this
                nowhere = undo.enter_context(open(os.devnull, "w"))  # noqa: PTH123
                faulthandler.dump_traceback_later(
                    allowed + _SECONDS_TO_UNWIND, file=nowhere, exit=True
                )
                undo.callback(faulthandler.cancel_dump_traceback_later)
            if _has_a_free_alarm():
                undo.callback(
                    signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, interrupt)
                )
                undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                signal.setitimer(signal.ITIMER_REAL, allowed)
            yield
    except _Overran:
        raise InvalidSolutionError(f"{overrun_message('function', limit)} and was ended") from None
    if perf_counter() - started > allowed:
        raise InvalidSolutionError(overrun_message("function", limit))


def _has_a_free_alarm() -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and hasattr(signal, "setitimer") and not signal.getitimer(signal.ITIMER_REAL)[0]
