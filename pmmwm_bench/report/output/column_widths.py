"""The widths that fit a table to a page, without scaling it. All lengths are in TeX's points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .type_widths import SMALL, SMALLEST, Size, pieces_of

PADDING = 2.5
"""The space on each side of a column."""
_HEADING_ROOM = 40
"""A heading may be this wide before it is stacked, if the table has room for that."""
_LEAST_ROOM = 20
_READABLE_ROOM = 75
"""A column of text is hard to read if it has to wrap in less than this."""


class PrintedColumn(NamedTuple):
    heading: str
    cells: Sequence[str]
    bold: Sequence[bool]
    is_numeric: bool
    is_verbatim: bool = False
    span: str = ""
    """A heading above its own."""
    spanned: int = 1
    """How many columns share that."""

    def natural_width(self, size: Size, heading_room: float = 0) -> float:
        """Return the width at which only the heading has to wrap."""
        cells = set(zip(self.cells, self.bold, strict=True))
        widest = max(size.width(cell, bold=bold) for cell, bold in cells)
        heading = min(size.width(self.heading), heading_room)
        share = (
            _widest_piece(self.span, size, bold=False) + 2 * PADDING
        ) / self.spanned - 2 * PADDING
        return max(widest, heading, share, _widest_piece(self.heading, size, bold=False))

    def least_width(self, size: Size) -> float:
        if self.is_numeric:
            return self.natural_width(size)
        cells = {(self.heading, False), *zip(self.cells, self.bold, strict=True)}
        return max(_widest_piece(cell, size, bold=bold) for cell, bold in cells)


def _widest_piece(text: str, size: Size, *, bold: bool) -> float:
    pieces = (piece for word in text.split() for piece in pieces_of(word))
    return max((size.width(piece, bold=bold) for piece in pieces), default=0)


class Tabular(NamedTuple):
    """Columns that stand side by side, each with its width."""

    columns: Sequence[PrintedColumn]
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
        of_spans = 2.5 * any(column.span for column in self.columns)
        return self.size.leading * (max(map(len, self.headings())) + of_spans + 1.5)

    def row_heights(self) -> list[float]:
        lines = [1] * len(self.columns[0].cells)
        for column, width, wraps in zip(self.columns, self.widths, self.wraps(), strict=True):
            for at, cell in enumerate(column.cells if wraps else ()):
                lines[at] = max(lines[at], len(self.size.lines(cell, width, bold=column.bold[at])))
        return [count * self.size.leading for count in lines]

    def height(self) -> float:
        return self.heading_height() + sum(self.row_heights())


def on_single_lines(columns: Sequence[PrintedColumn], room: float) -> list[Tabular]:
    """Return the ways to lay the columns out in which no cell wraps, the most readable first."""
    ways = [
        Tabular(columns, [column.natural_width(size, heading_room) for column in columns], size)
        for size, heading_room in ((SMALL, _HEADING_ROOM), (SMALL, 0), (SMALLEST, 0))
    ]
    return [way for way in ways if _total(way.widths) <= room]


def tabulars_for(
    columns: Sequence[PrintedColumn], naming: int | None, room: float, height: float
) -> list[Tabular]:
    """Lay the columns out as one, or else as several, which repeat the `naming` first ones.

    With None for `naming` they are never split, and their text is squeezed as far as it must be.
    """
    for way in on_single_lines(columns, room):
        if way.size is SMALLEST or way.height() <= height:
            return [way]
    groups = [list(columns)] if naming is None else _groups(columns, naming, room)
    return [_wrapped(group, room) for group in groups]


def _total(widths: Sequence[float]) -> float:
    """Return the width of a tabular, which has no padding at its two edges."""
    return sum(widths) + 2 * PADDING * (len(widths) - 1)


def _groups(
    columns: Sequence[PrintedColumn], naming: int, room: float
) -> Iterator[list[PrintedColumn]]:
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


def _wrapped(columns: list[PrintedColumn], room: float) -> Tabular:
    """Share the spare room equally. What a column does not need goes to those that need more."""
    widths = [column.least_width(SMALLEST) for column in columns]
    natural = [column.natural_width(SMALLEST) for column in columns]
    if _total(widths) > room:  # the first column, which has the names, then breaks anywhere
        widths[0] = max(widths[0] - (_total(widths) - room), _LEAST_ROOM)
    spare = max(room - _total(widths), 0)
    by_need = sorted(range(len(columns)), key=lambda at: natural[at] - widths[at])
    for turn, at in enumerate(by_need):
        wider = min(natural[at], widths[at] + spare / (len(columns) - turn))
        spare -= wider - widths[at]
        widths[at] = wider
    return Tabular(columns, widths, SMALLEST)
