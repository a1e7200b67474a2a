"""A table in LaTeX: a `tabular`, which can go in a float, or a `longtable` if it is too long."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...formats.escaping import for_latex, one_line

_CHARACTERS_PER_LINE = 86
"""What a default `article` holds in the smallest size. Further columns get a table of their own."""
_CHARACTERS_AT_FOOTNOTE_SIZE = 74
_LINES_PER_PAGE = 56
_MARGIN = 1.5
"""The space between two columns, in characters."""
_NATURAL_MARGIN = 2.2
_HEADING_WIDTH = 9
"""A heading is broken into lines of so many characters, unless its column is wider anyway."""
_PIECE = re.compile(r"-?[\d.]{1,20}$|[^-/,:]{1,12}[-/,:]?|.")
"""A line may end after each piece of a word, such as an instance's name. Numbers stay whole."""
_KNOWN_TO_PDFLATEX = "ßæÆøØœŒłŁ×÷±–—\u2018’“”…°€§"
_LAST_LATIN_LETTER = "ž"
_OGONEK = "\u0328"

Line = Sequence[str]


class _Table(NamedTuple):
    lines: Sequence[Line]
    numeric: list[bool]
    bold: Collection[tuple[int, int]]

    @property
    def columns(self) -> list[Line]:
        return list(zip(*self.lines, strict=True))

    def styled(self, line: int, column: int, text: str) -> str:
        return rf"\textbf{{{text}}}" if (line, column) in self.bold else text


def latex_table(
    lines: Sequence[Line], numeric: list[bool], bold: Collection[tuple[int, int]]
) -> str:
    """Write the table. Line 0 is the heading, and `bold` holds pairs of a line and a column."""
    table = _Table([list(map(one_line, line)) for line in lines], numeric, bold)
    text = "\n".join(_natural(table) or _wrapped(table))
    packages = "booktabs,longtable" if r"\begin{longtable}" in text else "booktabs"
    needs = rf"\usepackage{{{packages}}}"
    if not all(map(_suits_pdflatex, set(text))):
        needs = (
            rf"xelatex or lualatex, not pdflatex, with {needs}, \usepackage{{fontspec}} and a "
            "font that has the letters of these names"
        )
    return f"% Needs {needs}.\n{text}\n"


def _suits_pdflatex(character: str) -> bool:
    """Tell whether pdflatex prints it with no further package: mainly, accented Latin letters."""
    pieces = unicodedata.normalize("NFD", character)
    is_accented = pieces[0].isascii() and character <= _LAST_LATIN_LETTER and _OGONEK not in pieces
    return is_accented or character in _KNOWN_TO_PDFLATEX


def _natural(table: _Table) -> list[str] | None:
    """Give each column its own width and stack its heading, if all then fits a page."""
    headings = []
    width = 0.0
    for heading, *cells in table.columns:
        room = max(_HEADING_WIDTH, *map(len, cells))
        stack = textwrap.wrap(heading, room, break_long_words=False, break_on_hyphens=False)
        headings.append(stack)
        width += _NATURAL_MARGIN + max(map(_length, [*stack, *cells]))
    if width > _CHARACTERS_PER_LINE or len(table.lines) > _LINES_PER_PAGE:
        return None
    sides = ["r" if is_numeric else "l" for is_numeric in table.numeric]
    size = r"\footnotesize" if width <= _CHARACTERS_AT_FOOTNOTE_SIZE else r"\scriptsize"
    body = [
        _row([table.styled(line, at, for_latex(cell)) for at, cell in enumerate(cells)])
        for line, cells in enumerate(table.lines)
    ]
    heading = _row(list(map(_stacked, headings, sides)))
    return [rf"{{{size}\tabcolsep=4pt", *_tabular("".join(sides), heading, body[1:]), r"\par}"]


def _stacked(lines: list[str], side: str) -> str:
    text = r"\\".join(map(for_latex, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _wrapped(table: _Table) -> list[str]:
    """Share the width of the text among the columns, and break their words where need be."""
    columns = table.columns
    least = [_MARGIN + max(map(_length, _pieces(" ".join(cells))), default=1) for cells in columns]
    parts = []
    height = 0
    for chosen in _column_groups(least):
        # The room that is left goes to the columns of text, the more the longer they are.
        wishes = {at: 0 if table.numeric[at] else max(map(len, columns[at])) + 1 for at in chosen}
        spare = _CHARACTERS_PER_LINE - sum(least[at] for at in chosen)
        widths = {
            at: least[at] + spare * wishes[at] / max(sum(wishes.values()), 1) for at in chosen
        }
        shares = (width / _CHARACTERS_PER_LINE for width in widths.values())
        layout = "".join(rf"p{{\dimexpr {share:.4f}\linewidth-4.1pt}}" for share in shares)
        heading, *body = (
            _row([_wrapped_cell(table, line, at) for at in chosen])
            for line in range(len(table.lines))
        )
        parts.append((layout, heading, body))
        for cells in table.lines:
            height += max(math.ceil(len(cells[at]) / (widths[at] - _MARGIN)) for at in chosen)
    environment = _tabular if height <= _LINES_PER_PAGE else _longtable
    text = [r"{\scriptsize\tabcolsep=2pt"]
    for part in parts:
        text += [*environment(*part), r"\par\smallskip"]
    return [*text[:-1], r"\par}"]


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r"\tabularnewline"


def _tabular(layout: str, heading: str, body: list[str]) -> list[str]:
    start = rf"\noindent\begin{{tabular}}{{{layout}}}"
    return [start, r"\toprule", heading, r"\midrule", *body, r"\bottomrule", r"\end{tabular}%"]


def _longtable(layout: str, heading: str, body: list[str]) -> list[str]:
    start = [rf"\begin{{longtable}}{{{layout}}}", r"\toprule", heading, r"\midrule\endhead"]
    # It steps the counter of tables, although it has no caption.
    return [*start, *body, r"\bottomrule", r"\end{longtable}\addtocounter{table}{-1}"]


def _column_groups(widths: list[float]) -> Iterator[list[int]]:
    """Yield as many columns at a time as fit. Each group repeats the first, which names a line."""
    group = [0]
    for at in range(1, len(widths)):
        if sum(widths[column] for column in (*group, at)) > _CHARACTERS_PER_LINE:
            yield group
            group = [0]
        group.append(at)
    yield group


def _length(piece: str) -> int:
    """Count the characters, and the wide letters twice."""
    return len(piece) + len(re.findall("[A-Zmw%]", piece))


def _pieces(text: str) -> list[str]:
    return [piece for word in text.split() for piece in _PIECE.findall(word)]


def _wrapped_cell(table: _Table, line: int, column: int) -> str:
    words = table.lines[line][column].split()
    breakable = (r"\allowbreak{}".join(map(for_latex, _pieces(word))) for word in words)
    side = r"\raggedleft " if table.numeric[column] else r"\raggedright "
    return side + table.styled(line, column, " ".join(breakable))
