"""The block of a grid that may still hold costs, as roles are given to the lines around it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import listing
from ...kernels.arrays import Ints
from ..cells.grid import Grid, letters
from ..cells.numbers import quantity
from ..cells.ranges import range_of
from ..cells.values import Kind, Values
from ..table import Account

ROWS, COLUMNS = range(2)
_NOUN = ("line", "column")
_ALL = slice(None)


class Doubt(NamedTuple):
    places: list[tuple[int, int]]
    """The axis and index of each line that it is about."""
    what: str
    left_out: bool


@dataclass
class Block:
    """Both axes are treated alike: a "line" of axis COLUMNS is a column."""

    grid: Grid
    values: Values
    account: Account
    kept: list[Ints] = field(init=False)
    labels: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    """The heading lines, and the columns of names."""
    doubts: list[Doubt] = field(default_factory=list)

    unsure: list[str] = field(default_factory=list)
    """What was left out for want of a better reading."""

    def __post_init__(self) -> None:
        self.kept = [np.arange(size) for size in self.grid.cells.shape]

    def _view(self, array: np.ndarray, axis: int, lines: slice, across: slice) -> np.ndarray:
        array = array if axis == ROWS else array.T
        return array[np.ix_(self.kept[axis][lines], self.kept[1 - axis][across])]

    def kinds(self, axis: int, lines: slice = _ALL) -> Ints:
        return self._view(self.values.kind, axis, lines, _ALL)

    def numbers(self, axis: int, lines: slice = _ALL, across: slice = _ALL) -> np.ndarray:
        return self._view(self.values.number, axis, lines, across)

    def texts(self, axis: int, line: int) -> list[str]:
        """Return the cells of any line of the grid, across the block."""
        cells = self.grid.cells if axis == ROWS else self.grid.cells.T
        return list(cells[line, self.kept[1 - axis]].tolist())

    def names_of(self, axis: int, line: int) -> list[str]:
        """Return what the headings, or the columns of names, say of this line."""
        cells = self.grid.cells if axis == ROWS else self.grid.cells.T
        return [cells[line, label] for label in self.labels[1 - axis] if cells[line, label]]

    def has_numbered_rows(self) -> bool:
        """Tell whether the columns have names and the rows only numbers."""
        names = self.values.kind[np.ix_(self.kept[ROWS], np.array(self.labels[COLUMNS], int))]
        return bool(self.labels[ROWS]) and names.size > 0 and bool((names == Kind.NUMBER).all())

    def place(self, axis: int, line: int) -> str:
        number = self.grid.lines[line] if axis == ROWS else letters(int(self.grid.columns[line]))
        return f"{_NOUN[axis]} {number}"

    def describe(self, axis: int, line: int) -> str:
        name = "".join(f", {name[:40]!r}" for name in self.names_of(axis, line)[:1])
        return self.place(axis, line) + name

    def drop(self, axis: int, lines: list[int]) -> None:
        self.kept[axis] = self.kept[axis][~np.isin(self.kept[axis], lines)]

    def leave_out(self, axis: int, line: int, what: str, *, is_doubtful: bool = False) -> None:
        if is_doubtful:
            self.doubt([(axis, int(line))], what, left_out=True)
        self.account.left_out.append(f"{self.describe(axis, line)}, {what}")
        self.drop(axis, [line])

    def make_label(self, axis: int, line: int) -> None:
        self.labels[axis].append(line)
        self.drop(axis, [line])

    def set_aside(self, axis: int, line: int, what: str, *, shown: bool) -> bool:
        """Take a line of mostly text for names or remarks if that is safe, and say if it was.

        `shown` is positive evidence, such as its heading. Cells that do not parse are none, for
        costs can be mistyped. So without it a line that holds any number stays, and reading its
        costs names the faulty cell. A line without numbers goes, but as a doubt.
        """
        if shown or any(map(quantity, self.texts(axis, line))):
            return shown
        self.unsure.append(f"{self.describe(axis, line)} has no number, so it was read as {what}")
        return True

    def range_flag(self, rows: Ints, columns: Ints | Sequence[int]) -> str:
        if not (len(rows) and len(columns)):
            return "--range"
        return f"--range {range_of(self.grid, rows, np.array(columns))}"

    def doubt(self, places: list[tuple[int, int]], what: str, *, left_out: bool) -> None:
        """Note for `write_doubts` that these lines may hold costs, or else `what`."""
        self.doubts = [doubt for doubt in self.doubts if doubt.places != places]
        self.doubts.append(Doubt(places, what, left_out))

    def write_unsure(self) -> None:
        """Raise a doubt for each thing that was left out for want of a better reading."""
        for sentence in self.unsure:
            self.account.doubt(sentence, "that is right", self.range_flag(*self.kept))

    def write_doubts(self) -> None:
        """Word each doubt, with the flag that gives the other reading and changes nothing else."""
        self.write_unsure()
        kept_in_doubt: list[list[tuple[int, int]]] = []
        for doubt in self.doubts:
            places = [
                (axis, line)
                for axis, line in doubt.places
                if (line in self.kept[axis]) != doubt.left_out
            ]
            flag = self.flag_with_other_role(places)
            if flag is None:
                continue
            read, other = (doubt.what, "costs") if doubt.left_out else ("costs", doubt.what)
            it = "they" if len(places) > 1 else "it"
            where = listing([self.describe(*place) for place in places], 3)
            if len(places) == 1 and places[0][1] == 0:
                where = f"the first {_NOUN[places[0][0]]} ({where})"
            self.account.doubt(f"{where}: read as {read}", f"{it} should be {other}", flag)
            if not doubt.left_out:
                kept_in_doubt.append(places)
        together = [place for places in kept_in_doubt for place in places]
        if len(kept_in_doubt) > 1 and (flag := self.flag_with_other_role(together)):
            self.account.doubts.append(f"if none of these holds costs, give {flag}")

    def flag_with_other_role(self, places: list[tuple[int, int]]) -> str | None:
        """Return None if that changes nothing, or leaves nothing."""
        other = list(self.kept)
        for axis, line in places:
            other[axis] = np.setxor1d(other[axis], [line])
        return self._flag(other) if places and all(map(len, other)) else None

    def _flag(self, kept: list[Ints]) -> str:
        """Return `--names` where that says it all, and else a range."""
        starts = int(kept[ROWS][0]), int(kept[COLUMNS][0])
        to_the_end = all(
            len(lines) + lines[0] == size
            for lines, size in zip(kept, self.grid.cells.shape, strict=True)
        )
        names = {(0, 0): "none", (1, 0): "columns", (0, 1): "rows", (1, 1): "both"}.get(starts)
        # That flag leaves all other lines to the rules, so it serves only if none was left out.
        only_names = all(doubt.what == "names" for doubt in self.doubts if doubt.left_out)
        if names and to_the_end and only_names and len(self.account.left_out) <= 1:
            return f"--names {names}"
        is_turned = len(kept[ROWS]) > len(kept[COLUMNS]) and self.has_numbered_rows()
        area = self.range_flag(*kept) + " --transpose" * is_turned
        # An empty corner would make names of a range's first line and column.
        return area if self.values.kind[starts] == Kind.NUMBER else f"{area} --names none"
