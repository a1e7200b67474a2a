"""A table of the report, and its CSV, Markdown and LaTeX forms."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ..formats.atomic import write
from ..formats.escaping import csv_text, for_markdown
from .latex import latex_table

Cell = str | int | Decimal
_MOST_ROWS_IN_PRINT = 2000


class ReportTable(NamedTuple):
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""

    def numeric(self, column: int) -> bool:
        return any(not isinstance(row[column], str) for row in self.rows)


def fixed(value: float, decimals: int) -> Cell:
    """A number as a cell; empty if it is undefined."""
    return Decimal(f"{value:.{decimals}f}") if value == value else ""


def significant(value: float) -> Cell:
    """Three significant digits, or all those before the point."""
    return fixed(value, max(2 - Decimal(value).adjusted(), 0) if value else 0)


def save_table(table: ReportTable, folder: Path) -> None:
    write(folder / f"{table.name}.csv", csv_text([table.header, *table.rows]).encode("utf-8-sig"))
    write(folder / f"{table.name}.md", _markdown(table))
    if len(table.rows) <= _MOST_ROWS_IN_PRINT:
        write(folder / f"{table.name}.tex", _latex(table))
    else:
        (folder / f"{table.name}.tex").unlink(missing_ok=True)


def _markdown(table: ReportTable) -> str:
    rule = ["--:" if table.numeric(column) else "---" for column in range(len(table.header))]
    lines = [[for_markdown(str(cell)) for cell in row] for row in (table.header, *table.rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in (lines[0], rule, *lines[1:]))


def _latex(table: ReportTable) -> str:
    rows = [[str(cell) for cell in row] for row in table.rows]
    return latex_table(table.header, rows, list(map(table.numeric, range(len(table.header)))))
