"""The decorator that compiles a kernel, and the array types that kernels take."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numpy.typing import NDArray

Ints = NDArray[Any]
"""An array of integers. Weights and labels come in 32 and in 64 bits."""

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call, keeping the machine code on disk where that is possible."""
    # nogil lets a worker's watchdog, or Dask's heartbeat, run during a long kernel.
    try:
        return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(Function, njit(nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A piece of a kernel's inner loop, where a call would cost more than the work."""
    return cast(Function, njit(inline="always", error_model="numpy")(function))
