"""The objectives that someone else's algorithm reports as it runs, and when we saw them."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from time import perf_counter
from typing import IO

from ...problem.result import Progress

_LINE = re.compile(
    rb"^objective[ \t]+([-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)[ \t\r]*$", re.MULTILINE
)
_LONGEST_LINE = 200
_BYTES_AT_ONCE = 1 << 16
_ROUNDING = 1e-9
"""The share by which a running sum of floats may miss the exact one."""


class Trace:
    """Its clock starts when it is made. Nothing in it is trusted until `fault` has found none."""

    def __init__(self) -> None:
        self._started = perf_counter()
        self._falls: list[tuple[float, float]] = []
        self._lowest = math.inf
        self._nonsense: str | None = None

    def note(self, objective: object) -> None:
        """Take down an objective, if it is the best so far."""
        if not isinstance(objective, Real | Decimal) or math.isnan(objective):
            self._nonsense = repr(objective)[:40]
        elif float(objective) < self._lowest:
            self._lowest = float(objective)
            self._falls.append((perf_counter() - self._started, self._lowest))

    def follow(self, output: IO[bytes], decimals: int) -> None:
        """Take down the lines `objective N` of a program's output, until it ends. N is a weight."""
        unfinished = b""
        with output:
            while chunk := output.read(_BYTES_AT_ONCE):
                lines, _, unfinished = (unfinished + chunk).rpartition(b"\n")
                unfinished = unfinished[:_LONGEST_LINE]
                self._note_lines(lines, decimals)
        self._note_lines(unfinished, decimals)

    def _note_lines(self, lines: bytes, decimals: int) -> None:
        for weight in _LINE.findall(lines):
            self.note(float(weight) / 10.0**decimals)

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


class ProgressHook:
    """What a function gets as `progress`.

    Before we gave that name a meaning, a function could have a hook of its own under it. Such a
    function must still run, so no use of this object fails. It only drops the trace.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def __call__(self, *values: object, **named: object) -> None:
        arguments = (*values, *named.values())
        self._trace.note(arguments[0] if len(arguments) == 1 else arguments)

    def __getattr__(self, name: str) -> Callable[..., None]:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *_, **__: self._trace.note(f"progress.{name}")
