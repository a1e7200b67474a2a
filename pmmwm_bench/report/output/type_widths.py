"""How wide text is in LaTeX's usual font, Computer Modern, and where a line of it may break."""

import re
import string
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

_LETTERS_BY_WIDTH = {
    0.28: "il.,:;'![]|’",
    0.34: "jf- ",
    0.40: "rst()I",
    0.50: string.digits + 'acegoz/*$?{}\\"–_†',
    0.56: "bdhknpquvxyū",
    0.78: "wABCDEFGHJKLNOPQRSTUVXYZ=+<>&@÷×−",
}
"""In ems, rounded up. Any other letter counts as a whole em, which is what the widest have."""
_EMS = {letter: ems for ems, letters in _LETTERS_BY_WIDTH.items() for letter in letters}
_EMS |= {"m": 0.84, "%": 0.84}
_WIDEST = 1.03
_BOLD = 1.16
_PIECE = re.compile(r"<?[-−]?[\d.,]{1,20}$|\[?[^-/,:=[_]{1,12}[-/,:=_]?|.")
"""A line may end after each piece of a word, such as an instance's name. Numbers stay whole."""


class Size(NamedTuple):
    points: int
    leading: float
    """The distance between two lines."""
    em: float
    """In points. The small sizes are cut wider than their height would suggest."""

    @property
    def command(self) -> str:
        return rf"\fontsize{{{self.points}}}{{{self.leading:g}}}\selectfont"

    def width(self, text: str, *, bold: bool = False) -> float:
        return self.em * _ems(text) * (_BOLD if bold else 1)

    def lines(self, text: str, room: float, *, bold: bool = False) -> list[str]:
        return broken_into_lines(text, room, partial(self.width, bold=bold))


SMALL = Size(8, 9.5, 8.5)
SMALLEST = Size(7, 8, 8.0)


@lru_cache(10_000)
def _ems(text: str) -> float:
    return sum(_EMS.get(letter, _WIDEST) for letter in text)


def pieces_of(word: str) -> list[str]:
    return [word] if len(word) <= len("MP_KM-M") else _PIECE.findall(word)


def broken_into_lines(text: str, room: float, width_of: Callable[[str], float]) -> list[str]:
    """Fill each line greedily, up to a width of `room`, as far as the text's pieces allow."""
    lines = [""]
    for word in text.split():
        for at, piece in enumerate(pieces_of(word)):
            longer = f"{lines[-1]} {piece}" if lines[-1] and not at else lines[-1] + piece
            if lines[-1] and width_of(longer) > room:
                lines.append(piece)
            else:
                lines[-1] = longer
    return lines
