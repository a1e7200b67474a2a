"""What kind each cell of a grid is, and the value of each number."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import count
from typing import Self

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import MAX_COST, LongCosts, cost_fault
from ...problem.scaling import Costs
from ...problem.terms import DURATION, HOURS_AND_MINUTES, IN_WORDS
from ..table import Account
from .decimal_mark import evident_mark, marked_numbers, settled_mark
from .grid import TEXT, Grid
from .numbers import (
    MARKS,
    NO_EDGE_MARKS,
    NOT_AVAILABLE,
    SECONDS_IN,
    TIME_UNIT,
    Quantity,
    python_text,
    quantity,
)

_DIGITS_OF_A_DOUBLE = 15
_CELLS_AT_ONCE = 4096
_LINES_PROBED = 20
_PLAIN = {"point": re.compile(r"[0-9.eE+\-inf\x1f]*"), "comma": re.compile(r"[0-9,eE+\-inf\x1f]*")}
_TIME_NOTES = {
    HOURS_AND_MINUTES: "times such as 1:05 were read as hours and minutes, and count in seconds",
    IN_WORDS: "times in hours and minutes count in seconds",
}
_GAPS = {"": "nan", "-": "nan"}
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
        kind, number, digits = (
            array[rows][:, columns] for array in (self.kind, self.number, self.digits)
        )
        return replace(self, kind=kind, number=number, digits=digits)


def values_of(cells: np.ndarray, mark: str) -> Values:
    """Classify the cells.

    If most numbers share a unit, the others are text: a heading, say, but no cost.
    """
    number, digits = _plain_numbers(cells, mark)
    plain = np.abs(number) < np.finfo(float).max  # the largest double is a way to write "never"
    kind = np.full(cells.shape, Kind.NUMBER, np.int8)
    which, others = numbered(cells[~plain].tolist())
    if not others:
        return Values(kind, number, digits, mark, "")

    found = [None if cell.lower() in NOT_AVAILABLE else quantity(cell) for cell in others]
    if any(one and one.unit == IN_WORDS for one in found):
        found = [one and _in_seconds(one) for one in found]
    unit = _common_unit(found, np.bincount(which), int(plain.sum()))
    # Zero needs no unit.
    found = [one if one and (one.unit == unit or one == ("0", "")) else None for one in found]
    kinds = [
        Kind.NUMBER if one else _kind_of_word(cell) for cell, one in zip(others, found, strict=True)
    ]
    texts = [python_text(one.digits, mark) if one else None for one in found]
    kind[~plain] = np.array(kinds, np.int8)[which]
    number[~plain] = np.array([float(text or "nan") for text in texts])[which]
    if any(text and text != cell for text, cell in zip(texts, others, strict=True)):
        digits = digits.copy()
        digits[~plain] = np.array([text or "" for text in texts], TEXT)[which]
    if unit:
        bare = plain & (number != 0)
        kind[bare] = Kind.TEXT
        number[bare] = np.nan
    return Values(kind, number, digits, mark, unit)


def _in_seconds(one: Quantity) -> Quantity:
    """Convert "30 mins" to seconds, because beside "1 hour 5 mins" it is a duration too."""
    unit = re.fullmatch(f"…{TIME_UNIT}", one.unit)
    if unit and one.digits.isdecimal():
        return Quantity(str(int(one.digits) * SECONDS_IN[unit[1][0]]), IN_WORDS)
    return one


def numbered(cells: list[str]) -> tuple[Ints, list[str]]:
    """Return each cell's place among the distinct ones, and those in order of first appearance."""
    places: dict[str, int] = defaultdict(count().__next__)
    return np.fromiter(map(places.__getitem__, cells), int, len(cells)), list(places)


