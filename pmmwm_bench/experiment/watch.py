"""Showing a long search's objective, bound and gap on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from ..problem.result import Progress
from ..repeating import every

SECONDS_BETWEEN_LINES = 2.5


@contextmanager
def watching(label: str, how_to_stop: str) -> Iterator[Callable[[Progress], None]]:
    """Yield a callback for `solve`. A short run prints nothing."""
    started = monotonic()
    latest: list[Progress] = []
    hints = [f" ({how_to_stop})"]

    def note(now: Progress) -> None:
        latest[:] = [now]

    def show() -> None:
        state = "working"
        if latest:
            now = latest[0]
            state = f"objective {now.objective:.12g}, bound {now.lower_bound:.12g}"
            state += f", gap {100 * now.gap:.3g}%"
        hint = hints.pop() if hints else ""
        line = f"\r{label}: {monotonic() - started:.0f} s, {state}{hint}"
        print(line, file=sys.stderr, flush=True)

    with every(SECONDS_BETWEEN_LINES, show):
        yield note
