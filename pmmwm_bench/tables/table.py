"""The two stages of a user's file: lines of text cells, then a table of costs."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

SEPARATOR = "\x1f"


class Line(NamedTuple):
    """A row of cells that is not blank. They are kept joined, at a tenth of the memory."""

    number: int
    text: str

    @classmethod
    def of(cls, number: int, cells: Iterable[str]) -> Self:
        return cls(number, SEPARATOR.join([cell.strip() for cell in cells]))

    @property
    def cells(self) -> list[str]:
        return self.text.split(SEPARATOR)

    @property
    def width(self) -> int:
        return self.text.count(SEPARATOR) + 1

    @property
    def blank(self) -> bool:
        return not self.text.strip(SEPARATOR)

    @property
    def span(self) -> tuple[int, int]:
        """From its first cell that is not empty to just past its last."""
        before = len(self.text) - len(self.text.lstrip(SEPARATOR))
        return before, self.text.rstrip(SEPARATOR).count(SEPARATOR) + 1

    def cell(self, index: int) -> str:
        """Empty past the end of the line."""
        cells = self.text.split(SEPARATOR, index + 1)
        return cells[index] if index < len(cells) else ""

    def part(self, start: int, stop: int) -> Self:
        return type(self)(self.number, SEPARATOR.join(self.cells[start:stop]))


class Table(NamedTuple):
    kind: str
    """How it was read, for the user to check."""
    costs: Any
    row_names: list[str] | None = None
    column_names: list[str] | None = None