def _plain_numbers(cells: np.ndarray, mark: str) -> tuple[np.ndarray, np.ndarray]:
    """Convert, a block at a time, what needs nothing but `float`. The rest is left NaN."""
    number = np.full(cells.shape, np.nan)
    digits = cells.copy() if mark == "comma" else cells
    middle = cells[len(cells) // 2 :][:_LINES_PROBED].T.tolist()
    columns = np.flatnonzero([bool(_PLAIN[mark].fullmatch("".join(column))) for column in middle])
    lines = max(_CELLS_AT_ONCE // max(len(columns), 1), 1)
    for first in range(0, len(cells) if len(columns) else 0, lines):
        block = slice(first, first + lines), columns
        texts = cells[block].ravel().tolist()
        joined = "\x1f".join(texts)
        if not _PLAIN[mark].fullmatch(joined):
            continue
        texts = joined.replace(",", ".").split("\x1f") if mark == "comma" else texts
        with suppress(ValueError):  # something like a date, or a name such as E1, is among them
            converted = np.fromiter(map(float, map(_GAPS.get, texts, texts)), float, len(texts))
            number[block] = converted.reshape(-1, len(columns))
            if mark == "comma":
                digits[block] = np.array(texts, TEXT).reshape(-1, len(columns))
    return number, digits


def _common_unit(found: list[Quantity | None], uses: Ints, plain: int) -> str:
    units = Counter({"": plain})
    for one, times in zip(found, uses.tolist(), strict=True):
        if one:
            units[one.unit] += times
    return units.most_common(1)[0][0]


def _kind_of_word(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if cell.lower() in NO_EDGE_MARKS:
        return Kind.NO_EDGE
    return Kind.NOT_AVAILABLE if cell.lower() in NOT_AVAILABLE else Kind.TEXT


def first_reading(grid: Grid, decimal: str | None) -> Values:
    """Read the cells well enough to find their roles. `costs_of` settles the decimal mark."""
    guessed = evident_mark(marked_numbers(grid.cells)) if grid.delimiter and not decimal else None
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
    """Read the cells as costs, with inf for no edge. `place` describes a row and column's cell."""
    if grid.delimiter and not decimal:
        fractions = (values.kind == Kind.NUMBER) & (values.number != np.floor(values.number))
        marked = marked_numbers(grid.cells) or marked_numbers(grid.cells[fractions])
        mark = evident_mark(marked) or settled_mark(marked, grid.cells, grid.delimiter, account)
        values = values if mark == values.mark else values_of(grid.cells, mark)
    if faults := grid.within(grid.faults):
        raise InputError(faults[0])
    kind = values.kind
    number = values.number
    if Kind.TEXT in kind:
        kind = np.where(marks_in(grid.cells, kind), Kind.NOT_AVAILABLE, kind)
    bad = (kind >= Kind.NUMBER) & ~((number >= 0) & (number <= MAX_COST))
    bad |= _negative_below_a_double(values)
    if bad.any():
        row, column = divmod(int(bad.argmax()), bad.shape[1])
        if kind[row, column] == Kind.NUMBER and np.isnan(number[row, column]) and not decimal:
            account.remedies.insert(0, {"decimal": "comma" if values.mark == "point" else "point"})
        raise InputError(
            f"{place(row, column)}: {_fault(grid.cells[row, column], values, row, column)}"
        )
    if (unavailable := kind == Kind.NOT_AVAILABLE).any():
        word = grid.cells[divmod(int(unavailable.argmax()), kind.shape[1])]
        account.notes.append(f"{word} was read as no edge, in {unavailable.sum():,} of the cells")
    if values.unit in _TIME_NOTES:
        account.notes.append(_TIME_NOTES[values.unit])
    _refuse_two_units(grid, values, place)
    shown = set(grid.within(grid.currencies))
    account.unit = values.unit or (shown.pop() if len(shown) == 1 else "")
    # A workbook stores seconds, whether or not it shows them.
    if values.unit == DURATION and not grid.delimiter and not (np.nan_to_num(number) % 60).any():
        account.unit = HOURS_AND_MINUTES
    costs = np.where(kind == Kind.NUMBER, number + 0.0, np.inf)
    return LongCosts(costs, values.digits) if _may_lose_digits(values) else costs


def _refuse_two_units(grid: Grid, values: Values, place: Callable[[int, int], str]) -> None:
    """Refuse costs that a workbook's formats show in different units, as those in text are."""
    if len(set(grid.currencies.values())) < 2:
        return
    rows = {line: row for row, line in enumerate(grid.lines.tolist())}
    columns = {number: column for column, number in enumerate(grid.columns.tolist())}
    cells = {
        (rows[line], columns[number]): unit.replace("…", "")  # before or after the digits
        for (line, number), unit in grid.currencies.items()
        if line in rows and number in columns and values.number[rows[line], columns[number]] > 0
    }
    units = Counter(cells.values())
    if len(units) > 1:
        ((usual, _),) = units.most_common(1)
        cell, unit = next(item for item in cells.items() if item[1] != usual)
        raise InputError(
            f"{place(*cell)}: its format shows {grid.cells[cell]} in {unit!r}, and other costs in "
            f"{usual!r}; convert them all to one unit"
        )


def marks_in(cells: np.ndarray, kind: Ints) -> np.ndarray:
    found = kind == Kind.TEXT
    found[found] = [cell in MARKS for cell in cells[found].tolist()]
    return found


def _negative_below_a_double(values: Values) -> np.ndarray:
    """Find the numbers such as -1e-999, which becomes -0.0. A real -0 is a cost."""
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
    return f"{cell[:40]!r} is not a number; a missing edge is empty, x or -"


def _may_lose_digits(values: Values) -> bool:
    """Tell whether a double may not hold some cost.

    NumPy's 19 digits stand for a double and no more. Anything else counts as it is written.
    """
    is_number = values.kind == Kind.NUMBER
    tiny = is_number & (values.number < np.finfo(float).tiny)
    if any(re.match(r"[^eE]*[1-9]", text) for text in set(values.digits[tiny].tolist())):
        return True
    digits = values.digits[is_number].tolist()
    if max(map(len, digits), default=0) <= _DIGITS_OF_A_DOUBLE:
        return False
    long = [text for text in digits if len(text) > _DIGITS_OF_A_DOUBLE]
    sample = long[:: len(long) // 1000 + 1]
    return not all(
        _NUMPY_DOUBLE.fullmatch(text) and f"{float(text):.18e}" == text for text in sample
    )
