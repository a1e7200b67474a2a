"""When a run is late."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter

from ...errors import InvalidSolutionError

_GRACE_SECONDS = 1.0
_GRACE_SHARE = 0.1
_LONGEST_TIMER = 10.0**8


def allowed_seconds(limit: float) -> float:
    """Return how long a run under this limit may take. Past that it is late, whoever made it."""
    return round(limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS, 7)


def overrun_message(what: str, limit: float) -> str:
    return f"the {what} overran the time limit of {limit:g} s"


class Overrun(InvalidSolutionError):
    """An entrant was late. `what` is "function" or "program", and `remark` ends the message."""

    def __init__(self, what: str, limit: float, remark: str = "") -> None:
        super().__init__(what, limit, remark)
        self.what = what
        self.limit = limit
        self.remark = remark

    def __str__(self) -> str:
        return f"{overrun_message(self.what, self.limit)} and was ended{self.remark}"


class _Alarm(BaseException):
    """Not an `Exception`, which the function might catch."""


@contextmanager
def within_its_limit(limit: float | None, hint: str) -> Iterator[None]:
    """Raise `Overrun` if a function in the caller's own process is late, at once where possible.

    That process is not ours to kill, so compiled code, which is deaf to signals, runs to its end.
    """
    if limit is None:
        yield
        return
    allowed = min(allowed_seconds(limit), _LONGEST_TIMER)

    def interrupt(*_: object) -> None:
        raise _Alarm

    started = perf_counter()
    try:
        with ExitStack() as undo:
            if _has_a_free_alarm():
                handler = signal.signal(signal.SIGALRM, interrupt)
                undo.callback(signal.signal, signal.SIGALRM, handler)
                undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                signal.setitimer(signal.ITIMER_REAL, allowed)
            yield
    except _Alarm:
        raise Overrun("function", limit, hint) from None
    if perf_counter() - started > allowed:
        raise Overrun("function", limit, hint)


def _has_a_free_alarm() -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and hasattr(signal, "setitimer") and not signal.getitimer(signal.ITIMER_REAL)[0]
