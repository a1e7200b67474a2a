"""A clock that compiled code can read."""

import sys
import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import kernel

_TIME_UTC = 1


@intrinsic
def _nanoseconds(_: Any) -> Any:
    # Called by its name, not through ctypes: an address would keep the caller out of the cache.
    def emit(_: Any, builder: Any, *__: Any) -> Any:
        long = ir.IntType(64)
        word = ir.IntType(32)
        timespec = cgutils.alloca_once(builder, long, size=2)
        nanoseconds = builder.gep(timespec, [word(1)])
        builder.store(long(0), nanoseconds)
        if sys.platform == "win32":
            name = "_timespec64_get"
            arguments = [timespec, word(_TIME_UTC)]
        else:
            name = "clock_gettime"
            arguments = [word(time.CLOCK_MONOTONIC), timespec]
        kind = ir.FunctionType(word, [argument.type for argument in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)
        whole = builder.mul(builder.load(timespec), long(10**9))
        return builder.add(whole, builder.load(nanoseconds))

    return types.int64(), emit


@kernel
def now() -> float:
    """Seconds from some fixed moment."""
    return _nanoseconds() * 1e-9
