"""From a sheet of an .xlsx, .xls or .ods workbook to a grid.

openpyxl reads .xlsx, because calamine turns error cells into empty ones, which would pass for
missing edges. calamine reads the other two.
"""

import json
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice
from typing import IO, Any

from ...errors import InputError, unknown
from ...formats.plan import PLAN_SHEET, SUMMARY_SHEET
from ..cells.grid import Grid, grid_of, letters
from ..cells.numbers import quantity
from ..options import ReadOptions, check_bytes
from ..table import Account
from . import sheet_cells
from .formulas import CellAddress, work_out
from .sheet_cells import NO_LIBRARY, cell_text
from .sheet_facts import SheetFacts, ods_facts, xlsx_facts, xlsx_sheets
from .styles import number_format_of, shows_a_day, unit_of, with_plain_styles

Rows = dict[int, list[str]]
"""The cells of each line, by the line's number."""

_SECONDS_FOR_CALAMINE = 600
_MOST_SHEETS = 12


def read_archive(file: IO[bytes], options: ReadOptions, account: Account) -> Grid:
    try:
        archive = zipfile.ZipFile(file)
    except Exception as error:
        raise InputError(f"it is a damaged workbook or archive ({error})") from error
    members = archive.namelist()
    check_bytes(sum(member.file_size for member in archive.infolist()))
    if "[Content_Types].xml" not in members and "content.xml" not in members:
        raise InputError(
            "it is neither a workbook nor a generated instance; save it as CSV, .xlsx or .npy"
        )
    try:
        if "content.xml" in members:
            return read_with_calamine(file, options, account, ods_facts(archive))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles, which play no part here
            return _read_xlsx(file, archive, options, account)
    except InputError:
        raise
    except Exception as error:  # the zip and XML layers raise a dozen kinds on broken bytes
        raise InputError(f"it is not a readable workbook ({error})") from error


def _choose_sheet(
    visible: dict[str, bool],
    has_a_number: Callable[[str], bool],
    wanted: str | None,
    account: Account,
) -> str:
    if not visible:
        raise InputError("it has no sheet of cells")
    if wanted is not None and wanted not in visible:
        raise unknown("sheet", wanted, visible)
    is_our_plan = list(visible)[:2] == [PLAN_SHEET, SUMMARY_SHEET]
    if wanted is not None or len(visible) == 1 or is_our_plan:
        account.sheet = wanted or next(iter(visible))
        return account.sheet
    account.sheets = [title for title in visible if visible[title]]
    titles = list(islice(filter(has_a_number, account.sheets), _MOST_SHEETS))
    account.sheet, *others = titles or [next(iter(visible))]
    if others:
        account.ask("several sheets hold numbers", [{"sheet": title} for title in titles])
    account.notes.append(f"read the sheet {account.sheet!r}")
    return account.sheet


def _xlsx_text(cell: Any, mark: str) -> str:
    """Write a cell as text.

    openpyxl gives a time of 24 hours or more as a date, though its format shows no day.
    """
    value = cell.value
    if isinstance(value, datetime) and not shows_a_day(number_format_of(cell)):
        from openpyxl.utils.datetime import to_excel

        value = timedelta(to_excel(value, cell.parent.parent.epoch))
    return cell_text(value, mark)


def _read_xlsx(
    file: IO[bytes], archive: zipfile.ZipFile, options: ReadOptions, account: Account
) -> Grid:
    from openpyxl import load_workbook

    members = xlsx_sheets(archive)
    try:
        book = load_workbook(file, read_only=True, data_only=True)
    except Exception:  # if the styles are not at fault, it fails again
        file = with_plain_styles(archive)
        book = load_workbook(file, read_only=True, data_only=True)

    def has_a_number(title: str) -> bool:
        xlsx_facts(archive, members[title])
        values = (cell.value for _, cells in _cells(book[title]) for cell in cells)
        return any(value is not None and quantity(cell_text(value)) for value in values)

    visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
    title = _choose_sheet(visible, has_a_number, options.sheet, account)
    facts = xlsx_facts(archive, members[title])
    rows = Rows()
    empty_text = set[CellAddress]()
    for line, cells in _cells(book[title]):
        rows[line] = [_xlsx_text(cell, options.stored_mark) for cell in cells]
        for at, cell in enumerate(cells, 1):
            if cell.value is not None and (unit := unit_of(number_format_of(cell))):
                facts.note_unit(line, at, unit)
        if facts.has_formulas:
            empty_text |= {
                (line, at) for at, cell in enumerate(cells, 1) if cell.data_type == "str"
            }
    faults: dict[CellAddress, str] = {}
    if facts.has_formulas:
        formulas = {
            (line, at): str(cell.value)
            for line, cells in _cells(load_workbook(file, read_only=True)[title])
            for at, cell in enumerate(cells, 1)
            if cell.data_type == "f" and (line, at) not in empty_text
        }
        never_calculated = bool(book.calculation and book.calculation.fullCalcOnLoad)
        faults = _check_formulas(rows, formulas, never_calculated, options.stored_mark, account)
    return _grid(rows, facts, faults)


