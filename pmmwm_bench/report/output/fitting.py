"""Fitting a table to a width and a page, without scaling it. All lengths are in TeX's points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .type_widths import SMALL, SMALLEST, Size, pieces_of

PADDING = 2.5
"""The space on each side of a column."""
_HEADING_ROOM = 40
"""A heading may be this wide before it is stacked, if the table has room for that."""
_READABLE_ROOM = 75
"""A column of text is hard to read if it has to wrap in less than this."""


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    bold: Sequence[bool]
    is_numeric: bool

    def natural_width(self, size: Size, heading_room: float = 0) -> float:
        """Return the width at which only the heading has to wrap."""
        cells = zip(self.cells, self.bold, strict=True)
        widest = max(size.width(cell, bold=bold) for cell, bold in cells)
        heading = min(size.width(self.heading), heading_room)
        return max(widest, heading, _widest_piece(self.heading, size, bold=False))

    def least_width(self, size: Size) -> float:
        if self.is_numeric:
            return self.natural_width(size)
        cells = {(self.heading, False), *zip(self.cells, self.bold, strict=True)}
        return max(_widest_piece(cell, size, bold=bold) for cell, bold in cells)


def _widest_piece(text: str, size: Size, *, bold: bool) -> float:
    pieces = (piece for word in text.split() for piece in pieces_of(word))
    return max((size.width(piece, bold=bold) for piece in pieces), default=0)


class Grid(NamedTuple):
    """Columns that stand side by side, each with its width."""

    columns: Sequence[Column]
    widths: list[float]
    size: Size

    def wraps(self) -> list[bool]:
        return [
            width < column.natural_width(self.size)
            for column, width in zip(self.columns, self.widths, strict=True)
        ]

    def is_cramped(self) -> bool:
        pairs = zip(self.wraps(), self.widths, strict=True)
        return any(wraps and width < _READABLE_ROOM for wraps, width in pairs)

    def headings(self) -> list[list[str]]:
        pairs = zip(self.columns, self.widths, strict=True)
        return [self.size.lines(column.heading, width) for column, width in pairs]

    def heading_height(self) -> float:
        """Return that of the heading and of the three rules."""
        return self.size.leading * (max(map(len, self.headings())) + 1.5)

    def row_heights(self) -> list[float]:
        lines = [1] * len(self.columns[0].cells)
        for column, width, wraps in zip(self.columns, self.widths, self.wraps(), strict=True):
            for at, cell in enumerate(column.cells if wraps else ()):
                lines[at] = max(lines[at], len(self.size.lines(cell, width, bold=column.bold[at])))
        return [count * self.size.leading for count in lines]

    def height(self) -> float:
        return self.heading_height() + sum(self.row_heights())


def grids_for(columns: Sequence[Column], naming: int, room: float, height: float) -> list[Grid]:
    """Lay the columns out in one grid, or else in several, which repeat the `naming` first ones."""
    for size, heading_room in ((SMALL, _HEADING_ROOM), (SMALL, 0), (SMALLEST, 0)):
        widths = [column.natural_width(size, heading_room) for column in columns]
        grid = Grid(columns, widths, size)
        if _total(widths) <= room and (size is SMALLEST or grid.height() <= height):
            return [grid]
    return [_wrapped(group, room) for group in _groups(columns, naming, room)]


def _total(widths: Sequence[float]) -> float:
    """Return the width of a grid, which has no padding at its two edges."""
    return sum(widths) + 2 * PADDING * (len(widths) - 1)


def _groups(columns: Sequence[Column], naming: int, room: float) -> Iterator[list[Column]]:
    """Yield as many columns at a time as fit."""
    least = [column.least_width(SMALLEST) for column in columns]
    if _total(least) > room:  # since it is split anyway, names get room to be read
        for at, column in enumerate(columns[:naming]):
            least[at] = max(least[at], min(column.natural_width(SMALLEST), _READABLE_ROOM))
    if _total(least[:naming]) + max(least[naming:], default=0) + 2 * PADDING > room:
        naming = 0
    group = list(range(naming))
    for at in range(naming, len(columns)):
        if len(group) > naming and _total([least[one] for one in (*group, at)]) > room:
            yield [columns[one] for one in group]
            group = list(range(naming))
        group.append(at)
    yield [columns[one] for one in group]


def _wrapped(columns: list[Column], room: float) -> Grid:
    """Share the spare room equally. What a column does not need goes to those that need more."""
    widths = [column.least_width(SMALLEST) for column in columns]
    natural = [column.natural_width(SMALLEST) for column in columns]
    spare = max(room - _total(widths), 0)
    by_need = sorted(range(len(columns)), key=lambda at: natural[at] - widths[at])
    for turn, at in enumerate(by_need):
        wider = min(natural[at], widths[at] + spare / (len(columns) - turn))
        spare -= wider - widths[at]
        widths[at] = wider
    return Grid(columns, widths, SMALLEST)
