"""A table in LaTeX, with its note: a `tabular` for a float, unless it has too many rows for one."""

import re
import unicodedata
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from ...formats.escaping import for_latex, one_line
from .column_widths import PADDING, PrintedColumn, Tabular, on_single_lines, tabulars_for
from .tables import OTHER_MACHINE, ReportTable
from .type_widths import SMALLEST, pieces_of

_POINTS_PER_INCH = 72.27
_SHARE_OF_THE_WIDTH = 0.96
"""A column that is called 3.3 inches wide has 3.18 in LaTeX's own `article`."""
_ARTICLE_WIDTH = 345
_BOTH_COLUMNS_WIDTH = 460
"""What a `table*` spans in a document of two columns, at the least."""
_NARROW_BELOW = 300
_FLOAT_HEIGHT = 490
"""What a page of `article` holds besides a caption, in points."""
_PIECE_HEIGHT = 170
"""A column can break only between pieces, so a low piece leaves little of it empty."""
_MANY_ROWS = 24
"""A table with no more rather loses minor columns than breaks over pages."""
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


class _Line(NamedTuple):
    text: str
    height: float


class _Fitted(NamedTuple):
    """A table as it is laid out in some room."""

    table: ReportTable
    tabulars: list[Tabular]
    note: str
    room: float

    @property
    def height_left(self) -> float:
        """Return what a float holds besides the note."""
        return _FLOAT_HEIGHT - SMALLEST.leading * len(SMALLEST.lines(self.note, self.room))

    @property
    def is_too_tall(self) -> bool:
        lines = (line for tabular in self.tabulars for line in _body(self.table, tabular))
        headings = sum(tabular.heading_height() for tabular in self.tabulars)
        return headings + sum(line.height for line in lines) > self.height_left


def latex_table(table: ReportTable, entrants: Collection[str], inches: float | None) -> str:
    """Write the table for that width, or else for the whole width of whatever document has it.

    The file itself asks LaTeX how wide the line is, and whether the document has two columns.
    """
    room = _SHARE_OF_THE_WIDTH * _POINTS_PER_INCH * inches if inches else _ARTICLE_WIDTH
    usual = _best_form(table, entrants, room, keeps_all_columns=inches is None)
    wide = usual
    if inches is None and table.in_print:
        wide = _best_form(table, entrants, _BOTH_COLUMNS_WIDTH, keeps_all_columns=True)
    is_elastic = inches is None
    if not usual.is_too_tall:
        lines = _in_pieces(usual, _FLOAT_HEIGHT, is_elastic=is_elastic)
        if list(wide.table.header) != list(usual.table.header) and not wide.is_too_tall:
            of_a_wide_line = _in_pieces(wide, _FLOAT_HEIGHT, is_elastic=is_elastic)
            test = rf"\ifdim\linewidth>{_BOTH_COLUMNS_WIDTH}pt"
            lines = [test, *of_a_wide_line, r"\else", *lines, r"\fi"]
    elif room < _NARROW_BELOW or len(table.rows) <= _MANY_ROWS:
        lines = _in_pieces(usual, _PIECE_HEIGHT, is_elastic=is_elastic)
    else:  # a longtable would stop a document of two columns
        lines = [r"\csname if@twocolumn\endcsname", *_in_floats(wide, is_elastic=is_elastic)]
        lines += [r"\else", *_as_longtables(usual, is_elastic=is_elastic), r"\fi"]
    text = "\n".join(lines)
    return f"% Needs {_needs(text)}.\n{text}\n"


def _best_form(
    table: ReportTable, entrants: Collection[str], room: float, *, keeps_all_columns: bool
) -> _Fitted:
    """Return the first form that needs no wrapping and fits a float, or else the nearest."""
    if table.in_print is None:
        return _fitted(table, entrants, room, keeps_all_columns=keeps_all_columns)
    first_unwrapped = None
    for form in table.in_print(room < _NARROW_BELOW):
        fitted = _fitted(form, entrants, room, keeps_all_columns=keeps_all_columns)
        # Grouped rows have short names, and there fewer rows would make the table no narrower.
        if form.is_grouped or on_single_lines(fitted.tabulars[0].columns, room):
            if not fitted.is_too_tall:
                return fitted
            if first_unwrapped and len(form.rows) == len(first_unwrapped.table.rows):
                break
            first_unwrapped = first_unwrapped or fitted
    return first_unwrapped or fitted


