"""The decorator that compiles a kernel."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import event

from ..stop import BREAKS
from .cache import ForgivingCache
from .sources import source_digest

any_int = cast(Callable[[Any], int], np.int64)
"""A constant passed through this does not make numba compile the callee for that one value."""

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, keeping the machine code on disk where that is possible."""
    # nogil lets a worker's watchdog, or Dask's heartbeat, run during a long kernel.
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = njit(**options)(function)
    with suppress(OSError, RuntimeError):  # there is no source to read, or no folder to write to
        # numba names its cache files after this.
        function.__qualname__ += f"_{source_digest(Path(function.__code__.co_filename))}"
        dispatcher._cache = ForgivingCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A piece of a kernel's inner loop, where a call would cost more than the work."""
    return cast(Function, njit(inline="always", error_model="numpy")(function))


class _OffTheClock(event.Listener):
    """numba holds its lock while it compiles a kernel or loads one from the cache."""

    def on_start(self, _: Any) -> None:
        BREAKS.begin()

    def on_end(self, _: Any) -> None:
        BREAKS.end()


event.register("numba:compiler_lock", _OffTheClock())


class _Announcer(event.Listener):
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            print("\rCompiling the kernels; later runs will find them ready.", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        """Only the start is worth a word."""


@cache
def announce_compiling() -> None:
    """From now on, explain the first long pause on stderr."""
    event.register("numba:compile", _Announcer())
