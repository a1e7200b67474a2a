"""Check an array-like of costs and turn it into a matrix of doubles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError
from .scaling import Costs, Given

MAX_CELLS = 400_000_000
MAX_COST = 1e300  # leaves room for any load to be a finite double

_WHOLE_IN_A_DOUBLE = 2**53

Names = Sequence[str] | None


@dataclass(frozen=True)
class LongCosts:
    """Costs as doubles, with the numbers or texts that have more digits than those may hold."""

    doubles: Costs
    given: np.ndarray

    def transpose(self) -> "LongCosts":
        return LongCosts(self.doubles.T, self.given.T)


def check_size(rows: int, columns: int, limit: int = MAX_CELLS) -> None:
    """Refuse a table past the size limit. Readers call this before they allocate."""
    if rows * columns > limit:
        raise InputError(
            f"a table of {rows:,} × {columns:,} is past the size limit of {limit:,} cells"
        )


def label(names: Names, index: int) -> str:
    """Name a row or column in a message, by its name or else by its position from 1."""
    return str(index + 1) if names is None or index >= len(names) else repr(names[index])


def check_names(shape: tuple[int, ...], row_names: Names, column_names: Names) -> None:
    for kind, names, count in zip(("row", "column"), (row_names, column_names), shape, strict=True):
        if names is not None and len(names) != count:
            raise InputError(f"there are {len(names)} {kind} names for {count} {kind}s")


def cost_matrix(costs: Any, place: Callable[[int, int], str]) -> tuple[Costs, Given]:
    """Return a new matrix of doubles, each inf or a usable cost, and what they were made from."""
    if isinstance(costs, LongCosts):
        return cost_matrix(costs.doubles, place)[0], costs.given
    if hasattr(costs, "dtypes") and hasattr(costs, "iloc") and costs.dtypes.nunique() > 1:
        costs = _from_mixed_frame(costs)
    cells = _as_table(costs)
    if cells.dtype.kind not in "iuf":
        for (row, column), cell in np.ndenumerate(_as_objects(costs)):
            if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
                raise InputError(f"{place(row, column)}: {cell!r} is not a number")
            if isinstance(cell, Decimal) and cell.is_nan():
                raise InputError(f"{place(row, column)}: {cost_fault(np.nan)}")
            too_large = cell == cell and cell != np.inf and not cell <= MAX_COST
            if cell < 0 or too_large:
                cause = "negative" if cell < 0 else f"above {MAX_COST:g}"
                raise InputError(f"{place(row, column)}: the cost is {cause}")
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
    if cells.dtype.kind not in "iuf" or cells.itemsize > 8:
        return matrix, _as_objects(costs)
    if matrix.max(initial=0, where=matrix < np.inf) < _WHOLE_IN_A_DOUBLE:
        return matrix, None
    if cells.dtype.kind in "iu":
        return matrix, np.array(cells)
    # NumPy turns a list or DataFrame of integers and floats into floats.
    return matrix, None if isinstance(costs, np.ndarray) else _as_objects(costs)


def _as_objects(costs: Any) -> np.ndarray:
    return np.array(costs.astype(object) if hasattr(costs, "astype") else costs, dtype=object)


def _from_mixed_frame(frame: Any) -> np.ndarray:
    """Convert a frame column by column.

    pandas would give all columns one type, which changes large integers and 32-bit decimals.
    """
    check_size(*frame.shape)
    columns = [frame.iloc[:, at].to_numpy() for at in range(frame.shape[1])]
    for at, column in enumerate(columns):
        if column.dtype.kind == "f" and column.itemsize < 8:
            columns[at] = np.where(
                column == np.floor(column), column, column.astype(str).astype(float)
            )
    plain = all(
        column.dtype.kind == "f"
        or (column.dtype.kind in "iu" and column.max(initial=0) < _WHOLE_IN_A_DOUBLE)
        for column in columns
    )
    return np.column_stack([column.astype(float if plain else object) for column in columns])


def cost_fault(cost: float) -> str:
    """Say why this number cannot be a cost."""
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
