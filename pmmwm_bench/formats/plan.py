"""A solution as a plan that a person can follow: a line per row, as CSV or as a workbook."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import plain
from .escaping import csv_bytes
from .names import distinct

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class PlanLine(NamedTuple):
    """What has no name is numbered from 1, as in a spreadsheet."""

    row: str | int
    column: str | int
    cost: Decimal
    part: str | int


def plan_lines(instance: Instance, result: Result) -> Iterator[PlanLine]:
    rows, columns = distinct(instance.row_names), distinct(instance.column_names)
    edges = zip(result.matching.tolist(), instance.exact_costs(result.matching), strict=True)
    for row, (column, cost) in enumerate(edges):
        part = int(result.partition[row])
        yield PlanLine(
            rows[row] if rows else row + 1,
            columns[column] if columns else column + 1,
            Decimal(plain(cost)),
            instance.part_name(part) if instance.part_names else part + 1,
        )


def plan_csv(instance: Instance, result: Result) -> bytes:
    return csv_bytes([PlanLine._fields, *plan_lines(instance, result)])


def plan_workbook(instance: Instance, result: Result) -> bytes:
    """One sheet with the CSV's columns, so that it can be edited and given to `--start`."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book, data = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("Plan")
    sheet.freeze_panes = "A2"
    for letter in "ABD":
        sheet.column_dimensions[letter].width = 24

    def cell(value: object) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        text.data_type = "s"  # or a name that starts with = would be a formula
        return text

    for line in (PlanLine._fields, *plan_lines(instance, result)):
        sheet.append([cell(value) for value in line])
    book.save(data)
    return data.getvalue()
