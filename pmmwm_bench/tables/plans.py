"""Plans that users bring: the parts of some rows (`--fixed`), or a whole plan (`--start`)."""

from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple
from unicodedata import normalize

import numpy as np

from ..errors import InputError, listing
from ..formats.escaping import from_spreadsheet
from ..formats.names import distinct
from ..problem.costs import Names
from ..problem.instance import Instance
from .cells.grid import Grid, letters
from .files.any_file import read_cells
from .files.source import opened
from .layout.edge_list import loose
from .layout.roles import visible
from .layout.words import PART_WORD, REMARK_WORD, form_of, names_a_cost
from .options import Answer, ReadOptions
from .reader import naming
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


def whole(cell: str) -> int | None:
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
        self._numbered = not any(whole(name) is not None for name in self._named)
        self._loosely = {loose(name): name for name in self._named}
        for name in self._named:  # a spelling that could mean two names means neither
            if self._loosely.get(loose(name), name) != name:
                del self._loosely[loose(name)]
        self.respelt: dict[str, str] = {}
        """The cells that differ from a name in case or spaces alone, each with that name."""

    @staticmethod
    def _key(name: str) -> str:
        return normalize("NFC", " ".join(name.split()))

    def is_a_name(self, cell: str) -> bool:
        return self._key(cell) in self._named

    def __call__(self, cell: str) -> list[int]:
        for spelling in (cell, from_spreadsheet(cell), cell.removesuffix(".0")):
            if self._key(spelling) in self._named:
                return self._named[self._key(spelling)]
        if loose(cell) in self._loosely and whole(cell) is None:
            self.respelt[cell] = self._loosely[loose(cell)]
            return self._named[self.respelt[cell]]
        number = whole(cell) if self._numbered else None
        return [number - 1] if number and number <= self._count else []


def read_sheet(
    path: Path,
    instance: Instance,
    account: Account,
    *,
    with_columns: bool,
    of_costs: str = "",
    encoding: str | None = None,
) -> Sheet:
    """Read lines of a row, perhaps its column, and its part. No part leaves the row free.

    `of_costs` is the sheet of this workbook that holds the table itself, and so is no plan.
    `encoding` is the one that the user gave for the table.
    """
    looking = Account(known_names=[*(instance.row_names or ()), *(instance.column_names or ())])
    with naming(path), opened(path) as file:
        grid = read_cells(file, ReadOptions(), looking)
        if not isinstance(grid, Grid):
            raise InputError(f"it is {grid.kind}, not a list of rows and their parts")
        answers = [{"sheet": title} for title in looking.sheets if title != of_costs]
        if looking.questions and not answers:
            offered = looking.questions[0].answers
            answers = [one for one in offered if one == {"encoding": encoding}] or offered
        found = _reading_with_a_plan(file, answers, instance, with_columns, looking)
        grid, notes = found or (grid, looking.notes)
        account.notes += notes
        return Sheet(path, _lines(visible(grid, account), instance, account, with_columns))


def _reading_with_a_plan(
    file: IO[bytes], answers: list[Answer], instance: Instance, is_start: bool, looking: Account
) -> tuple[Grid, list[str]] | None:
    """Of the sheets or the code pages that name a row, take the one that gives a plan."""
    find_row = _Finder(instance.row_names, 0 if instance.row_names else instance.n)
    candidates = []
    plans: dict[tuple[PlanLine, ...], tuple[Grid, Answer]] = {}
    for answer in answers:
        with suppress(InputError):
            grid = read_cells(file, ReadOptions(**answer), Account())
            if isinstance(grid, Grid) and any(map(find_row, grid.cells[:_SAMPLE].flat)):
                candidates.append((grid, answer))
                plans.setdefault(tuple(_lines(grid, instance, Account(), is_start)), (grid, answer))
    if not candidates:
        return None
    headed = [one for one in plans.values() if "part" in map(str.casefold, one[0].cells[0])]
    (grid, answer), *others = headed or list(plans.values()) or candidates[:1]
    if others and not looking.sheets:
        raise InputError(f"{looking.questions[0].cause}; save the plan alone, as CSV in UTF-8")
    if others:
        raise InputError(
            f"the sheets {answer['sheet']!r} and {others[0][1]['sheet']!r} could both be the plan; "
            "give the heading 'part' to the parts on one of them only"
        )
    return grid, [f"read the {key} {value!r}" for key, value in answer.items()]


