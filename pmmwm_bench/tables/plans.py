"""Plans that users bring: the parts of some rows (`--fixed`), or a whole plan (`--start`)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ..errors import InfeasibleError, InputError, listing
from ..formats.escaping import from_spreadsheet
from ..formats.names import distinct
from ..kernels.arrays import Ints
from ..problem.costs import Names, label
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from .containers import read_cells
from .edge_list import loose
from .grid import Grid, letters
from .labels import form_of
from .options import ReadOptions
from .reader import check_is_file
from .roles import visible
from .rules import PART_WORD, REMARK_WORD
from .table import Account

_SAMPLE = 200


class Line(NamedTuple):
    number: int
    row: int
    column: int
    """-1 where a file gives no columns."""
    part: str


class Sheet(NamedTuple):
    path: Path
    lines: list[Line]


def _whole(cell: str) -> int | None:
    digits = cell.removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 19 else None


class _Finder:
    """Rows, or columns, by name or else by their number from 1."""

    def __init__(self, names: Names, count: int) -> None:
        self._count, self._named = count, defaultdict[str, list[int]](list)
        for at, name in enumerate(names or ()):
            self._named[self._key(name)].append(at)
        for at, name in enumerate(distinct(names) or ()):  # as our own plans spell equal names
            self._named.setdefault(self._key(name), [at])
        self._numbered = not any(_whole(name) is not None for name in self._named)
        self._loosely = {loose(name): name for name in self._named}
        self.respelt: dict[str, str] = {}
        """The cells that differ from a name in case or spaces alone, each with that name."""

    @staticmethod
    def _key(name: str) -> str:
        return normalize("NFC", " ".join(name.split()))

    def __call__(self, cell: str) -> list[int]:
        for spelling in (cell, from_spreadsheet(cell), cell.removesuffix(".0")):
            if self._key(spelling) in self._named:
                return self._named[self._key(spelling)]
        if loose(cell) in self._loosely and _whole(cell) is None:
            self.respelt[cell] = self._loosely[loose(cell)]
            return self._named[self.respelt[cell]]
        number = _whole(cell) if self._numbered else None
        return [number - 1] if number and number <= self._count else []


def read_sheet(path: Path, instance: Instance, account: Account, *, with_columns: bool) -> Sheet:
    """Lines of a row, perhaps its column, and its part. A line with no part leaves its row free."""
    check_is_file(path)
    try:
        grid = read_cells(path, ReadOptions(), account)
        if not isinstance(grid, Grid):
            raise InputError(f"it is {grid.kind}, not a list of rows and their parts")
        return Sheet(path, _lines(visible(grid, account), instance, account, with_columns))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _lines(grid: Grid, instance: Instance, account: Account, with_columns: bool) -> list[Line]:
    find_row = _Finder(instance.row_names, instance.n)
    find_column = _Finder(instance.column_names, instance.columns)
    filled = np.count_nonzero(grid.cells != "", axis=1)
    with_columns &= not instance.is_job_list
    if filled.max() < 2 + with_columns:
        raise InputError(f"each line needs a row{', a column' * with_columns} and a part")
    first = int(np.argmax(filled > 1))
    while first and find_row(grid.filled(first - 1)[0]):
        first -= 1
    grid = grid.part(slice(first, None), np.flatnonzero((grid.cells[first:] != "").any(axis=0)))
    row_at, column_at, part_at = _places(grid, find_row, find_column, with_columns, account)

    cells, numbers = grid.cells.tolist(), grid.lines.tolist()
    if not find_row(cells[0][row_at]) and _is_heading(cells, (row_at, part_at)):
        if cells[0][row_at].casefold() != "row":
            account.left_out.append(f"line {numbers[0]}, a heading ({cells[0][row_at][:30]!r})")
        cells, numbers = cells[1:], numbers[1:]
    lines, row_lines, column_lines = [], dict[int, int](), dict[int, int]()
    for finder in (find_row, find_column):
        finder.respelt.clear()
    for number, line in zip(numbers, cells, strict=True):
        row = _claim("row", line[row_at], find_row, row_lines, number)
        column = row if instance.is_job_list else -1
        if with_columns:
            column = _claim("column", line[column_at], find_column, column_lines, number)
        lines.append(Line(number, row, column, normalize("NFC", from_spreadsheet(line[part_at]))))
    for cell, name in list((find_row.respelt | find_column.respelt).items())[:3]:
        account.doubts.append(f"{cell!r} was read as {name!r}; if they are one, spell them alike")
    return lines


def _is_heading(cells: list[list[str]], places: tuple[int, int]) -> bool:
    """A line with an unknown row is a heading only if its cells are unlike those below them."""
    first, below = cells[0], cells[1:_SAMPLE]
    alike = any(form_of(first[at]) == form_of(line[at]) for at in places for line in below)
    return not alike and _whole(first[places[1]]) is None


def _places(
    grid: Grid, find_row: _Finder, find_column: _Finder, with_columns: bool, account: Account
) -> list[int]:
    """Which of the file's columns give the row, the column and the part: by heading, or by fit."""
    heading = [cell.casefold() for cell in grid.cells[0].tolist()]
    sample, left = grid.cells[:_SAMPLE].T.tolist(), list(range(len(heading)))
    places = {word: heading.index(word) for word in ("row", "column", "part") if word in heading}
    left = [at for at in left if at not in places.values() and heading[at] != "cost"]
    for word, find in (("row", find_row), ("column", find_column))[: 1 + with_columns]:
        if word not in places and left:
            known = [len(set(filter(find, sample[at]))) for at in left]
            places[word] = left[known.index(max(known))]
            left.remove(places[word])
    if "part" not in places and left:

        def unlikeliness(at: int) -> tuple[bool, ...]:
            """Parts repeat. Remarks leave gaps, or are the same throughout."""
            cells = sample[at][1:] or sample[at]
            return (
                not PART_WORD.fullmatch(heading[at]),
                bool(REMARK_WORD.fullmatch(heading[at])),
                2 * cells.count("") > len(cells),
                len(set(cells)) == len(cells) > 1,
                len(set(cells)) == 1,
            )

        places["part"], *others = sorted(
            left, key=lambda at: (unlikeliness(at), len(set(sample[at])))
        )
        if others and unlikeliness(others[0])[:4] == unlikeliness(places["part"])[:4]:
            account.doubts.append(
                f"the parts were taken from column {letters(int(grid.columns[places['part']]))}; "
                "to settle which column has them, give it the heading 'part'"
            )
    if not {"row", "part", *["column"] * with_columns} <= places.keys():
        raise InputError(f"each line needs a row{', a column' * with_columns} and a part")
    return [places.get(word, 0) for word in ("row", "column", "part")]


