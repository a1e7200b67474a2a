"""What reading gives: a table of costs, and an account of how it was read."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import listing
from .options import Answer, as_layout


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


class Question(NamedTuple):
    """Something that the file leaves open."""

    cause: str
    answers: list[Answer]
    """Each settles it. The likeliest comes first."""
    is_pressing: bool = False
    """Whether to ask even if only one answer gives a table, since the file may need mending."""


@dataclass
class Account:
    m: Collection[int | None] = ()
    """The numbers of parts that are asked for. A bare list of jobs may begin with one of them."""
    known_names: Collection[str] = ()
    """Names that the file should hold, as a plan holds its table's. They tell its code page."""
    left_out: list[str] = field(default_factory=list)
    """Lines and columns that hold no costs, each with what it is."""
    notes: list[str] = field(default_factory=list)
    """Plain information."""
    questions: list[Question] = field(default_factory=list)
    """The rules go on with one answer to each, but their table is then only one of the readings."""
    remedies: list[Answer] = field(default_factory=list)
    """What else to try if the rules give no table."""
    confirmation: Answer = field(default_factory=lambda: as_layout("matrix"))
    """This states the layout that was taken."""
    whole_confirmation: Answer = field(default_factory=lambda: as_layout("matrix"))
    """This states as well that each pair counts as it stands."""
    outside: list[str] = field(default_factory=list)
    """The lines and columns that a range passes over."""
    titles: list[str] = field(default_factory=list)
    unit: str = ""
    """The unit of the costs, as `Terms` has it."""
    sheets: list[str] = field(default_factory=list)
    """The visible sheets of a workbook, if one of several had to be chosen."""
    sheet: str = ""
    """The sheet of a workbook that was read."""

    def ask(self, cause: str, answers: list[Answer], *, is_pressing: bool = False) -> None:
        self.questions.append(Question(cause, answers, is_pressing))

    def information(self) -> list[str]:
        left_out = f"left out {listing(self.left_out, 8, '; ')}"
        return [left_out, *self.notes] if self.left_out else list(self.notes)