def _too_few_cells(needs_columns: bool) -> InputError:
    needs = "a row, a column and a part" if needs_columns else "a row and a part"
    return InputError(f"each line needs {needs}")


def _lines(grid: Grid, instance: Instance, account: Account, is_start: bool) -> list[PlanLine]:
    find_row = _Finder(instance.row_names, instance.n)
    find_column = _Finder(instance.column_names, instance.columns)
    filled = np.count_nonzero(grid.cells != "", axis=1)
    needs_columns = is_start and not instance.is_job_list
    if filled.max() < (3 if needs_columns else 2):
        raise _too_few_cells(needs_columns)
    first = int(np.argmax(filled > 1))
    while first and find_row(grid.filled(first - 1)[0]):
        first -= 1
    grid = grid.part(slice(first, None), np.flatnonzero((grid.cells[first:] != "").any(axis=0)))
    places = _places(grid, instance, (find_row, find_column), needs_columns)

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
        if names:
            account.notes.append(
                f"the table has no {what} {listing(names)}, so that counts as gone"
            )
    for cell, name in list((find_row.respelt | find_column.respelt).items())[:3]:
        account.notes.append(f"{cell!r} is the table's {name!r}")
    return lines


def _is_heading(cells: list[list[str]], places: tuple[int, int]) -> bool:
    """Tell whether a line with an unknown row is unlike those below it, and so a heading."""
    first = cells[0]
    below = cells[1:_SAMPLE]
    alike = any(form_of(first[at]) == form_of(line[at]) for at in places for line in below)
    return not alike and whole(first[places[1]]) is None


def _places(
    grid: Grid,
    instance: Instance,
    finders: tuple[_Finder, _Finder],
    needs_columns: bool,
) -> dict[str, int]:
    """Find the file's columns that give the row, the column and the part, by heading or by fit."""
    heading = [cell.casefold() for cell in grid.cells[0].tolist()]
    sample = grid.cells[:_SAMPLE].T.tolist()
    tables_words = instance.terms.row.casefold(), instance.terms.column.casefold(), "part"
    places = {
        word: heading.index(spelling)
        for word, tables_word in zip(_WORDS, tables_words, strict=True)
        for spelling in (tables_word, word)
        if spelling in heading
    }
    if instance.row_names:
        places = _with_the_tables_names(places, sample, finders[0])
    left = [at for at, word in enumerate(heading) if at not in places.values() and word != "cost"]
    if instance.is_job_list and len(left) > 1:  # the list may be its own plan
        left = [at for at in left if not names_a_cost(heading[at])] or left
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
            """Rank a column. Parts repeat, while remarks leave gaps or are the same throughout."""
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
            first, second = (letters(int(grid.columns[at])) for at in (places["part"], others[0]))
            raise InputError(
                f"the parts could be in column {first} or in column {second}; give the one that "
                "has them the heading 'part'"
            )
    if not (len(places) == len(_WORDS) if needs_columns else "row" in places and len(places) > 1):
        raise _too_few_cells(needs_columns)
    return places


def _with_the_tables_names(
    places: dict[str, int], sample: list[list[str]], find_row: _Finder
) -> dict[str, int]:
    """Take the rows from the column with most of the table's names, whatever its heading is."""
    free = [at for at in range(len(sample)) if at == places.get("row") or at not in places.values()]
    known = {at: len(set(filter(find_row.is_a_name, sample[at]))) for at in free}
    best = max(free, key=lambda at: (known[at], at == places.get("row")), default=None)
    return places | {"row": best} if best is not None and known[best] else places


def _names_columns(cells: list[str], find: _Finder, may_be_numbers: bool) -> bool:
    """Tell whether the cells name columns of the table. The first may be a heading."""
    known = [cell for cell in cells if cell and find(cell)]
    if may_be_numbers and all(map(whole, known)):
        return len(set(known)) == len(known) >= max(len(cells[1:]) - cells[1:].count(""), 1)
    return any(whole(cell) is None for cell in known)


def _claim(what: str, cell: str, find: _Finder, lines: dict[int, int], number: int) -> int:
    """Use up a row or column. Of several with one name, take the first that no line has yet."""
    choices = find(cell)
    if not choices:
        raise InputError(
            f"line {number}: the table has no {what} {cell[:60]!r}; correct or delete that line"
        )
    free = next((choice for choice in choices if choice not in lines), None)
    if free is None:
        raise InputError(
            f"line {number}: the {what} {cell[:60]!r} is given twice, "
            f"also on line {lines[choices[0]]}"
        )
    lines[free] = number
    return free
