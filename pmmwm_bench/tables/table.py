"""What reading gives: a table of costs, and an account of how it was read."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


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
    sides: tuple[str, str] | None = None
    """What it calls a row, and a column."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(getattr(self.costs, "doubles", self.costs).shape)

    def transposed(self) -> "CostTable":
        return self._replace(
            kind=f"{self.kind}, transposed",
            costs=self.costs.transpose(),
            row_names=self.column_names,
            column_names=self.row_names,
            sides=self.sides and (self.sides[1], self.sides[0]),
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
    """Of the costs, as `Terms` has it."""

    def lines(self) -> list[str]:
        """As they are printed."""
        return [f"Note: {note}" for note in self.information()] + [
            f"Doubt: {doubt}" for doubt in self.doubts
        ]

    def information(self) -> list[str]:
        most = 8
        shown = self.left_out[:most]
        if len(self.left_out) > most:
            shown.append(f"{len(self.left_out) - most:,} more")
        return [f"left out {'; '.join(shown)}", *self.notes] if shown else list(self.notes)
