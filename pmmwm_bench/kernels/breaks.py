"""Importing this stops the clock whenever numba compiles or loads a kernel, ours or not."""

from typing import Any

from numba.core import event

from ..stop import BREAKS


class _OffTheClock(event.Listener):
    """numba holds its lock while it compiles a kernel or loads one from the cache."""

    def on_start(self, _: Any) -> None:
        BREAKS.begin()

    def on_end(self, _: Any) -> None:
        BREAKS.end()


event.register("numba:compiler_lock", _OffTheClock())
