"""The block of a grid that may still hold costs, as roles are given to the lines around it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints
from ..cells.grid import Grid, letters
from ..cells.ranges import range_of
from ..cells.values import Kind, Values
from ..table import Account

ROWS, COLUMNS = range(2)
NAMES = "names"
"""The role of a heading, and of a column of names."""
_ALL = slice(None)

Place = tuple[int, int]
"""An axis, and the index of one of its lines in the grid."""


class Evidence(Enum):
    """How well the file bears out a role for some lines."""

    FULL = auto()
    """All their cells agree with it, and so does their place."""
    PARTIAL = auto()
    """The role is likelier than costs."""
    CONFLICTING = auto()
    """It is likelier, but something is amiss, so that the file may need mending."""
    SLIGHT = auto()
    """Costs are likelier, so the lines stay in the block."""


class Proposal(NamedTuple):
    """A role other than costs for some lines."""

    places: list[Place]
    role: str
    evidence: Evidence
    area: str | None
    """The range of a second block, which may be the one that is meant."""


@dataclass
class Block:
    """Both axes are treated alike: a "line" of axis COLUMNS is a column."""

    grid: Grid
    values: Values
    account: Account
    kept: list[Ints] = field(init=False)
    labels: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    """The heading lines, and the columns of names."""
    open_lines: list[Proposal] = field(default_factory=list)
    """The proposals about which the user is asked."""
    cost_column: int | None = None
    """A list has its costs in this one."""
    is_sized: bool = False
    """Whether a size line says that all its numbers are costs."""

    def __post_init__(self) -> None:
        self.kept = [np.arange(size) for size in self.grid.cells.shape]

    def _view(self, array: np.ndarray, axis: int, lines: slice, across: slice) -> np.ndarray:
        return along(array, axis)[np.ix_(self.kept[axis][lines], self.kept[1 - axis][across])]

    def kinds(self, axis: int, lines: slice = _ALL) -> Ints:
        return self._view(self.values.kind, axis, lines, _ALL)

    def numbers(self, axis: int, lines: slice = _ALL, across: slice = _ALL) -> np.ndarray:
        return self._view(self.values.number, axis, lines, across)

    def texts(self, axis: int, line: int) -> list[str]:
        """Return the cells of any line of the grid, across the block."""
        return list(along(self.grid.cells, axis)[line, self.kept[1 - axis]].tolist())

    def across_the_costs(self, axis: int) -> Ints:
        """Return where a line of this axis would have its costs."""
        is_in_a_list = axis == ROWS and self.cost_column is not None
        return np.array([self.cost_column]) if is_in_a_list else self.kept[1 - axis]

    def names_of(self, axis: int, line: int) -> list[str]:
        """Return what the headings, or the columns of names, say of this line."""
        cells = along(self.grid.cells, axis)[line]
        return [cells[label] for label in self.labels[1 - axis] if cells[label]]

    def place(self, axis: int, line: int) -> str:
        """Say where the line is in the file."""
        number = int((self.grid.lines if axis == ROWS else self.grid.columns)[line])
        is_a_line = (axis == ROWS) != self.grid.is_turned
        return f"line {number}" if is_a_line else f"column {letters(number)}"

    def describe(self, axis: int, line: int) -> str:
        """Say where the line is, and its name or else the word that it starts with."""
        names = self.names_of(axis, line)
        kinds = along(self.values.kind, axis)[line]
        first = np.argmax(kinds != Kind.EMPTY)
        if not names and kinds[first] == Kind.TEXT:
            names = [along(self.grid.cells, axis)[line, first]]
        return self.place(axis, line) + (f" ({names[0][:40]!r})" if names else "")

    def remove(self, places: list[Place]) -> None:
        """Take the lines out, which also ends any question that an earlier rule had about them."""
        gone = set(places)
        others = (
            lines._replace(places=[place for place in lines.places if place not in gone])
            for lines in self.open_lines
        )
        self.open_lines = [lines for lines in others if lines.places]
        self.kept = [
            kept[~np.isin(kept, lines_in(places, axis))] for axis, kept in enumerate(self.kept)
        ]

    def make_labels(self, places: list[Place]) -> None:
        for axis, line in places:
            self.labels[axis].append(line)
        self.remove(places)

    def take_out(self, proposal: Proposal) -> None:
        places, role, _, area = proposal
        if role == NAMES:
            self.make_labels(places)
            return
        described = (self.describe(*place) for place in places if any(self.texts(*place)))
        self.account.left_out += [f"{where}, {role}" for where in ([area] if area else described)]
        self.remove(places)

    def first(self, axis: int) -> Place:
        return axis, int(self.kept[axis][0])

    def last(self, axis: int) -> Place:
        return axis, int(self.kept[axis][-1])

    def area(self, rows: Ints, columns: Ints | Sequence[int]) -> str:
        """Return the range that holds just these lines."""
        return range_of(self.grid, rows, np.array(columns))


def lines_in(places: list[Place], axis: int) -> Ints:
    return np.array([line for side, line in places if side == axis], int)


def along(array: np.ndarray, axis: int) -> np.ndarray:
    """Return the array so that its first index is a line of this axis."""
    return array if axis == ROWS else array.T
