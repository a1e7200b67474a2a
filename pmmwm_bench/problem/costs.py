"""Check an array-like of costs and turn it into a matrix of doubles."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError
from .scaling import Costs

MAX_CELLS = 400_000_000
MAX_COST = 1e300  # leaves room for any load to be a finite double

Names = Sequence[str] | None


def check_size(rows: int, columns: int, limit: int = MAX_CELLS) -> None:
    """Refuse a table past the size limit. Readers call this before they allocate."""
    if rows * columns > limit:
        raise InputError(
            f"a table of {rows:,} × {columns:,} is past the size limit of {limit:,} cells"
        )


def label(names: Names, index: int) -> str:
    """A row or column in a message: its name, or else its position counted from 1."""
    return str(index + 1) if names is None else repr(names[index])


def cost_matrix(costs: Any, row_names: Names, column_names: Names) -> Costs:
    """A new matrix of doubles, each either inf or a usable cost."""

    def place(row: int, column: int) -> str:
        return f"row {label(row_names, row)}, column {label(column_names, column)}"

    cells = _as_table(costs)
    for kind, names, count in zip(
        ("row", "column"), (row_names, column_names), cells.shape, strict=True
    ):
        if names is not None and len(names) != count:
            raise InputError(f"there are {len(names)} {kind} names for {count} {kind}s")
    if cells.dtype.kind not in "iuf":
        for (row, column), cell in np.ndenumerate(np.array(costs, dtype=object)):
            if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
                raise InputError(f"{place(row, column)}: {cell!r} is not a number")
            if isinstance(cell, int) and abs(cell) > MAX_COST:
                raise InputError(f"{place(row, column)}: the cost is above {MAX_COST:g}")
    # Through text, a 32-bit 0.1 stays 0.1 instead of becoming 0.10000000149.
    short = cells.dtype.kind == "f" and cells.itemsize < 8
    matrix: Costs = np.empty(cells.shape)
    for row, values in enumerate(cells):
        matrix[row] = values.astype(str) if short and (values != np.floor(values)).any() else values
    if np.ma.isMaskedArray(costs):
        matrix[np.ma.getmaskarray(costs)] = np.inf
    bad = ~(matrix >= 0) | ((matrix > MAX_COST) & (matrix < np.inf))
    if bad.any():
        row, column = divmod(int(bad.argmax()), matrix.shape[1])
        raise InputError(f"{place(row, column)}: {cost_fault(matrix.item(row, column))}")
    return matrix


def cost_fault(cost: float) -> str:
    """Why this number cannot be a cost."""
    if cost < 0:
        return f"the cost {cost:g} is negative; costs must be zero or more"
    if cost > MAX_COST:
        return f"the cost {cost:g} is above {MAX_COST:g}; write inf for a missing edge"
    return "NaN is not a cost; write inf for a missing edge"


def _as_table(costs: Any) -> np.ndarray:
    if isinstance(costs, list | tuple) and all(hasattr(row, "__len__") for row in costs) and costs:
        check_size(len(costs), len(costs[0]))
        for index, row in enumerate(costs):
            if len(row) != len(costs[0]):
                raise InputError(
                    f"the rows are ragged: row {index + 1} has {len(row)} costs, "
                    f"but row 1 has {len(costs[0])}"
                )
    try:
        cells = np.asarray(costs)
    except ValueError as error:
        raise InputError("costs must be a table of rows and columns of numbers") from error
    if cells.size == 0:
        raise InputError("the table is empty")
    if cells.ndim != 2:
        raise InputError(f"costs must be a table of rows and columns, not of shape {cells.shape}")
    check_size(*cells.shape)
    return cells
