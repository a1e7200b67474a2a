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
from .cells.grid import Grid, letters
from .files.any_file import read_cells
from .layout.edge_list import loose
from .layout.labels import form_of
from .layout.roles import visible
from .layout.rules import PART_WORD, REMARK_WORD
from .options import ReadOptions
from .reader import check_is_file
from .table import Account

_SAMPLE = 200
_WORDS = ("row", "column", "part")
NO_COLUMN = -1


class PlanLine(NamedTuple):
    number: int
    row: int
    column: int
    """NO_COLUMN where the line gives none, or one that is gone."""
    part: str


class Sheet(NamedTuple):
    path: Path
    lines: list[PlanLine]


def _whole(cell: str) -> int | None:
    digits = cell.removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 19 else None


class _Finder:
    """Rows, or columns, by name or else by their number from 1."""

    def __init__(self, names: Names, count: int) -> None:
        self._count = count
        self._named = defaultdict[str, list[int]](list)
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


def _lines(grid: Grid, instance: Instance, account: Account, is_start: bool) -> list[PlanLine]:
    find_row = _Finder(instance.row_names, instance.n)
    find_column = _Finder(instance.column_names, instance.columns)
    filled = np.count_nonzero(grid.cells != "", axis=1)
    needs_columns = is_start and not instance.is_job_list
    if filled.max() < 2 + needs_columns:
        raise InputError(f"each line needs a row{', a column' * needs_columns} and a part")
    first = int(np.argmax(filled > 1))
    while first and find_row(grid.filled(first - 1)[0]):
        first -= 1
    grid = grid.part(slice(first, None), np.flatnonzero((grid.cells[first:] != "").any(axis=0)))
    places = _places(grid, instance, (find_row, find_column), needs_columns, account)

    cells = grid.cells.tolist()
    numbers = grid.lines.tolist()
    row_at = places["row"]
    if not find_row(cells[0][row_at]) and _is_heading(cells, (row_at, places.get("part", row_at))):
        if cells[0][row_at].casefold() not in ("row", instance.terms.row.casefold()):
            account.left_out.append(f"line {numbers[0]}, a heading ({cells[0][row_at][:30]!r})")
        cells = cells[1:]
        numbers = numbers[1:]
    for finder in (find_row, find_column):
        finder.respelt.clear()
    # If the plan has all rows of the table, a further one is gone and not mistyped.
    has_all = is_start and sum(bool(find_row(line[row_at])) for line in cells) == instance.n
    lines = []
    row_lines = dict[int, int]()
    column_lines = dict[int, int]()
    gone: dict[str, list[str]] = {"row": [], "column": []}
    for number, line in zip(numbers, cells, strict=True):
        row_cell, column_cell, part = (
            line[places[word]] if word in places else "" for word in _WORDS
        )
        if has_all and not find_row(row_cell):
            gone["row"].append(repr(row_cell[:40]))
            continue
        row = _claim("row", row_cell, find_row, row_lines, number)
        column = row if is_start and instance.is_job_list else NO_COLUMN
        if column_cell and is_start and not find_column(column_cell):
            gone["column"].append(repr(column_cell[:40]))
        elif column_cell:
            column = _claim("column", column_cell, find_column, column_lines, number)
        lines.append(PlanLine(number, row, column, normalize("NFC", from_spreadsheet(part))))
    if 2 * len(gone["column"]) > len(lines):
        raise InputError(f"the table has no column {listing(gone['column'], 3)}")
    for what, names in gone.items():
        said = account.notes if what == "row" else account.doubts
        said += [f"the table has no {what} {listing(names)}, so that counts as gone"] * bool(names)
    for cell, name in list((find_row.respelt | find_column.respelt).items())[:3]:
        account.doubts.append(f"{cell!r} was read as {name!r}; if they are one, spell them alike")
    return lines


def _is_heading(cells: list[list[str]], places: tuple[int, int]) -> bool:
    """A line with an unknown row is a heading only if its cells are unlike those below them."""
    first = cells[0]
    below = cells[1:_SAMPLE]
    alike = any(form_of(first[at]) == form_of(line[at]) for at in places for line in below)
    return not alike and _whole(first[places[1]]) is None


def _places(
    grid: Grid,
    instance: Instance,
    finders: tuple[_Finder, _Finder],
    needs_columns: bool,
    account: Account,
) -> dict[str, int]:
    """Which of the file's columns give the row, the column and the part: by heading, or by fit."""
    heading = [cell.casefold() for cell in grid.cells[0].tolist()]
    sample = grid.cells[:_SAMPLE].T.tolist()
    own_words = instance.terms.row.casefold(), instance.terms.column.casefold(), "part"
    places = {
        word: heading.index(spelling)
        for word, own in zip(_WORDS, own_words, strict=True)
        for spelling in (own, word)
        if spelling in heading
    }
    left = [at for at, word in enumerate(heading) if at not in places.values() and word != "cost"]
    for word, find in zip(_WORDS, finders, strict=False):
        if word in places or not left:
            continue
        known = [len(set(filter(find, sample[at]))) for at in left]
        best = left[known.index(max(known))]
        if word == "row" or needs_columns:
            places[word] = best
        # Numbers beside a row are its parts, unless those follow. Names tell for themselves.
        elif columns := [at for at in left if _names_columns(sample[at], find, at < left[-1])]:
            places[word] = columns[0]
        left = [at for at in left if at not in places.values()]
    if "column" in places and not needs_columns:
        left = [at for at in left if not REMARK_WORD.fullmatch(heading[at])]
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
    if not (len(places) == len(_WORDS) if needs_columns else "row" in places and len(places) > 1):
        raise InputError(f"each line needs a row{', a column' * needs_columns} and a part")
    return places


