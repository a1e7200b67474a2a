"""A solution as a plan that a person can follow: a CSV line per row."""

from decimal import Decimal

from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import plain
from .escaping import csv_text


def plan_csv(instance: Instance, result: Result) -> bytes:
    """Parts, and rows and columns without names, are numbered from 1, as a spreadsheet's are."""
    rows, columns = instance.row_names, instance.column_names
    costs = instance.exact_costs(result.matching)
    lines = [
        (
            rows[row] if rows else row + 1,
            columns[column] if columns else column + 1,
            Decimal(plain(costs[row])),
            part + 1,
        )
        for row, (column, part) in enumerate(zip(result.matching, result.partition, strict=True))
    ]
    text = csv_text([("row", "column", "cost", "part"), *lines])
    # Excel needs the byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")
