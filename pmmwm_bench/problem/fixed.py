"""Rows that must stay in given parts."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ..errors import InfeasibleError, InputError, listing
from ..kernels.arrays import Ints
from .costs import Names, label

FREE_ROW = -1
_MOST_PARTS = 1_000_000


def fixed_parts(fixed: Any, rows: int, row_names: Names) -> Ints | None:
    """Return the parts as a new read-only array, or None if no row is fixed."""
    if fixed is None:
        return None
    if isinstance(fixed, str | dict) or not hasattr(fixed, "__len__") or len(fixed) != rows:
        raise InputError(f"fixed must give a part for each of the {rows} rows; -1 or None is free")
    parts = [FREE_ROW if part is None else part for part in fixed]
    for row, part in enumerate(parts):
        whole = isinstance(part, Integral) and not isinstance(part, bool)
        if not whole or not FREE_ROW <= part < _MOST_PARTS:
            raise InputError(
                f"row {label(row_names, row)} is fixed to {part!r}, which is no part's number"
            )
    array = np.array(parts, np.int64)
    array.flags.writeable = False
    return array if array.max() != FREE_ROW else None


def check_fixed(
    fixed: Ints, m: int, capacity: int, row_names: Names, part_names: Sequence[str] | None
) -> None:
    if fixed.max() >= m:
        row = label(row_names, int(fixed.argmax()))
        raise InputError(f"row {row} is fixed to part {fixed.max()}, counted from 0, but m is {m}")
    sizes = np.bincount(fixed[fixed != FREE_ROW])
    if sizes.max() > capacity:
        part = int(sizes.argmax())
        rows = listing([label(row_names, row) for row in np.flatnonzero(fixed == part).tolist()])
        name = repr(part_names[part]) if part_names else f"{part}, counted from 0,"
        raise InfeasibleError(
            f"part {name} has {sizes.max()} fixed rows ({rows}), but the capacity is {capacity}"
        )
