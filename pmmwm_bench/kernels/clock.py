"""A monotonic clock that compiled code can read.

The system's functions are called by name, not through ctypes, because an address in the machine
code would keep the caller out of numba's cache.
"""

import ctypes
import sys
import time
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import kernel

_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)
_DOUBLE = ir.DoubleType()
_WINDOWS_FUNCTIONS = ("QueryPerformanceCounter", "QueryPerformanceFrequency")

if sys.platform == "win32":
    for _name in _WINDOWS_FUNCTIONS:
        _function = getattr(ctypes.windll.kernel32, _name)
        binding.add_symbol(_name, ctypes.cast(_function, ctypes.c_void_p).value)


def _call(builder: Any, name: str, *arguments: Any) -> None:
    kind = ir.FunctionType(_INT32, [argument.type for argument in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _windows_seconds(builder: Any) -> Any:
    """Return the performance counter's ticks, divided by its ticks per second."""
    readings = []
    for name in _WINDOWS_FUNCTIONS:
        place = cgutils.alloca_once(builder, _INT64)
        _call(builder, name, place)
        readings.append(builder.sitofp(builder.load(place), _DOUBLE))
    return builder.fdiv(*readings)


def _posix_seconds(builder: Any) -> Any:
    """Read `clock_gettime`, which fills in whole seconds and nanoseconds."""
    timespec = cgutils.alloca_once(builder, _INT64, size=2)
    _call(builder, "clock_gettime", _INT32(time.CLOCK_MONOTONIC), timespec)
    whole = builder.sitofp(builder.load(timespec), _DOUBLE)
    nanoseconds = builder.sitofp(builder.load(builder.gep(timespec, [_INT32(1)])), _DOUBLE)
    return builder.fadd(whole, builder.fmul(nanoseconds, _DOUBLE(1e-9)))


@intrinsic
def _seconds(_: Any) -> Any:
    def emit(_: Any, builder: Any, *__: Any) -> Any:
        return _windows_seconds(builder) if sys.platform == "win32" else _posix_seconds(builder)

    return types.float64(), emit


@kernel
def now() -> float:
    """Return the seconds from some fixed moment."""
    return _seconds()
