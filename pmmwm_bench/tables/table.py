"""What reading gives: a table of costs, and an account of how it was read."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Table(NamedTuple):
    kind: str
    costs: Any
    """Anything that `Instance` takes."""
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    parts: tuple[int, int] | None = None
    """m and the capacity, if the file gives them."""

    def transposed(self) -> "Table":
        kind = f"{self.kind}, transposed"
        return Table(kind, self.costs.transpose(), self.column_names, self.row_names, self.parts)


@dataclass
class Account:
    left_out: list[str] = field(default_factory=list)
    """Lines and columns that hold no costs, each with what it is."""
    notes: list[str] = field(default_factory=list)
    """Doubts, each with the flag for the other reading."""

    def sentences(self) -> list[str]:
        most = 8
        shown = self.left_out[:most]
        if len(self.left_out) > most:
            shown.append(f"{len(self.left_out) - most:,} more")
        return [f"left out {'; '.join(shown)}", *self.notes] if shown else list(self.notes)
