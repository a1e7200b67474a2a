"""A plan as a workbook. Its first sheet can be edited and given to `--start`."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import chain, islice, product
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..formats.plan import PLAN_SHEET, SUMMARY_SHEET, plan_lines
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.terms import DURATION, Terms
from . import sentences

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINES_MEASURED = 2000
_WIDEST = 50
_LETTERS_PER_LINE = 80


def plan_workbook(instance: Instance, result: Result) -> bytes:
    terms = instance.terms
    book = Workbook(write_only=True)
    lines = list(plan_lines(instance, result))
    by_part = [lines[row] for row in np.argsort(result.partition, kind="stable")]
    plan = _Sheet(book, PLAN_SHEET, terms)
    if instance.is_job_list:
        jobs = [(one.row, one.cost, one.part) for one in by_part]
        plan.list_of((terms.row, "cost", "part"), jobs)
    else:
        plan.list_of((terms.row, terms.column, "cost", "part"), by_part)
    _summary(_Sheet(book, SUMMARY_SHEET, terms), instance, result)
    if result.start is not None:
        compared = product((terms.column, "part"), ("before", "now"))
        heading = terms.row, *map(" ".join, compared)
        changes = [(lines[one.row].row, *one[1:]) for one in sentences.changes(instance, result)]
        _Sheet(book, "Changes", terms).list_of(heading, changes)
    if unused := sentences.unused_columns(instance, result):
        _Sheet(book, "Left over", terms).list_of((terms.column,), [(name,) for name in unused])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _summary(sheet: "_Sheet", instance: Instance, result: Result) -> None:
    for letter, width in zip("ABCD", (30, 18, 18, 18), strict=True):
        sheet.worksheet.column_dimensions[letter].width = width
    said = [sentences.headline(instance, result), *sentences.findings(instance, result)]
    for line, sentence in enumerate(said, 1):
        cell = sheet.cell(sentence, bold=line == 1)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.worksheet.merged_cells.add(f"A{line}:D{line}")
        sheet.worksheet.row_dimensions[line].height = 16 * (
            1 + _width(sentence) // _LETTERS_PER_LINE
        )
        sheet.worksheet.append([cell])
    sheet.worksheet.append([])
    before = sentences.loads_before(instance, result)
    heading = ["part", "load", f"count ({instance.terms.row})"]
    if before:
        heading.append("load before")
    sheet.worksheet.append(
        [sheet.cell(word, bold=True, right=at > 0) for at, word in enumerate(heading)]
    )
    sizes = np.bincount(result.partition, minlength=len(result.exact_loads)).tolist()
    for part, load in enumerate(result.exact_loads):
        line_of_part = instance.part_name(part), load, sizes[part], *before[part : part + 1]
        sheet.worksheet.append(list(map(sheet.cell, line_of_part)))


class _Sheet:
    def __init__(self, book: Any, title: str, terms: Terms) -> None:
        self.worksheet = book.create_sheet(title)
        self.worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.worksheet.page_setup.fitToHeight = 0
        self._terms = terms

    def list_of(self, heading: Sequence[str], lines: Sequence[Iterable[object]]) -> None:
        """Write a list with a filter, and a heading that stays in view and on every page."""
        measured = zip(*chain([heading], islice(lines, _LINES_MEASURED)), strict=True)
        for at, cells in enumerate(measured, 1):
            width = min(max(_width(str(cell)) for cell in cells) + 6, _WIDEST)
            self.worksheet.column_dimensions[get_column_letter(at)].width = width
        self.worksheet.freeze_panes = "A2"
        self.worksheet.print_title_rows = "1:1"
        self.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(heading))}{len(lines) + 1}"
        self.worksheet.append([self.cell(word, bold=True) for word in heading])
        for line in lines:
            self.worksheet.append(list(map(self.cell, line)))

    def cell(self, value: object, *, bold: bool = False, right: bool = False) -> Any:
        """Make a cell. A Decimal is a cost, and is shown in the table's unit."""
        if isinstance(value, str):
            cell = WriteOnlyCell(self.worksheet, _NOT_IN_XML.sub("\ufffd", value))
            cell.data_type = "s"  # or a name that starts with = would be a formula
            if bold:
                cell.font = Font(bold=True)
            cell.alignment = Alignment(horizontal="right" if right else "left", indent=not right)
            return cell
        if not isinstance(value, Decimal) or not self._terms.unit:
            return value
        if self._terms.is_time:
            cell = WriteOnlyCell(self.worksheet, timedelta(seconds=float(value)))
            has_seconds = self._terms.unit == DURATION or value % 60
            cell.number_format = "[h]:mm:ss" if has_seconds else "[h]:mm"
            return cell
        before, _, after = self._terms.unit.replace('"', "").partition("…")
        cell = WriteOnlyCell(self.worksheet, value)
        digits = "#,##0.00" if before and value == round(value, 2) else "General"
        prefix = f'"{before}"' if before else ""
        suffix = f'" {after}"' if after else ""
        cell.number_format = prefix + digits + suffix
        return cell


def _width(text: str) -> int:
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)
