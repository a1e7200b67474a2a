"""What kind each cell of a grid is, and the value of each number."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np

from ..errors import InputError
from ..kernels.arrays import Ints
from ..problem.costs import MAX_COST, LongCosts, cost_fault
from ..problem.scaling import Costs
from .decimal_mark import evident_mark, settled_mark
from .grid import TEXT, Grid
from .numbers import (
    HOURS_AND_MINUTES,
    NO_EDGE_MARKS,
    NOT_AVAILABLE,
    Quantity,
    python_text,
    quantity,
)
from .table import Account

_DIGITS_OF_A_DOUBLE = 15
_NUMPY_DOUBLE = re.compile(r"\d\.\d{18}e[+-]\d\d+")


class Kind(IntEnum):
    EMPTY = 0
    NO_EDGE = 1
    NOT_AVAILABLE = 2
    NUMBER = 3
    TEXT = 4


@dataclass(frozen=True)
class Values:
    kind: Ints
    number: np.ndarray
    """NaN where there is none, and where it has the other decimal mark."""
    digits: np.ndarray
    """Each number as Python writes it."""
    mark: str
    unit: str

    def part(self, rows: Ints | slice = slice(None), columns: Ints | slice = slice(None)) -> Self:
        arrays = (array[rows][:, columns] for array in (self.kind, self.number, self.digits))
        return type(self)(*arrays, self.mark, self.unit)  # type: ignore[call-arg, arg-type]


def values_of(cells: np.ndarray, mark: str) -> Values:
    """If most numbers share a unit, the others are text: a heading, say, but no cost."""
    kind = np.where(cells == "", Kind.EMPTY, Kind.TEXT).astype(np.int8)
    number, digits = np.full(cells.shape, np.nan), cells
    if mark == "comma":
        # The two marks change places, so that a point is left only where it is the decimal mark.
        digits = np.strings.replace(np.strings.replace(cells, ".", "_"), ",", ".")
    plain = _read_plain(digits, kind, number)

    rest = kind == Kind.TEXT
    numbers: dict[str, int] = {}
    which = np.array([numbers.setdefault(cell, len(numbers)) for cell in cells[rest].tolist()], int)
    if not numbers:
        return Values(kind, number, digits, mark, "")
    found = [quantity(cell) for cell in numbers]
    unit = _common_unit(found, np.bincount(which), int(plain.sum()))
    texts = [python_text(one.digits, mark) if one and one.unit == unit else None for one in found]
    kinds = [
        Kind.NUMBER if one and one.unit == unit else _kind_of_word(cell)
        for cell, one in zip(numbers, found, strict=True)
    ]
    kind[rest] = np.array(kinds)[which]
    if any(texts):
        number[rest] = np.array([float(text or "nan") for text in texts])[which]
        digits = digits.copy()
        digits[rest] = np.array([text or "" for text in texts], TEXT)[which]
    if unit:
        bare = plain & (number != 0)
        kind[bare], number[bare] = Kind.TEXT, np.nan
    return Values(kind, number, digits, mark, unit)


def _read_plain(digits: np.ndarray, kind: Ints, number: np.ndarray) -> np.ndarray:
    """Convert, all at once, the cells that need nothing but `float`; return where those are."""
    plain = (np.strings.lstrip(digits, "0123456789.eE+-") == "") & (kind != Kind.EMPTY)
    plain &= digits != "-"
    try:
        with np.errstate(all="ignore"):
            np.copyto(number, digits, "unsafe", plain)
    except ValueError:  # something like a date, or a name such as E1, is among them
        plain = np.strings.isdecimal(np.strings.replace(digits, ".", "", 1))
        np.copyto(number, digits, "unsafe", plain)
        number[~plain] = np.nan
    kind[plain] = Kind.NUMBER
    return plain


def _common_unit(found: list[Quantity | None], uses: Ints, plain: int) -> str:
    units = Counter({"": plain})
    for one, count in zip(found, uses.tolist(), strict=True):
        if one:
            units[one.unit] += count
    return units.most_common(1)[0][0]


def _kind_of_word(cell: str) -> Kind:
    if cell.lower() in NO_EDGE_MARKS:
        return Kind.NO_EDGE
    return Kind.NOT_AVAILABLE if cell.lower() in NOT_AVAILABLE else Kind.TEXT


def first_reading(grid: Grid, decimal: str | None) -> Values:
    """Good enough to find the roles by. `costs_of` settles the mark on the costs alone."""
    guessed = evident_mark(grid.cells) if grid.delimiter and not decimal else None
    return values_of(
        grid.cells, decimal or guessed or ("comma" if grid.delimiter == ";" else "point")
    )


def costs_of(
    grid: Grid,
    values: Values,
    decimal: str | None,
    place: Callable[[int, int], str],
    account: Account,
) -> Costs | LongCosts:
    """The cells as costs, inf for no edge. `place` describes a cell by its row and column."""
    if grid.delimiter and not decimal:
        mark = evident_mark(grid.cells) or settled_mark(grid.cells, grid.delimiter, account.notes)
        values = values if mark == values.mark else values_of(grid.cells, mark)
    for (line, column), fault in grid.faults.items():
        if column in grid.columns and line in grid.lines:
            raise InputError(fault)
    kind, number = values.kind, values.number
    bad = (kind >= Kind.NUMBER) & ~((number >= 0) & (number <= MAX_COST))
    bad |= _negative_below_a_double(values)
    if bad.any():
        row, column = divmod(int(bad.argmax()), bad.shape[1])
        raise InputError(
            f"{place(row, column)}: {_fault(grid.cells[row, column], values, row, column)}"
        )
    if (unavailable := kind == Kind.NOT_AVAILABLE).any():
        word = grid.cells[divmod(int(unavailable.argmax()), kind.shape[1])]
        account.notes.append(f"{word} was read as no edge, in {unavailable.sum():,} of the cells")
    if values.unit == HOURS_AND_MINUTES:
        account.notes.append(
            "times such as 1:05 were read as hours and minutes, and count in seconds"
        )
    costs = np.where(kind == Kind.NUMBER, number + 0.0, np.inf)
    return LongCosts(costs, values.digits) if _may_lose_digits(values) else costs


def _negative_below_a_double(values: Values) -> np.ndarray:
    """Such as -1e-999, which becomes -0.0. A real -0 is a cost."""
    found = (values.number == 0) & np.signbit(values.number)
    found[found] = [bool(re.match(r"[^eE]*[1-9]", text)) for text in values.digits[found].tolist()]
    return found


def _fault(cell: str, values: Values, row: int, column: int) -> str:
    number = values.number[row, column]
    if number == number:
        return cost_fault(number) if number else "the cost is negative"
    if values.kind[row, column] == Kind.NUMBER:
        return f"{cell[:40]!r} is not a number with a decimal {values.mark}"
    if quantity(cell):
        return f"{cell[:40]!r} is not a number in the unit of the other costs"
    return f"{cell[:40]!r} is not a number; a missing edge is empty, inf or -"


def _may_lose_digits(values: Values) -> bool:
    """NumPy's 19 digits stand for a double and no more. Anything else counts as it is written."""
    is_number = values.kind == Kind.NUMBER
    tiny = is_number & (values.number < np.finfo(float).tiny)
    if any(re.match(r"[^eE]*[1-9]", text) for text in set(values.digits[tiny].tolist())):
        return True
    long = is_number & (np.strings.str_len(values.digits) > _DIGITS_OF_A_DOUBLE)
    if not long.any():
        return False
    sample = values.digits[long][:1000].tolist()
    return not all(
        _NUMPY_DOUBLE.fullmatch(text) and f"{float(text):.18e}" == text for text in sample
    )
