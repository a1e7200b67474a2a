"""A solution as a plan that a person can follow: a line per row of the table."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import plain
from .escaping import csv_bytes
from .names import distinct

# The first two sheets of a plan's workbook.
PLAN_SHEET = "Plan"
SUMMARY_SHEET = "Summary"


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
