"""A table in LaTeX, with its note: a `tabular` for a float, unless it has too many rows for one."""

import unicodedata
from collections.abc import Iterator

from ...formats.escaping import for_latex, one_line
from .fitting import PADDING, Column, Grid, grids_for
from .tables import ReportTable
from .type_widths import SMALLEST, pieces_of

_POINTS_PER_INCH = 72.27
_SHARE_OF_THE_WIDTH = 0.96
"""A column that is called 3.3 inches wide has 3.18 in LaTeX's own `article`."""
_ARTICLE_WIDTH = 345
_FLOAT_HEIGHT = 490
"""What a page of `article` holds besides a caption, in points."""
_PIECE_HEIGHT = 170
"""A column can break only between pieces, so a low piece leaves little of it empty."""
_MANY_ROWS = 24
"""Only a table with more may become a `longtable`, which stops a document of two columns."""
_KNOWN_TO_PDFLATEX = "ßæÆøØœŒłŁ×÷±–—\u2018’“”…°€§"
_LAST_LATIN_LETTER = "ž"
_OGONEK = "\u0328"

# A longtable takes a table's number although it has no caption, and hyperref makes an anchor of
# that. So inside our group it gets a counter of its own.
_OWN_COUNTER = (
    r"\ifcsname c@pmmwmlong\endcsname\else\newcounter{pmmwmlong}\fi",
    r"\expandafter\let\csname c@table\expandafter\endcsname\csname c@pmmwmlong\endcsname",
    r"\def\theHtable{long.\arabic{table}}",
)


def latex_table(table: ReportTable, bold: set[tuple[int, int]], inches: float | None) -> str:
    """Write the table for a column of that width, or else for the whole width of an `article`."""
    room = _SHARE_OF_THE_WIDTH * _POINTS_PER_INCH * inches if inches else _ARTICLE_WIDTH
    grids, note, is_too_tall = _fitted(table, bold, room, keeps_all_columns=inches is None)
    lines = [rf"{{{grids[0].size.command}\tabcolsep={PADDING}pt"]
    for grid in grids:
        layout = _layout(grid, room, is_elastic=inches is None)
        heading = _heading(grid)
        if not is_too_tall:
            lines += _tabular(layout, heading, _body(grid))
        elif inches is None and len(table.rows) > _MANY_ROWS:
            lines += _longtable(layout, heading, _body(grid))
        else:  # a longtable would stop a document of two columns, which can break between these
            for body in _in_pieces(grid):
                lines += _tabular(layout, heading, body)
    if note:
        width = f"{room:.1f}pt" if inches else r"\linewidth"
        lines.append(rf"\noindent\parbox{{{width}}}{{{SMALLEST.command}\raggedright")
        lines.append(f"{_breakable(note)}}}")
    text = "\n".join([*lines, r"\par}"])
    return f"% Needs {_needs(text)}.\n{text}\n"


def _fitted(
    table: ReportTable, bold: set[tuple[int, int]], room: float, *, keeps_all_columns: bool
) -> tuple[list[Grid], str, bool]:
    """Return the grids, the note, and whether the two are too tall for a float.

    Minor columns go, one by one, until the rest can be read. Even where all columns are wanted,
    they go if a table of few rows would else be taller than a page.
    """
    columns = _columns_of(table, bold)
    for count in range(len(table.minor) + 1):
        dropped = table.minor[:count]
        kept = [column for column in columns if column.heading not in dropped]
        naming = sum(heading not in dropped for heading in table.header[: table.naming_columns])
        note = one_line(table.note(without=dropped))
        height = _FLOAT_HEIGHT - SMALLEST.leading * len(SMALLEST.lines(note, room))
        grids = grids_for(kept, naming, room, height)
        is_too_tall = sum(grid.height() for grid in grids) > height
        is_wide_enough = keeps_all_columns or (len(grids) == 1 and not grids[0].is_cramped())
        if is_wide_enough and (not is_too_tall or len(table.rows) > _MANY_ROWS):
            break
    return grids, note, is_too_tall


