"""Asking the processor for memory that a kernel will soon read."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_FOR_READING = 0
_KEEP_IN_EVERY_CACHE = 3
_DATA = 1


@intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Hint that flat position `at` of a C-contiguous array is needed. Any position is harmless."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        hints = [cgutils.int32_t(hint) for hint in (_FOR_READING, _KEEP_IN_EVERY_CACHE, _DATA)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * len(hints)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return types.void(array, types.intp), emit
