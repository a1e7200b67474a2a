"""A vector of `LANES` integers as a numba type, so that a kernel can spell out its SIMD loop.

LLVM does not vectorise a fused update and arg-min by itself, and numba widens scalar arithmetic
to 64 bits. These operations keep their element type and become plain LLVM vector instructions,
which LLVM splits to fit whatever registers the processor has. `+` and `-` wrap; comparisons are
signed and give a mask. Nothing checks bounds: arrays are padded to a multiple of `LANES`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16


class Vector(types.Type):
    """`LANES` integers of `bits` bits each; a mask has one bit a lane."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(name=f"Vector({bits})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(ir.IntType(vector.bits), LANES))


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), LANES)
    return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """Load the lanes of a C-contiguous array from flat position `start`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        vector = context.get_value_type(Vector(array.dtype.bitwidth))
        return builder.load(_address(context, builder, array, *args), align=4, typ=vector)

    return Vector(array.dtype.bitwidth)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """Write the lanes to a C-contiguous array from flat position `start`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        # The fence costs no instruction. It keeps LLVM from fusing load, `where` and store into a
        # masked store, which makes KM twice as slow on an AMD processor without AVX-512.
        builder.fence("release", targetscope="singlethread")
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=4)
        return context.get_dummy_value()

    return types.void(array, types.intp, Vector(array.dtype.bitwidth)), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """Put `value` in every lane, with the element type of the array `like`."""
    result = Vector(like.dtype.bitwidth)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        empty = ir.Constant(context.get_value_type(result), ir.Undefined)
        first = builder.insert_element(empty, args[1], ir.IntType(32)(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), LANES)(None))

    return result(like, like.dtype), emit


@intrinsic
def lane_numbers(_: Any, like: Any) -> Any:
    """Return 0, 1, 2 … with the element type of the array `like`."""
    result = Vector(like.dtype.bitwidth)

    def emit(context: Any, *_: Any) -> Any:
        return ir.Constant(context.get_value_type(result), list(range(LANES)))

    return result(like), emit


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Take, lane by lane, `chosen` where the mask is set and `otherwise` elsewhere."""
    return chosen(mask, chosen, otherwise), lambda _, builder, __, args: builder.select(*args)


@intrinsic
def below_unsigned(_: Any, left: Any, right: Any) -> Any:
    """Compare `left < right`, where a negative lane is larger than any other."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.icmp_unsigned("<", *args)

    return Vector(1)(left, right), emit


@intrinsic
def least_unsigned(_: Any, vector: Any) -> Any:
    """Return the smallest lane, where a negative lane is larger than any other."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(vector.bits), [args[0].type])
        name = f"llvm.vector.reduce.umin.v{LANES}i{vector.bits}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return types.Integer.from_bitwidth(vector.bits)(vector), emit


@intrinsic
def mask_bits(_: Any, mask: Any) -> Any:
    """Return the mask as an integer whose bit k is lane k."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """Return the position of the lowest set bit of a non-zero integer."""

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


def _define(symbol: Any, emit: Callable[..., Any], *, gives_mask: bool = False) -> None:
    def result_type(left: Any, right: Any) -> Vector | None:
        if isinstance(left, Vector) and left == right:
            return Vector(1) if gives_mask else left
        return None

    type_callable(symbol)(lambda _: result_type)
    lower_builtin(symbol, Vector, Vector)(lambda _, builder, __, args: emit(builder, *args))


_define(operator.add, lambda builder, a, b: builder.add(a, b))
_define(operator.sub, lambda builder, a, b: builder.sub(a, b))
_define(operator.lt, lambda builder, a, b: builder.icmp_signed("<", a, b), gives_mask=True)
_define(operator.eq, lambda builder, a, b: builder.icmp_signed("==", a, b), gives_mask=True)
