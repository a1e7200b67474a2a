"""The decorator that compiles a kernel."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit
from numba.core import event

from . import breaks  # noqa: F401, which stops the clock while numba compiles
from .cache_folders import OUR_FOLDER
from .sources import source_digest

any_int = cast(Callable[[Any], int], np.int64)
"""A constant passed through this does not make numba compile the callee for that one value."""

Function = TypeVar("Function", bound=Callable[..., Any])

_COMPILING = (
    "\rCompiling steps of the solver that no run here has needed yet. For a first hard table that "
    "can take a minute, on top of any --time-limit."
)


def kernel(function: Function) -> Function:
    """Compile on first call, keeping the machine code on disk where that is possible."""
    # nogil lets a worker's watchdog, or Dask's heartbeat, run during a long kernel.
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = njit(**options)(function)
    # There may be no source to read, or no folder to write to.
    with suppress(OSError, RuntimeError), _in_our_own_cache():
        # numba names its cache files after this.
        function.__qualname__ += f"_{source_digest(Path(function.__code__.co_filename))}"
        try:
            from .cache import ForgivingCache

            dispatcher._cache.flush  # noqa: B018, to see that numba still keeps its cache there
            dispatcher._cache = ForgivingCache(function)
        except (ImportError, AttributeError, TypeError):  # numba has changed its private classes
            dispatcher = njit(**options, cache=True)(function)
    return cast(Function, dispatcher)


@contextmanager
def _in_our_own_cache() -> Iterator[None]:
    """In an entrant's process, numba's folder is that of the entrant's version."""
    settings = vars(config)
    before = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = os.environ.get(OUR_FOLDER, before)
    try:
        yield
    finally:
        settings["CACHE_DIR"] = before


def inlined(function: Function) -> Function:
    """Compile a piece of a kernel's inner loop, where a call would cost more than the work."""
    return cast(Function, njit(inline="always", error_model="numpy")(function))


class _Announcer(event.Listener):
    """Explains the pause. Of all the workers of a command, the one that makes the marker speaks."""

    marker: Path | None = None

    def on_start(self, _: Any) -> None:
        if self.marker:
            with suppress(OSError):
                self.marker.touch(exist_ok=False)
                print(_COMPILING, file=sys.stderr)

    def on_end(self, _: Any) -> None:
        """Say nothing, because only the start needs explaining."""


ANNOUNCER = _Announcer()
event.register("numba:compile", ANNOUNCER)
