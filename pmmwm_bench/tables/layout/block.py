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
from .rules import CLEAR, DOUBT, LIKELY

ROWS, COLUMNS = range(2)
_NOUN = ("line", "column")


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

    def _view(self, array: np.ndarray, axis: int, lines: Ints | slice) -> np.ndarray:
        array = array if axis == ROWS else array.T
        return array[np.ix_(self.kept[axis][lines], self.kept[1 - axis])]

    def kinds(self, axis: int, lines: Ints | slice = slice(None)) -> Ints:
        return self._view(self.values.kind, axis, lines)

    def numbers(self, axis: int, lines: Ints | slice = slice(None)) -> np.ndarray:
        return self._view(self.values.number, axis, lines)

    def texts(self, axis: int, line: int) -> list[str]:
        """Of any line of the grid, across the block."""
        cells = self.grid.cells if axis == ROWS else self.grid.cells.T
        return list(cells[line, self.kept[1 - axis]].tolist())

    def names_of(self, axis: int, line: int) -> list[str]:
        """What the headings, or the columns of names, say of this line."""
        cells = self.grid.cells if axis == ROWS else self.grid.cells.T
        return [cells[line, label] for label in self.labels[1 - axis] if cells[line, label]]

    def place(self, axis: int, line: int) -> str:
        number = self.grid.lines[line] if axis == ROWS else letters(int(self.grid.columns[line]))
        return f"{_NOUN[axis]} {number}"

    def describe(self, axis: int, line: int) -> str:
        name = "".join(f", {name[:40]!r}" for name in self.names_of(axis, line)[:1])
        return self.place(axis, line) + name

    def drop(self, axis: int, lines: list[int]) -> None:
        self.kept[axis] = self.kept[axis][~np.isin(self.kept[axis], lines)]

    def leave_out(self, axis: int, line: int, what: str) -> None:
        self.account.left_out.append(f"{self.describe(axis, line)}, {what}")
        self.drop(axis, [line])

    def make_label(self, axis: int, line: int) -> None:
        self.labels[axis].append(line)
        self.drop(axis, [line])

    def set_aside(self, axis: int, line: int, what: str, *, shown: bool) -> bool:
        """Whether a line of mostly text may be taken for names or remarks. All such lines ask here.

        `shown` is positive evidence, such as its heading. Cells that do not parse are none, for
        costs can be mistyped. So without it a line that holds any number stays, and reading its
        costs names the faulty cell. A line without numbers goes, but as a doubt.
        """
        if not shown and any(map(quantity, self.texts(axis, line))):
            return False
        if not shown:
            self.unsure.append(
                f"{self.describe(axis, line)} has no number, so it was read as {what}"
            )
        return True

    def range_flag(self, rows: Ints, columns: Ints | Sequence[int]) -> str:
        if not (len(rows) and len(columns)):
            return "--range"
        return f"--range {range_of(self.grid, rows, np.array(columns))}"

    def decide(self, places: list[tuple[int, int]], what: str, bits: float) -> bool:
        """Whether these lines hold no costs. Any doubt is kept for `write_doubts`."""
        self.doubts = [doubt for doubt in self.doubts if doubt.left_out or doubt.places != places]
        if DOUBT <= bits < CLEAR:
            self.doubts.append(Doubt(places, what, bits >= LIKELY))
        return bits >= LIKELY

    def write_doubts(self) -> None:
        """Each names the flag for the other reading, with everything else as it was read."""
        for sentence in self.unsure:
            self.account.doubts.append(
                f"{sentence}; if that is right, give {self.range_flag(*self.kept)}"
            )
        kept_in_doubt: list[list[tuple[int, int]]] = []
        for doubt in self.doubts:
            places = [
                (axis, line)
                for axis, line in doubt.places
                if (line in self.kept[axis]) != doubt.left_out
            ]
            flag = self._flag_with_other_role(places)
            if flag is None:
                continue
            read, other = (doubt.what, "costs") if doubt.left_out else ("costs", doubt.what)
            it = "they" if len(places) > 1 else "it"
            self.account.doubts.append(
                f"{self._where(places)}: read as {read}; if {it} should be {other}, give {flag}"
            )
            if not doubt.left_out:
                kept_in_doubt.append(places)
        together = [place for places in kept_in_doubt for place in places]
        if len(kept_in_doubt) > 1 and (flag := self._flag_with_other_role(together)):
            self.account.doubts.append(f"if none of these holds costs, give {flag}")

    def _flag_with_other_role(self, places: list[tuple[int, int]]) -> str | None:
        """None if that changes nothing, or leaves nothing."""
        other = [
            np.setxor1d(
                self.kept[axis], np.array([line for own, line in places if own == axis], int)
            )
            for axis in (ROWS, COLUMNS)
        ]
        return self._flag(other) if places and all(map(len, other)) else None

    def _where(self, places: list[tuple[int, int]]) -> str:
        if len(places) > 2:
            return f"{self.describe(*places[0])}, to {self.place(*places[-1])}"
        return " and ".join(
            f"the first {_NOUN[axis]} ({self.describe(axis, line)})"
            if line == 0
            else self.describe(axis, line)
            for axis, line in places
        )

    def _flag(self, kept: list[Ints]) -> str:
        """`--names` where that says it all, and else a range."""
        starts = int(kept[ROWS][0]), int(kept[COLUMNS][0])
        to_the_end = all(
            len(lines) + lines[0] == size
            for lines, size in zip(kept, self.grid.cells.shape, strict=True)
        )
        names = {(0, 0): "none", (1, 0): "columns", (0, 1): "rows", (1, 1): "both"}.get(starts)
        # That flag leaves all other lines to the evidence, so it serves only if none was left out.
        only_names = all(doubt.what == "names" for doubt in self.doubts if doubt.left_out)
        if names and to_the_end and only_names and len(self.account.left_out) <= 1:
            return f"--names {names}"
        area = self.range_flag(*kept)
        # An empty corner would make names of a range's first line and column.
        return area if self.values.kind[starts] == Kind.NUMBER else f"{area} --names none"