def _cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # what a file declares may be wrong, or huge
    return ((line, cells) for line, cells in enumerate(sheet.iter_rows(), 1) if cells)


def _check_formulas(
    rows: Rows,
    formulas: dict[CellAddress, str],
    never_calculated: bool,
    mark: str,
    account: Account,
) -> dict[CellAddress, str]:
    """Return the faults of the formulas that have no result.

    Some libraries store 0 for every one.
    """

    def stored(place: CellAddress) -> str:
        return rows[place[0]][place[1] - 1].replace(mark, ".")

    lacking = [place for place in formulas if not stored(place)]
    if never_calculated and all(stored(place) == "0" for place in formulas):
        results = work_out(formulas, stored)
        lacking = [place for place in formulas if place not in results]
        for (line, column), result in results.items():
            rows[line][column - 1] = cell_text(result, mark)
        if results:
            account.notes.append(
                f"{len(results):,} formulas had never been calculated, and were worked out here"
            )
    for line, column in lacking:
        rows[line][column - 1] = "-"
    return {
        (line, column): f"cell {letters(column)}{line} is a formula with no stored value; open the "
        "workbook in a spreadsheet program and save it"
        for line, column in lacking
    }


def read_with_calamine(
    file: IO[bytes],
    options: ReadOptions,
    account: Account,
    facts: dict[str, SheetFacts] | None = None,
) -> Grid:
    """Read an .ods or .xls file.

    Without `facts` it is an .xls file, whose errors and hidden cells calamine does not tell.
    """
    file.seek(0)
    call = [sys.executable, "-P", sheet_cells.__file__, options.stored_mark]
    try:
        done = subprocess.run(
            call, input=file.read(), capture_output=True, check=True, timeout=_SECONDS_FOR_CALAMINE
        )
    except subprocess.SubprocessError as error:
        if isinstance(error, subprocess.CalledProcessError) and error.returncode == NO_LIBRARY:
            raise InputError(
                f"python-calamine, which reads such workbooks, cannot be loaded "
                f"({error.stderr.decode(errors='replace').strip()}); install it again, or save "
                "the file as .xlsx or CSV"
            ) from error
        raise InputError(
            "it is a damaged or password-protected workbook; save it as .xlsx or CSV"
        ) from error
    sheets = {sheet["title"]: sheet for sheet in json.loads(done.stdout)}

    def has_a_number(title: str) -> bool:
        return any(quantity(cell) for row in sheets[title]["rows"] for cell in row)

    visible = {title: sheet["visible"] for title, sheet in sheets.items()}
    sheet = sheets[_choose_sheet(visible, has_a_number, options.sheet, account)]
    if facts is None:
        account.notes.append(
            "in an .xls file hidden cells are read like the others, and errors such as #DIV/0! as "
            "no edge; if it has any, save it as .xlsx"
        )
        merged = [
            f"{letters(left + 1)}{top + 1}:{letters(right + 1)}{bottom + 1}"
            for (top, left), (bottom, right) in sheet["merged"]
        ]
        facts = {sheet["title"]: SheetFacts(merged=merged)}
    rows = dict(enumerate(sheet["rows"], 1))
    of_sheet = facts[sheet["title"]]
    for (line, column), text in of_sheet.errors.items():
        cells = rows.setdefault(line, [])
        cells += [""] * (column - len(cells))
        cells[column - 1] = text
    return _grid(rows, of_sheet, {})


def _grid(rows: Rows, facts: SheetFacts, faults: dict[CellAddress, str]) -> Grid:
    """Make the grid of a sheet.

    Only the first of merged cells holds their value. Text holds for all the lines it spans.
    """
    from openpyxl.utils import range_boundaries

    first_line = next(
        (line for line, cells in sorted(rows.items()) if sum(map(bool, cells)) > 1), 0
    )
    for area in facts.merged:
        left, top, right, bottom = range_boundaries(area)
        shown = "".join(rows.get(top, [])[left - 1 : left])
        if quantity(shown):
            faults[top, left] = (
                f"the cells {area} are merged and share the number {shown}; unmerge them and "
                "give each its own"
            )
        for line in islice(range(top + 1, bottom + 1), len(rows)):
            if left == right and top > first_line and len(rows.get(line, [])) >= left:
                rows[line][left - 1] = shown
    grid = grid_of(sorted(rows.items()))
    grid.widths[:] = len(grid.columns)  # a sheet is never ragged
    return replace(
        grid,
        hidden_lines=frozenset(facts.hidden_lines),
        hidden_columns=frozenset(facts.hidden_columns),
        faults=faults,
        currencies=facts.currencies,
    )