def _fitted(
    table: ReportTable, entrants: Collection[str], room: float, *, keeps_all_columns: bool
) -> _Fitted:
    """Lay the table out. Minor columns go, one by one, until the rest can be read.

    Even where all columns are wanted, they go if a table of few rows would be taller than a page.
    """
    columns = _columns_of(table, entrants)
    for count in range(len(table.minor) + 1):
        dropped = table.minor[:count]
        kept = [column for column in columns if column.heading not in dropped]
        naming = sum(heading not in dropped for heading in table.header[: table.naming_columns])
        fitted = _Fitted(table, [], one_line(table.note(without=dropped)), room)
        tabulars = tabulars_for(
            kept, None if table.is_one_piece else naming, room, fitted.height_left
        )
        fitted = fitted._replace(tabulars=tabulars)
        is_readable = len(tabulars) == 1 and not tabulars[0].is_cramped()
        is_low_enough = len(table.rows) > _MANY_ROWS or not fitted.is_too_tall
        if (keeps_all_columns or is_readable) and is_low_enough:
            break
    return fitted


def _columns_of(table: ReportTable, entrants: Collection[str]) -> list[PrintedColumn]:
    bold = table.best_cells()
    for at, row in enumerate(table.rows):
        if table.names_any(row, entrants):
            bold.add((at, table.header.index("algorithm")))
    spans = table.spans or [""] * len(table.header)
    numeric = table.numeric()
    columns = []
    for at, texts in enumerate(zip(*table.texts(), strict=True)):
        heading, *cells = map(one_line, texts)
        if numeric[at]:  # a minus is wider than a hyphen
            cells = [re.sub(r"^-(?=\d)", "−", cell) for cell in cells]
        column = PrintedColumn(
            heading,
            ["–" if cell == OTHER_MACHINE else cell for cell in cells],  # the note explains it
            [(row, at) in bold for row in range(len(cells))],
            numeric[at] or (table.is_one_piece and at >= table.naming_columns),
            heading in table.verbatim,
            spans[at],
            spans.count(spans[at]),
        )
        columns.append(column)
    return columns[table.is_grouped :]


def _layout(tabular: Tabular, room: float, *, is_elastic: bool) -> str:
    """Return the columns' letters. Elastic columns of text take up the width that the line has."""
    wraps = tabular.wraps()
    of_text = sum(width for width, does in zip(tabular.widths, wraps, strict=True) if does)
    letters = []
    for column, width, does_wrap in zip(tabular.columns, tabular.widths, wraps, strict=True):
        if not does_wrap:
            letters.append("r" if column.is_numeric else "l")
        elif is_elastic:
            rest = rf"\dimexpr\linewidth-{room - of_text + 1:.1f}pt\relax"
            letters.append(f"p{{{width / of_text:.4f}{rest}}}")
        else:
            letters.append(f"p{{{width:.1f}pt}}")
    return f"@{{}}{''.join(letters)}@{{}}"