def _names_columns(cells: list[str], find: _Finder, may_be_numbers: bool) -> bool:
    """The first cell may be a heading."""
    known = [cell for cell in cells if cell and find(cell)]
    if may_be_numbers and all(map(_whole, known)):
        return len(set(known)) == len(known) >= max(len(cells[1:]) - cells[1:].count(""), 1)
    return any(_whole(cell) is None for cell in known)


def _claim(what: str, cell: str, find: _Finder, lines: dict[int, int], number: int) -> int:
    """Of several with one name, the first that no earlier line has."""
    choices = find(cell)
    if not choices:
        raise InputError(
            f"line {number}: the table has no {what} {cell[:60]!r}; mend or delete that line"
        )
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
    parts = np.full(instance.n, FREE_ROW)
    sizes = Counter[int]()
    for line in (line for line in sheet.lines if line.part):
        part = parts[line.row] = numbers[line.part]
        sizes[part] += 1
        if sizes[part] > capacity:
            raise InfeasibleError(
                f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)} "
                f"makes part {line.part!r} overfull; the capacity is {capacity}"
            )
    return parts


def columns_in(sheet: Sheet, instance: Instance) -> Ints:
    """Each row's column; NO_COLUMN where the sheet gives none."""
    columns = np.full(instance.n, NO_COLUMN)
    columns[[line.row for line in sheet.lines]] = [line.column for line in sheet.lines]
    return columns


def with_fixed_columns(sheet: Sheet, instance: Instance) -> Instance:
    columns = columns_in(sheet, instance)
    if instance.is_job_list or columns.max() == NO_COLUMN:
        return instance
    weights = instance.storage.of(np.maximum(columns, 0))
    for line in sheet.lines:
        if line.column != NO_COLUMN and weights[line.row] < 0:
            raise InfeasibleError(
                f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)} has "
                f"no edge to column {label(instance.column_names, line.column)}"
            )
    try:
        return instance.keeping_columns(columns)
    except InfeasibleError as error:
        raise InfeasibleError(f"{sheet.path}: with these columns fixed, {error}") from error


def within_parts(start: Sheet, fixed: Sheet | None, m: int) -> tuple[Sheet, list[str]]:
    """The start without the parts that m has no room for, and their names.

    Of numbers, the highest go. Of names, those with the fewest rows, but none with a fixed row.
    """
    pinned = dict.fromkeys(line.part for line in (fixed.lines if fixed else ()) if line.part)
    sizes = Counter(line.part for line in start.lines if line.part)
    if len({*pinned, *sizes}) <= m:
        return start, []
    by_number = all(map(_whole, sizes))
    others = sorted(sizes, key=lambda part: (_whole(part) or 0) if by_number else -sizes[part])
    gone = [part for part in list(pinned | dict.fromkeys(others))[m:] if part not in pinned]
    lines = [line._replace(part="") if line.part in gone else line for line in start.lines]
    return Sheet(start.path, lines), gone


def start_in(sheet: Sheet, numbers: dict[str, int], instance: Instance) -> tuple[Ints, Ints]:
    """The matching and the partition, with -1 for what the sheet lacks. `solve` mends the rest."""
    return columns_in(sheet, instance), parts_in(sheet, numbers, instance, instance.n)


def misfits(start: tuple[Ints, Ints], instance: Instance) -> list[str]:
    """Which rows of a start have to move, and why."""
    columns, parts = start
    has_no_edge = (columns >= 0) & (instance.storage.of(np.maximum(columns, 0)) < 0)
    fixed = np.full(instance.n, FREE_ROW) if instance.fixed is None else instance.fixed
    sizes = np.bincount(parts + 1)
    reasons = {
        "are new": (columns < 0) & (parts < 0),
        "need another column": has_no_edge | ((columns < 0) & (parts >= 0)),
        "need another part": (columns >= 0) & ((parts < 0) | ((fixed >= 0) & (fixed != parts))),
        "share a part that is too full": (parts >= 0) & (sizes[parts + 1] > instance.capacity),
    }
    names = np.array([label(instance.row_names, row) for row in range(instance.n)])
    return [
        f"these rows {why}: {listing(names[rows].tolist())}"
        for why, rows in reasons.items()
        if rows.any()
    ]
