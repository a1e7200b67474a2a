"""The block of a grid that may still hold costs, as roles are given to the lines around it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints
from ..cells.grid import Grid, letters
from ..cells.numbers import quantity
from ..cells.ranges import range_of
from ..cells.values import Kind, Values
from ..table import Account

ROWS, COLUMNS = range(2)
NAMES = "names"
"""The role of a heading, and of a column of names."""
_ALL = slice(None)
_TEXTS_SAMPLED = 200

Place = tuple[int, int]
"""An axis, and the index of one of its lines in the grid."""


class Role(NamedTuple):
    """What some lines were taken for, other than costs."""

    places: list[Place]
    what: str
    is_doubtful: bool = False
    """Whether something speaks against the role, so that no name can spare it a doubt."""
    is_stated: bool = False
    """Whether a flag gave the role."""
    other_reading: str = ""
    """The flag that reads the lines as costs, if adding them to the table is not the way."""


@dataclass
class Block:
    """Both axes are treated alike: a "line" of axis COLUMNS is a column."""

    grid: Grid
    values: Values
    account: Account
    kept: list[Ints] = field(init=False)
    labels: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    """The heading lines, and the columns of names."""
    removed: list[Role] = field(default_factory=list)
    had_numbers: set[Place] = field(default_factory=set)
    """The removed lines that took a number with them."""
    suspects: list[Role] = field(default_factory=list)
    """The lines that stay, each with the role that it may have instead."""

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

    def names_of(self, axis: int, line: int) -> list[str]:
        """Return what the headings, or the columns of names, say of this line."""
        cells = along(self.grid.cells, axis)[line]
        return [cells[label] for label in self.labels[1 - axis] if cells[label]]

    def has_numbered_rows(self) -> bool:
        """Tell whether the columns have names and the rows only numbers."""
        names = self.values.kind[np.ix_(self.kept[ROWS], np.array(self.labels[COLUMNS], int))]
        return bool(self.labels[ROWS]) and names.size > 0 and bool((names == Kind.NUMBER).all())

    def place(self, axis: int, line: int) -> str:
        """Say where the line is in the file."""
        number = int((self.grid.lines if axis == ROWS else self.grid.columns)[line])
        is_a_line = (axis == ROWS) != self.grid.is_turned
        return f"line {number}" if is_a_line else f"column {letters(number)}"

    def describe(self, axis: int, line: int) -> str:
        """Say where the line is, and its name or else the word that it starts with."""
        names = self.names_of(axis, line)
        if not names and along(self.values.kind, axis)[line, 0] == Kind.TEXT:
            names = [along(self.grid.cells, axis)[line, 0]]
        return self.place(axis, line) + (f", {names[0][:40]!r}" if names else "")

    def remove(self, role: Role) -> None:
        """Take the lines out. None leaves in another way, so `left_out.py` hears of them all."""
        self.removed.append(role)
        self.had_numbers.update(filter(self._has_numbers, role.places))
        self.kept = [
            kept[~np.isin(kept, _lines_in(role.places, axis))]
            for axis, kept in enumerate(self.kept)
        ]

    def _has_numbers(self, place: Place) -> bool:
        """Tell whether the line has a cost, a plain number, or mostly amounts of one unit."""
        axis, line = place
        across = self.kept[1 - axis]
        if Kind.NUMBER in along(self.values.kind, axis)[line, across]:
            return True
        texts = along(self.grid.cells, axis)[line, across[:_TEXTS_SAMPLED]].tolist()
        units = [found.unit for found in map(quantity, texts) if found]
        return "" in units or (len(set(units)) == 1 and 2 * len(units) > len(texts))

    def leave_out(self, places: list[Place], what: str, *, is_doubtful: bool = False) -> None:
        filled = (place for place in places if any(self.texts(*place)))
        self.account.left_out += [f"{self.describe(*place)}, {what}" for place in filled]
        self.remove(Role(places, what, is_doubtful))

    def make_labels(
        self, places: list[Place], *, is_doubtful: bool = False, is_stated: bool = False
    ) -> None:
        for axis, line in places:
            self.labels[axis].append(line)
        self.remove(Role(places, NAMES, is_doubtful, is_stated))

    def first(self, axis: int) -> Place:
        return axis, int(self.kept[axis][0])

    def last(self, axis: int) -> Place:
        return axis, int(self.kept[axis][-1])

    def suspect(self, places: list[Place], what: str) -> None:
        """Note that these lines stay, although they may be `what`."""
        self.suspects = [role for role in self.suspects if role.places != places]
        self.suspects.append(Role(places, what))

    def with_other_role(self, places: list[Place]) -> list[Ints]:
        """Return the kept lines, without those places that are kept and with those that are not."""
        return [
            np.setxor1d(kept, _lines_in(places, axis), assume_unique=True)
            for axis, kept in enumerate(self.kept)
        ]

    def range_flag(self, rows: Ints, columns: Ints | Sequence[int]) -> str:
        if not (len(rows) and len(columns)):
            return "--range"
        return f"--range {range_of(self.grid, rows, np.array(columns))}"


def _lines_in(places: list[Place], axis: int) -> Ints:
    return np.array([line for side, line in places if side == axis], int)


def along(array: np.ndarray, axis: int) -> np.ndarray:
    """Return the array so that its first index is a line of this axis."""
    return array if axis == ROWS else array.T