def _claim(what: str, cell: str, find: _Finder, lines: dict[int, int], number: int) -> int:
    """Of several with one name, the first that no earlier line has."""
    choices = find(cell)
    if not choices:
        raise InputError(f"line {number}: the table has no {what} {cell[:60]!r}")
    free = next((choice for choice in choices if choice not in lines), None)
    if free is None:
        raise InputError(
            f"line {number}: the {what} {cell[:60]!r} is given twice, "
            f"also on line {lines[choices[0]]}"
        )
    lines[free] = number
    return free


def part_numbers(sheets: Sequence[Sheet], m: int) -> tuple[dict[str, int], list[str] | None]:
    """Each spelling's part, and the parts' names unless they are just the numbers 1 to m."""
    lines = [(sheet.path, line) for sheet in sheets for line in sheet.lines if line.part]
    if all(1 <= (_whole(line.part) or 0) <= m for _, line in lines):
        return {line.part: (_whole(line.part) or 0) - 1 for _, line in lines}, None
    numbers: dict[str, int] = {}
    for path, line in lines:
        if numbers.setdefault(line.part, len(numbers)) == m:
            raise InputError(
                f"{path}: line {line.number}: {line.part[:60]!r} is one part more than --m {m} "
                f"allows, after {listing([repr(name) for name in numbers][:m])}"
            )
    # The parts that the user did not name get numbers that are not among the names.
    unused = (
        str(number) for number in range(len(numbers) + 1, 3 * m + 2) if str(number) not in numbers
    )
    return numbers, [
        *numbers,
        *(next(unused) for _ in range(min(m - len(numbers), len(lines) + 1000))),
    ]


def parts_in(sheet: Sheet, numbers: dict[str, int], instance: Instance, capacity: int) -> Ints:
    """Each row's part; FREE_ROW where the sheet gives none."""
    parts, sizes = np.full(instance.n, FREE_ROW), Counter[int]()
    for line in (line for line in sheet.lines if line.part):
        part = parts[line.row] = numbers[line.part]
        sizes[part] += 1
        if sizes[part] > capacity:
            raise InfeasibleError(
                f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)} "
                f"makes part {line.part!r} overfull; the capacity is {capacity}"
            )
    return parts


def start_in(sheet: Sheet, numbers: dict[str, int], instance: Instance) -> tuple[Ints, Ints]:
    """The matching and the partition, if they are a solution."""
    absent = sorted(set(range(instance.n)) - {line.row for line in sheet.lines})
    if absent:
        rows = listing([label(instance.row_names, row) for row in absent])
        raise InputError(f"{sheet.path}: it has no line for row {rows}")
    partition = parts_in(sheet, numbers, instance, instance.capacity)
    matching = np.array([line.column for line in sorted(sheet.lines, key=lambda line: line.row)])
    weights = instance.storage.of(matching)
    for line in sheet.lines:
        where = f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)}"
        fixed = FREE_ROW if instance.fixed is None else int(instance.fixed[line.row])
        if not line.part:
            raise InputError(f"{where} has no part")
        if weights[line.row] < 0:
            raise InputError(
                f"{where} has no edge to column {label(instance.column_names, line.column)}"
            )
        if fixed not in (FREE_ROW, partition[line.row]):
            raise InputError(f"{where} is fixed to part {instance.part_name(fixed)!r}")
    return matching, partition
