"""A table of the report, and its CSV, Markdown and LaTeX forms."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...formats.escaping import csv_text, for_markdown
from .latex import latex_table

Cell = str | int | Decimal
_MOST_ROWS_IN_PRINT = 2000


class ReportTable(NamedTuple):
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    lowest_wins: Collection[str] = ()
    """The headings of the columns whose least number is the best."""
    highest_wins: Collection[str] = ()
    compared_within: str | None = None
    """The heading of a column, if only rows that agree in it are rivals."""
    footer_rows: int = 0
    """How many rows at the end are about the others, and no rivals of theirs."""

    def best_cells(self) -> set[tuple[int, int]]:
        """Return the row and the column of each best value. Where all are equal, none is best."""
        rivals = defaultdict(list)
        for at, row in enumerate(self.rows[: len(self.rows) - self.footer_rows]):
            group = row[self.header.index(self.compared_within)] if self.compared_within else None
            for column, cell in enumerate(row):
                if not isinstance(cell, str):
                    rivals[group, column].append((cell, at))
        found = set()
        for (_, column), cells in rivals.items():
            values = {cell for cell, _ in cells}
            heading = self.header[column]
            if len(values) > 1 and heading in (*self.lowest_wins, *self.highest_wins):
                best = min(values) if heading in self.lowest_wins else max(values)
                found |= {(at, column) for cell, at in cells if cell == best}
        return found

    def numeric(self) -> list[bool]:
        """Tell for each column whether it holds numbers."""
        columns = zip(*self.rows, strict=True)
        return [any(not isinstance(cell, str) for cell in cells) for cells in columns]

    def names_any(self, row: Sequence[Cell], algorithms: Collection[str]) -> bool:
        """Tell whether this row is about one of these algorithms."""
        return "algorithm" in self.header and row[self.header.index("algorithm")] in algorithms

    def texts(self) -> list[list[str]]:
        """Return the header and the rows as text."""
        return [list(map(str, line)) for line in (self.header, *self.rows)]

    def files(self, entrants: Collection[str] = ()) -> dict[str, bytes]:
        """Return the three forms by name, with the entrants' rows in bold. No rows give none."""
        bold = [False, *(self.names_any(row, entrants) for row in self.rows)]
        forms = {
            ".csv": "\ufeff" + csv_text([self.header, *self.rows]),
            ".md": _markdown(self, bold),
        }
        if 0 < len(self.rows) <= _MOST_ROWS_IN_PRINT:
            forms[".tex"] = latex_table(self.texts(), self.numeric(), self._bold_in_print(entrants))
        return {self.name + suffix: text.encode() for suffix, text in forms.items() if self.rows}

    def _bold_in_print(self, entrants: Collection[str]) -> set[tuple[int, int]]:
        """Return the best cells and the entrants' names, with the heading as line 0."""
        cells = self.best_cells()
        for at, row in enumerate(self.rows):
            if self.names_any(row, entrants):
                cells.add((at, self.header.index("algorithm")))
        return {(row + 1, column) for row, column in cells}


Finding = str | ReportTable


def fixed(value: float, decimals: int) -> Cell:
    """Return a number as a cell, which is empty if the number is undefined."""
    return Decimal(f"{value:.{decimals}f}") if value == value else ""


def significant(value: float) -> Cell:
    """Keep three significant digits, or all those before the point."""
    return fixed(value, max(2 - Decimal(value).adjusted(), 0) if value else 0)


def _markdown(table: ReportTable, bold: list[bool]) -> str:
    lines = [
        [f"**{cell}**" if is_bold and cell else cell for cell in map(for_markdown, line)]
        for line, is_bold in zip(table.texts(), bold, strict=True)
    ]
    lines.insert(1, ["--:" if is_numeric else "---" for is_numeric in table.numeric()])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