def _stacked(lines: list[str], side: str) -> str:
    text = r"\\".join(map(for_latex, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _heading(tabular: Tabular) -> list[str]:
    cells = [
        _stacked(lines, "r" if column.is_numeric else "l")
        for column, lines in zip(tabular.columns, tabular.headings(), strict=True)
    ]
    if not any(column.span for column in tabular.columns):
        return [_row(cells)]
    spans = []
    rules = ""
    for span, group in groupby(enumerate(tabular.columns), lambda item: item[1].span):
        places = [at for at, _ in group]
        width = sum(tabular.widths[at] + 2 * PADDING for at in places) - 2 * PADDING
        text = _stacked(tabular.size.lines(span, width), "c")
        side = "c@{}" if places[-1] == len(cells) - 1 else "c"
        spans.append(rf"\multicolumn{{{len(places)}}}{{{side}}}{{{text}}}")
        rules += rf"\cmidrule(l){{{places[0] + 1}-{places[-1] + 1}}}" if span else ""
    return [_row(spans), rules, _row(cells)]


def _body(table: ReportTable, tabular: Tabular) -> list[_Line]:
    columns = map(_cells, tabular.columns, tabular.widths, tabular.wraps())
    rows = zip(zip(*columns, strict=True), tabular.row_heights(), strict=True)
    lines = []
    for at, (cells, height) in enumerate(rows):
        line = _Line(_row(list(cells)), height)
        if at == len(table.rows):
            line = _Line(f"\\midrule\n{line.text}", height + tabular.size.leading)
        elif table.is_grouped and (not at or table.rows[at][0] != table.rows[at - 1][0]):
            line = _below_its_group(line, one_line(str(table.rows[at][0])), tabular)
        lines.append(line)
    return lines


def _below_its_group(line: _Line, name: str, tabular: Tabular) -> _Line:
    texts = tabular.size.lines(name, sum(tabular.widths), bold=True)
    start = rf"\multicolumn{{{len(tabular.columns)}}}{{@{{}}l@{{}}}}"
    rows = [_row([rf"{start}{{\textbf{{{for_latex(text)}}}}}"]) for text in texts]
    return _Line("\n".join([*rows, line.text]), line.height + tabular.size.leading * len(rows))


def _cells(column: PrintedColumn, width: float, wraps: bool) -> list[str]:
    breaks_anywhere = wraps and width < column.least_width(SMALLEST)
    cells = []
    for cell, is_bold in zip(column.cells, column.bold, strict=True):
        text = for_latex(cell, is_verbatim=column.is_verbatim)
        if wraps:
            text = _breakable(cell, anywhere=breaks_anywhere, is_verbatim=column.is_verbatim)
        text = rf"\textbf{{{text}}}" if is_bold else text
        cells.append(rf"\raggedright {text}" if wraps else text)
    return cells


def _pieces(fitted: _Fitted, most_height: float, *, is_elastic: bool) -> list[list[str]]:
    """Return a `tabular` for each run of rows of at most that height."""
    pieces = []
    for tabular in fitted.tabulars:
        bodies: list[list[str]] = [[]]
        height = 0.0
        for line in _body(fitted.table, tabular):
            if bodies[-1] and height + line.height > most_height:
                bodies.append([])
                height = 0.0
            bodies[-1].append(line.text)
            height += line.height
        layout = _layout(tabular, fitted.room, is_elastic=is_elastic)
        start = [rf"\noindent\begin{{tabular}}{{{layout}}}", r"\toprule", *_heading(tabular)]
        end = [r"\bottomrule", r"\end{tabular}\par\smallskip"]
        pieces += [[*start, r"\midrule", *body, *end] for body in bodies]
    return pieces


def _in_pieces(fitted: _Fitted, most_height: float, *, is_elastic: bool) -> list[str]:
    pieces = _pieces(fitted, most_height, is_elastic=is_elastic)
    return _with_its_note(
        fitted, [line for piece in pieces for line in piece], is_elastic=is_elastic
    )


def _in_floats(fitted: _Fitted, *, is_elastic: bool) -> list[str]:
    """Give each page's worth of rows a float that spans both columns. Each has the note."""
    most_height = fitted.height_left - max(one.heading_height() for one in fitted.tabulars)
    lines = []
    for piece in _pieces(fitted, most_height, is_elastic=is_elastic):
        lines += [r"\begin{table*}[tp]", *_with_its_note(fitted, piece, is_elastic=is_elastic)]
        lines.append(r"\end{table*}")
    return lines


def _as_longtables(fitted: _Fitted, *, is_elastic: bool) -> list[str]:
    lines = [*_OWN_COUNTER]
    for tabular in fitted.tabulars:
        layout = _layout(tabular, fitted.room, is_elastic=is_elastic)
        lines += [rf"\begin{{longtable}}[l]{{{layout}}}", r"\toprule", *_heading(tabular)]
        lines += [r"\midrule\endhead", *(line.text for line in _body(fitted.table, tabular))]
        lines += [r"\bottomrule", r"\end{longtable}"]
    return _with_its_note(fitted, lines, is_elastic=is_elastic)


def _with_its_note(fitted: _Fitted, lines: list[str], *, is_elastic: bool) -> list[str]:
    start = rf"{{{fitted.tabulars[0].size.command}\tabcolsep={PADDING}pt"
    width = r"\linewidth" if is_elastic else f"{fitted.room:.1f}pt"
    box = rf"\noindent\parbox{{{width}}}{{{SMALLEST.command}\raggedright"
    note = [box, f"{_breakable(fitted.note)}}}"] if fitted.note else []
    return [start, *lines, *note, r"\par}"]


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r"\tabularnewline"


def _breakable(text: str, *, anywhere: bool = False, is_verbatim: bool = False) -> str:
    words = []
    for word in text.split():
        # A flag that is broken after its hyphens could not be pasted.
        is_a_flag = is_verbatim and re.fullmatch(r"--[a-z-]{1,14}", word)
        pieces = list(word) if anywhere else [word] if is_a_flag else pieces_of(word)
        escaped = (for_latex(piece, is_verbatim=is_verbatim) for piece in pieces)
        joined = r"\allowbreak{}".join(escaped)
        words.append(rf"\mbox{{{joined}}}" if is_a_flag and not anywhere else joined)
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
