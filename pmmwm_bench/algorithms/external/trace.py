"""The objectives that someone else's algorithm reports as it runs, and when we saw them."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from io import BufferedReader
from numbers import Real
from time import perf_counter, sleep

from ...problem.result import Progress

_LINE = re.compile(
    rb"\nobjective[ \t]+([-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)[ \t\r]*(?=\n)"
)
_LONGEST_LINE = 200
_BYTES_AT_ONCE = 1 << 16
_FEW_BYTES = 1 << 12
_SECONDS_TO_GATHER = 0.001
"""After a few bytes we wait so long. Waking us for every line would cost the program time."""
_MOST_BYTES_UNREAD = 1 << 26
_ROUNDING = 1e-9
"""The share by which a running sum of floats may miss the exact one."""


class Trace:
    """Nothing in it is trusted until `fault` has found none."""

    def __init__(self, started: float) -> None:
        self.started = started
        self._falls: list[tuple[float, float]] = []
        self._lowest = math.inf
        self._nonsense: str | None = None

    def note(self, objective: object, seen_at: float) -> None:
        """Take down an objective, if it is the best so far."""
        if not isinstance(objective, Real | Decimal) or math.isnan(objective):
            self._nonsense = repr(objective)[:40]
        elif float(objective) < self._lowest:
            self._lowest = float(objective)
            self._falls.append((seen_at - self.started, self._lowest))

    def follow(self, output: BufferedReader, decimals: int) -> None:
        """Take down the lines `objective N` of a program's output, until it ends. N is a weight.

        Output is stamped as it comes, and searched later, so that the program never waits for us.
        """
        unread: list[tuple[float, bytes]] = []
        size = 0
        unfinished = b""
        with output:
            while chunk := output.read1(_BYTES_AT_ONCE):
                lines, _, unfinished = (unfinished + chunk).rpartition(b"\n")
                unfinished = unfinished[:_LONGEST_LINE]
                if b"objective" in lines:
                    unread.append((perf_counter(), lines))
                    size += len(lines)
                if size > _MOST_BYTES_UNREAD:
                    self._note_lines(unread, decimals)
                    unread = []
                    size = 0
                if len(chunk) < _FEW_BYTES:
                    sleep(_SECONDS_TO_GATHER)
        self._note_lines([*unread, (perf_counter(), unfinished)], decimals)

    def _note_lines(self, stamped: list[tuple[float, bytes]], decimals: int) -> None:
        for seen_at, lines in stamped:
            if weights := _LINE.findall(b"\n%b\n" % lines):
                self.note(min(map(float, weights)) / 10.0**decimals, seen_at)

    def retime(self, seconds_between: Callable[[float, float], float]) -> None:
        """Put the times on a clock that stood still at times."""
        self._falls = [
            (seconds_between(self.started, self.started + seconds), objective)
            for seconds, objective in self._falls
        ]

    def fault(self, verified: float, precision: float) -> str | None:
        """Say why the trace cannot be of a search that ended on this objective, if it cannot."""
        if self._nonsense is not None:
            return f"it reported {self._nonsense}, which is no number"
        if self._lowest < verified * (1 - _ROUNDING) - precision:
            return (
                f"it reported an objective of {self._lowest:.12g}, and its solution has "
                f"{verified:.12g}"
            )
        return None

    def steps(self, verified: float, seconds: float) -> list[Progress]:
        """Return the improvements of a run that took so long. An entrant reports no bound."""
        return [
            Progress(min(seen_at, seconds), max(objective, verified), 0.0)
            for seen_at, objective in self._falls
        ]
