"""A table of the report."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

Cell = str | int | Decimal
OTHER_MACHINE = "other machine"
"""What stands in the place of a time that cannot be compared with the others."""
_LONG = 1e9
"""A number from here on gets an exponent, since its digits would widen the whole column."""


class ReportTable(NamedTuple):
    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    lowest_wins: Collection[str] = ()
    """The headings of the columns whose least number is the best."""
    highest_wins: Collection[str] = ()
    contests: Sequence[Hashable] = ()
    """A key for each row, if only the rows with the same key are rivals."""
    naming_columns: int = 1
    """How many columns at the left say what a row is about."""
    minor: Sequence[str] = ()
    """The headings of the columns that print may lose, in the order in which they go."""
    glosses: Mapping[str, str] = {}
    """The sentences of the note that explain one column each, by its heading."""
    footer: Sequence[Sequence[Cell]] = ()
    """Last lines that sum the rows up."""
    bold: Collection[tuple[int, int]] = ()
    """The row and the column of further cells that are the best."""
    spans: Sequence[str] = ()
    """For each column, a heading that it shares with its neighbours, above its own."""
    verbatim: Collection[str] = ()
    """The headings of the columns that people paste from print."""
    is_one_piece: bool = False
    """Whether print must keep all its columns side by side."""
    is_grouped: bool = False
    """Whether print gives the first column as a line above each group of rows."""
    in_print: Callable[[bool], Iterable["ReportTable"]] | None = None
    """Gives the forms to print in its place, of which the first that fits is taken.

    It is told whether the room is one column of two.
    """

    def note(self, without: Collection[str] = ()) -> str:
        """Return what stands under the table, which may lack some of its columns."""
        shown = set(self.header).difference(without)
        glosses = [text for heading, text in self.glosses.items() if heading in shown]
        return " ".join(filter(None, [self.caption, *glosses]))

    def best_cells(self) -> set[tuple[int, int]]:
        """Return the row and the column of each best value. Where all are equal, none is best."""
        rivals = defaultdict(list)
        for at, row in enumerate(self.rows if self.lowest_wins or self.highest_wins else ()):
            group = self.contests[at] if self.contests else None
            for column, cell in enumerate(row):
                if not isinstance(cell, str):
                    rivals[group, column].append((cell, at))
        found = set(self.bold)
        for (_, column), cells in rivals.items():
            values = {cell for cell, _ in cells}
            heading = self.header[column]
            if len(values) > 1 and heading in (*self.lowest_wins, *self.highest_wins):
                best = min(values) if heading in self.lowest_wins else max(values)
                found |= {(at, column) for cell, at in cells if cell == best}
        return found

    def numeric(self) -> list[bool]:
        """Tell for each column whether it holds numbers."""
        columns = zip(*self.rows, *self.footer, strict=True)
        return [any(not isinstance(cell, str) for cell in cells) for cells in columns]

    def names_any(self, row: Sequence[Cell], algorithms: Collection[str]) -> bool:
        """Tell whether this row is about one of these algorithms."""
        return "algorithm" in self.header and row[self.header.index("algorithm")] in algorithms

    def texts(self) -> list[list[str]]:
        """Return the header, the rows and the footer as text."""
        return [list(map(str, line)) for line in (self.header, *self.rows, *self.footer)]


Finding = str | ReportTable


def fixed(value: float, decimals: int) -> Cell:
    """Return a number as a cell, which is empty if the number is undefined."""
    if abs(value) >= _LONG:  # such as the end of an interval from two instances
        return Decimal(f"{value:.2e}")
    return Decimal(f"{value:.{decimals}f}") if value == value else ""


def significant(value: float) -> Cell:
    """Keep three significant digits, or all those before the point."""
    return fixed(value, max(2 - Decimal(value).adjusted(), 0) if value else 0)
