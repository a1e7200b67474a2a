"""Arrays that a kernel uses without counting references to them.

numba counts a reference, with an atomic instruction, to every array of a tuple each time that the
tuple is handed on. On 100 rows that takes as long as KM itself.
"""

from typing import Any, TypeVar

from numba import types
from numba.extending import lower_builtin, type_callable

Argument = TypeVar("Argument")


def borrowed(argument: Argument) -> Argument:
    """Use a kernel's argument without counting references. No part of it may be returned."""
    return argument


type_callable(borrowed)(lambda _: lambda argument: argument)


@lower_builtin(borrowed, types.Any)
def _emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _without_owners(context, builder, signature.args[0], values[0])


def _without_owners(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        model = context.data_model_manager[kind]
        nobody = model.get(builder, value, "meminfo").type(None)
        return model.set(builder, value, nobody, "meminfo")
    if isinstance(kind, types.BaseTuple):
        for at, member in enumerate(kind):
            item = _without_owners(context, builder, member, builder.extract_value(value, at))
            value = builder.insert_value(value, item, at)
    return value
