"""From an `.xlsx` sheet to lines of cells."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..problem.costs import check_size
from .numbers import is_cost, is_missing
from .options import MAX_TABLE_CELLS, ReadOptions
from .table import SEPARATOR, Line

_LAST_ROW = 1 << 20
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["'](\w+:\w+)["']""")
_BYTES_AT_ONCE = 1 << 20


def read_sheet(path: Path, options: ReadOptions, notes: list[str]) -> list[Line]:
    """The sheet's rows, all of one width. Numbers get the decimal mark that `options` asks for."""
    from openpyxl import load_workbook

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on styles, which play no part here
        try:
            book = load_workbook(file, read_only=True, data_only=True)
            title = _choose_sheet(book, options.sheet, notes)
            lines, gaps = _lines(book[title], "," if options.decimal == "comma" else ".")
            _refuse_merged_numbers(book[title], lines)
            if gaps:
                _refuse_formulas(load_workbook(file, read_only=True)[title], gaps)
        except InputError:
            raise
        except Exception as error:  # the zip and XML layers raise a dozen kinds on broken bytes
            raise InputError(f"it is not a readable .xlsx workbook ({error})") from error
    width = max((line.width for line in lines), default=0)
    return [Line(line.number, line.text + SEPARATOR * (width - line.width)) for line in lines]


def _choose_sheet(book: Any, wanted: str | None, notes: list[str]) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        if wanted not in titles:
            raise unknown("sheet", wanted, titles)
        return wanted
    shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    title = next((sheet.title for sheet in shown if _has_a_number(sheet)), titles[0])
    if len(titles) > 1:
        notes.append(f"read the sheet {title!r} of {len(titles)}; for another, give --sheet")
    return title


def _has_a_number(sheet: Any) -> bool:
    values = (cell.value for _, cells in _rows(sheet) for cell in cells)
    return any(value is not None and is_cost(str(value)) for value in values)


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # what a file declares may be wrong, or huge
    count = width = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise InputError(f"it has a row past row {_LAST_ROW:,}, the last of a sheet")
        if cells:
            count, width = count + 1, max(width, len(cells))
            check_size(count, width, MAX_TABLE_CELLS)
            yield number, cells


def _lines(sheet: Any, mark: str) -> tuple[list[Line], set[str]]:
    """Also the cells that are stored without a value: formatted blanks, or unworked formulas."""
    lines, gaps = [], set()
    for number, cells in _rows(sheet):
        texts = []
        for cell in cells:
            value = cell.value
            if value is None and cell.data_type != "str" and hasattr(cell, "coordinate"):
                gaps.add(cell.coordinate)
            if isinstance(value, float):
                value = repr(value).removesuffix(".0").replace(".", mark)
            texts.append("" if value is None else str(value).replace(SEPARATOR, " "))
        line = Line.of(number, texts)
        lines.append(Line(number, line.text.rstrip(SEPARATOR)))
    return lines, gaps


def _refuse_formulas(sheet: Any, gaps: set[str]) -> None:
    for _, cells in _rows(sheet):
        for cell in cells:
            if cell.data_type == "f" and cell.coordinate in gaps:
                raise InputError(
                    f"cell {cell.coordinate} is a formula with no stored value; open the workbook "
                    "in a spreadsheet program and save it"
                )


def _refuse_merged_numbers(sheet: Any, lines: list[Line]) -> None:
    """Only the first merged cell holds the number; the rest would pass for missing edges."""
    from openpyxl.utils import range_boundaries

    line_at = {line.number: line for line in lines}
    for cells in _merged_ranges(sheet):
        column, row, _, _ = range_boundaries(cells)
        shown = line_at[row].cell(column - 1) if row in line_at else ""
        if is_cost(shown) and not is_missing(shown):
            raise InputError(
                f"the cells {cells} are merged and share the number {shown}; unmerge them and "
                "give each its own"
            )


def _merged_ranges(sheet: Any) -> Iterator[str]:
    """From the sheet's XML: openpyxl lists them only in the mode that holds every cell at once."""
    with sheet._get_source() as source:
        text = b""
        while block := source.read(_BYTES_AT_ONCE):
            text = text[-200:] + block  # a tag may straddle two blocks
            yield from (found.decode() for found in _MERGED.findall(text))
