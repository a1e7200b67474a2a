"""A table in LaTeX that needs booktabs alone, and fits the page of a default `article`."""

import math
import re
from collections.abc import Iterator, Sequence

from ..formats.escaping import for_latex, one_line

# In points. The height leaves room for a caption.
_TEXT_WIDTH = 345
_TEXT_HEIGHT = 500
_PADDING = 3
_FONTS = (("small", 4.63, 11), ("footnotesize", 4.26, 9.5), ("scriptsize", 3.99, 8))
"""From the largest down: the command, the width of a digit and the height of a line, in points."""
_LONGEST_PIECE = 12
"""Characters. A longer word, such as an instance's name, may be broken."""
_PIECE = re.compile(rf"[^-/,:]{{1,{_LONGEST_PIECE}}}[-/,:]?|.")


def latex_table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: list[bool]) -> str:
    """One `tabular`, or several if the table is longer than a page. Text wraps; numbers do not."""
    columns = list(zip(header, *rows, strict=True))
    least = [max(_width(piece) for cell in cells for piece in _pieces(cell)) for cells in columns]
    wanted = [
        max(narrowest, *map(_width, cells[1:]))
        for narrowest, cells in zip(least, columns, strict=True)
    ]
    points = _TEXT_WIDTH - 2 * _PADDING * (len(header) - 1)
    # The largest font in which nothing but the headings wraps, or else in which words fit.
    fitting = [font for font in _FONTS if sum(wanted) * font[1] <= points]
    fitting += [font for font in _FONTS[1:] if sum(least) * font[1] <= points]
    font, digit, line_height = fitting[0] if fitting else ("tiny", 3.41, 6)
    widths = _shared_out(points / digit, least, wanted)

    def line(cells: Sequence[str]) -> str:
        aligned = [
            ("\\raggedleft " if right else "\\raggedright ") + _breakable(cell)
            for cell, right in zip(cells, numeric, strict=True)
        ]
        return " & ".join(aligned) + r"\tabularnewline"

    layout = "".join(f"p{{{math.floor(10 * width * digit) / 10}pt}}" for width in widths)
    lines = [
        r"% Needs \usepackage{booktabs}.",
        rf"{{\{font}\setlength{{\tabcolsep}}{{{_PADDING}pt}}%",
    ]
    for at, page in enumerate(_pages(rows, widths, _TEXT_HEIGHT / line_height)):
        lines += [r"\par\medskip"] if at else []
        lines += [rf"\noindent\begin{{tabular}}{{@{{}}{layout}@{{}}}}", r"\toprule", line(header)]
        lines += [r"\midrule", *map(line, page), r"\bottomrule", r"\end{tabular}%"]
    return "\n".join([*lines, r"\par}", ""])


def _width(text: str) -> float:
    """In digits of Computer Modern, erring on the wide side."""

    def of(character: str) -> float:
        if character in " .,:;'()-fijlrst":
            return 0.8
        if character.isdigit() or character in "acegoz":
            return 1.0
        if character in "bdhknpquvxy":
            return 1.12
        return 2.06 if character in "MW…" else 1.68

    return sum(map(of, text)) + 0.1


def _pieces(text: str) -> list[str]:
    """What cannot be broken."""
    return [piece for word in one_line(text).split() for piece in _pieces_of_word(word)] or [""]


def _pieces_of_word(word: str) -> list[str]:
    is_number = word.lstrip("-").replace(".", "").isdigit()
    return [word] if len(word) <= _LONGEST_PIECE or is_number else _PIECE.findall(word)


def _breakable(text: str) -> str:
    words = (map(for_latex, _pieces_of_word(word)) for word in one_line(text).split())
    return " ".join(r"\allowbreak{}".join(pieces) for pieces in words)


def _shared_out(room: float, least: list[float], wanted: list[float]) -> list[float]:
    """Each column gets its least width, and equal shares of the rest up to what it wants."""
    widths = list(least)
    spare = max(room - sum(least), 0)
    modest_first = sorted(range(len(least)), key=lambda at: wanted[at] - least[at])
    for served, at in enumerate(modest_first):
        more = min(wanted[at] - least[at], spare / (len(least) - served))
        widths[at] += more
        spare -= more
    return widths


def _pages(
    rows: Sequence[Sequence[str]], widths: list[float], most_lines: float
) -> Iterator[list[Sequence[str]]]:
    page: list[Sequence[str]] = []
    lines = 0
    for row in rows:
        height = max(map(_lines_taken, row, widths))
        if page and lines + height > most_lines - 4:  # the heading and the rules take four
            yield page
            page = []
            lines = 0
        page.append(row)
        lines += height
    yield page


def _lines_taken(cell: str, width: float) -> int:
    if _width(cell) <= width:
        return 1
    lines = 1
    used = 0.0
    for piece in _pieces(cell):
        if used + _width(piece) > width:
            lines += 1
            used = 0.0
        used += _width(f"{piece} ")
    return lines
