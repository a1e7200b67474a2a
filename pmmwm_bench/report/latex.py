"""A table in LaTeX, as wide as the text. `longtable` breaks it over pages."""

import re
from collections.abc import Iterator, Sequence

from ..formats.escaping import for_latex, one_line

_CHARACTERS_PER_LINE = 86
"""What a default `article` holds. Further columns go into a table of their own."""
_MARGIN = 1.5
"""The space between two columns, in characters."""
_PIECE = re.compile(r"-?[\d.]{1,20}$|[^-/,:]{1,12}[-/,:]?|.")
"""A line may end after each piece of a word, such as an instance's name. Numbers stay whole."""

Line = Sequence[str]


def latex_table(lines: Sequence[Line], numeric: list[bool], bold: list[bool]) -> str:
    """Write the table.

    The first of the `lines` is the heading. `numeric` is by column, and `bold` by line.
    """
    columns = list(zip(*lines, strict=True))
    least = [_MARGIN + max(map(_length, _pieces(" ".join(cells))), default=1) for cells in columns]
    text = [r"% Needs \usepackage{booktabs,longtable}.", r"{\scriptsize\tabcolsep=2pt"]
    for chosen in _column_groups(least):
        # The room that is left goes to the columns of text, the more the longer they are.
        wishes = [0 if numeric[at] else max(map(len, columns[at])) + 1 for at in chosen]
        spare = (_CHARACTERS_PER_LINE - sum(least[at] for at in chosen)) / max(sum(wishes), 1)
        widths = (least[at] + spare * wish for at, wish in zip(chosen, wishes, strict=True))
        shares = (width / _CHARACTERS_PER_LINE for width in widths)
        layout = "".join(rf"p{{\dimexpr {share:.4f}\linewidth-4.1pt}}" for share in shares)
        heading, *body = (
            " & ".join(_cell(line[at], numeric[at], is_bold) for at in chosen) + r"\tabularnewline"
            for line, is_bold in zip(lines, bold, strict=True)
        )
        text += [rf"\begin{{longtable}}{{{layout}}}", r"\toprule", heading, r"\midrule\endhead"]
        text += [*body, r"\bottomrule", r"\end{longtable}"]
    return "\n".join([*text, "}", ""])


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
    return [piece for word in one_line(text).split() for piece in _PIECE.findall(word)]


def _cell(text: str, is_numeric: bool, is_bold: bool) -> str:
    words = (
        r"\allowbreak{}".join(map(for_latex, _pieces(word))) for word in one_line(text).split()
    )
    style = r"\raggedleft " if is_numeric else r"\raggedright "
    # Bold digits are wider, so only the words of a line are bold.
    return style + (r"\textbf{%s}" if is_bold and not is_numeric else "%s") % " ".join(words)
