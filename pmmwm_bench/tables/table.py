"""What reading gives: a table of costs, and an account of how it was read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import listing
from ..formats.shell import command_line
from .offers import Offer, offers_in_words


class CostTable(NamedTuple):
    kind: str
    costs: Any
    """Anything that `Instance` takes."""
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    parts: tuple[int, int] | None = None
    """m and the capacity, if the file gives them."""
    heading: str = ""
    """What the file calls its numbers: the corner of a matrix, or the heading of their column."""
    sides: tuple[str, str] = ("", "")
    """What it calls a row, and a column. Either is empty if the file does not say."""

    @property
    def doubles(self) -> Any:
        """Return the costs as an array or as `EdgeCosts`, without any further digits."""
        return getattr(self.costs, "doubles", self.costs)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.doubles.shape)

    def transposed(self) -> "CostTable":
        return self._replace(
            kind=f"{self.kind}, transposed",
            costs=self.costs.transpose(),
            row_names=self.column_names,
            column_names=self.row_names,
            sides=(self.sides[1], self.sides[0]),
        )


@dataclass
class Account:
    left_out: list[str] = field(default_factory=list)
    """Lines and columns that hold no costs, each with what it is."""
    notes: list[str] = field(default_factory=list)
    """Plain information."""
    doubts: list[str] = field(default_factory=list)
    """Where the user may have meant another table, each with the flag that settles it."""
    unit: str = ""
    """The unit of the costs, as `Terms` has it."""
    sheets: list[str] = field(default_factory=list)
    """The visible sheets of a workbook, if one of several had to be chosen."""
    sheet: str = ""
    """The sheet of a workbook that was read."""
    rival_sheets: list[str] = field(default_factory=list)
    """The other sheets that could hold the table."""
    numbers: int = 0
    """How many cells of the file hold a number."""
    confirmation: str = "--layout matrix"
    """The flag that states the reading which was taken."""
    offers: list[Offer] = field(default_factory=list)
    """The other readings that the file could have."""
    works: Callable[[str], bool] = bool
    """Tells whether the file can be read with these flags. A refusal offers no others."""

    def doubt(self, done: str, case: str, flag: str) -> None:
        """Say what was done, and which flag to give in which case."""
        self.doubts.append(f"{done}; if {case}, give {flag}")

    def doubt_the_sheet(self, rivals: list[str]) -> None:
        """Say which other sheets could hold the table, in place of what was said of that before."""
        start = f"read the sheet {self.sheet!r}; for another"
        self.doubts[:] = [doubt for doubt in self.doubts if not doubt.startswith(start)]
        self.rival_sheets = rivals
        if rivals:
            flags = " or ".join(command_line("--sheet", title) for title in rivals)
            self.doubts.append(f"{start}, give {flags}")

    def tried(self, kind: str) -> str:
        """Return the end of a refusal: which reading it is about, and how to ask for another."""
        return f"\nIt was read as {kind}{offers_in_words(self.offers, self.works)}"

    def lines(self) -> list[str]:
        """Return the notes and doubts as they are printed."""
        notes = [f"Note: {note}" for note in self.information()]
        return notes + [f"Doubt: {doubt}" for doubt in self.doubts]

    def information(self) -> list[str]:
        left_out = f"left out {listing(self.left_out, 8, '; ')}"
        return [left_out, *self.notes] if self.left_out else list(self.notes)
