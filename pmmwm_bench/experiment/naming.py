"""The name under which a user's table is stored.

It changes with the contents and the options, so that no stale row can pass for the answer. What
goes into it is released: an option may add to it only when that option is used.
"""

import hashlib
import math
from collections.abc import Iterator

import numpy as np

from ..algorithms.options import SolveOptions
from ..formats.escaping import one_line
from ..kernels.arrays import Ints
from ..problem.instance import Instance
from ..problem.scaling import as_decimal, as_given
from ..problem.storage import Sparse
from ..tables.options import MAX_TABLE_CELLS


def instance_name(
    instance: Instance, options: SolveOptions, start: tuple[Ints, Ints] | None
) -> str:
    digest = hashlib.sha256()
    for array in _contents(instance):
        digest.update(np.ascontiguousarray(array).data)
    rest = (
        (instance.n, instance.columns),
        instance.decimals,
        instance.row_names,
        instance.column_names,
    )
    # Spelt out, so that a new setting cannot rename the stored runs.
    released = (
        f"Settings(engine={options.engine!r}, ties={options.ties!r}, "
        f"time_limit={options.time_limit!r}, effort={options.effort!r})"
    )
    digest.update(f"({rest!a}, {instance.capacity}, {released})".encode())
    if instance.doubles is not None and instance.given is not None:
        cells = zip(instance.doubles.ravel().tolist(), instance.given.ravel().tolist(), strict=True)
        for at, (cost, given) in enumerate(cells):
            if cost < math.inf and repr(cost) != given and as_decimal(cost) != as_given(given):
                digest.update(f"{at}:{as_given(given)}".encode())
    for option, value in (
        ("fixed", instance.fixed),
        ("start", start),
        ("parts", instance.part_names),
        ("gap", options.gap),
    ):
        if value is not None:
            digest.update(ascii((option, np.asarray(value).tolist())).encode())
    return f"{one_line(instance.name)}-m{instance.m}-{digest.hexdigest()[:8]}"


def _contents(instance: Instance) -> Iterator[np.ndarray]:
    """Return the matrix however it is held, or its edges if no file could hold the matrix."""
    storage = instance.storage
    if isinstance(storage, Sparse) and instance.n * instance.columns > MAX_TABLE_CELLS:
        values = storage.weight if instance.doubles is None else instance.doubles
        yield from (storage.first, storage.column, values)
    elif instance.rounded:
        yield instance.with_parts(instance.m, instance.capacity).costs
    else:
        yield from storage.blocks()