def _columns_of(table: ReportTable, bold: set[tuple[int, int]]) -> list[Column]:
    columns = []
    numeric = table.numeric()
    for at, texts in enumerate(zip(*table.texts(), strict=True)):
        heading, *cells = map(one_line, texts)
        is_bold = [(row, at) in bold for row in range(len(cells))]
        columns.append(Column(heading, cells, is_bold, numeric[at]))
    return columns


def _layout(grid: Grid, room: float, *, is_elastic: bool) -> str:
    """Return the columns' letters. Elastic columns of text take up the width that the line has."""
    wraps = grid.wraps()
    of_text = sum(width for width, does in zip(grid.widths, wraps, strict=True) if does)
    letters = []
    for column, width, does_wrap in zip(grid.columns, grid.widths, wraps, strict=True):
        if not does_wrap:
            letters.append("r" if column.is_numeric else "l")
        elif is_elastic:
            rest = rf"\dimexpr\linewidth-{room - of_text + 1:.1f}pt\relax"
            letters.append(f"p{{{width / of_text:.4f}{rest}}}")
        else:
            letters.append(f"p{{{width:.1f}pt}}")
    return f"@{{}}{''.join(letters)}@{{}}"


def _heading(grid: Grid) -> str:
    cells = []
    for column, lines in zip(grid.columns, grid.headings(), strict=True):
        side = "r" if column.is_numeric else "l"
        text = r"\\".join(map(for_latex, lines))
        stacked = rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
        cells.append(stacked if lines[1:] else text)
    return _row(cells)


def _body(grid: Grid) -> list[str]:
    columns = []
    for column, wraps in zip(grid.columns, grid.wraps(), strict=True):
        texts = map(_breakable if wraps else for_latex, column.cells)
        cells = [
            rf"\textbf{{{text}}}" if is_bold else text
            for text, is_bold in zip(texts, column.bold, strict=True)
        ]
        columns.append([rf"\raggedright {cell}" for cell in cells] if wraps else cells)
    return [_row(list(cells)) for cells in zip(*columns, strict=True)]


def _in_pieces(grid: Grid) -> Iterator[list[str]]:
    piece: list[str] = []
    height = 0.0
    for row, row_height in zip(_body(grid), grid.row_heights(), strict=True):
        if piece and height + row_height > _PIECE_HEIGHT:
            yield piece
            piece = []
            height = 0.0
        piece.append(row)
        height += row_height
    yield piece


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r"\tabularnewline"


def _tabular(layout: str, heading: str, body: list[str]) -> list[str]:
    start = [rf"\noindent\begin{{tabular}}{{{layout}}}", r"\toprule", heading, r"\midrule"]
    return [*start, *body, r"\bottomrule", r"\end{tabular}\par\smallskip"]


def _longtable(layout: str, heading: str, body: list[str]) -> list[str]:
    start = [rf"\begin{{longtable}}[l]{{{layout}}}", r"\toprule", heading, r"\midrule\endhead"]
    return [*_OWN_COUNTER, *start, *body, r"\bottomrule", r"\end{longtable}"]


def _breakable(text: str) -> str:
    words = (r"\allowbreak{}".join(map(for_latex, pieces_of(word))) for word in text.split())
    return " ".join(words)


def latex_caption(text: str) -> str:
    """Write a figure's caption, for `\\input` inside a `\\caption`."""
    words = (
        _breakable(word) if "[" in word or "=" in word else for_latex(word) for word in text.split()
    )
    return " ".join(words) + "%\n"


def _needs(text: str) -> str:
    packages = "booktabs,longtable" if r"\begin{longtable}" in text else "booktabs"
    needs = rf"\usepackage{{{packages}}}"
    if all(map(_suits_pdflatex, set(text))):
        return needs
    return (
        rf"xelatex or lualatex, not pdflatex, with {needs}, \usepackage{{fontspec}} and a "
        "font that has the letters of these names"
    )


def _suits_pdflatex(character: str) -> bool:
    """Tell whether pdflatex prints it with no further package: mainly, accented Latin letters."""
    pieces = unicodedata.normalize("NFD", character)
    is_accented = pieces[0].isascii() and character <= _LAST_LATIN_LETTER and _OGONEK not in pieces
    return is_accented or character in _KNOWN_TO_PDFLATEX
