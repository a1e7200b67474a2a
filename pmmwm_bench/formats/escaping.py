"""Keep users' text as text in the files that we write."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
# The csv module quotes for its own delimiter and line ending only. A spreadsheet also ends a line
# at other characters, and one that splits at semicolons or tabs must not find a formula there.
_MAY_SPLIT = re.compile(r"[\x00-\x08\x0b-\x1f\x85\u2028\u2029]|[;\t]\s*[=+\-@]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]+")
_LATEX = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "−": "$-$",
    # Without the package cm-super, LaTeX has these four as text only in a Type 3 font.
    "÷": r"$\div$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "†": r"$\dagger$",
    "ū": r"$\bar{u}$",
    "²": r"\textsuperscript{2}",
    "³": r"\textsuperscript{3}",
}
_VERBATIM = _LATEX | {
    character: rf"{{\usefont{{OT1}}{{cmtt}}{{m}}{{n}}\char{code}}}"
    for character, code in {"'": 13, '"': 34, "^": 94, "_": 95, "~": 126}.items()
}
"""The text font has only curly quotes, a rule and accents in their place."""


def one_line(text: str) -> str:
    return _CONTROL.sub(" ", text).strip()


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe in front of text that a spreadsheet would take for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def from_spreadsheet(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Write lines as CSV. Strings are guarded as text, and numbers are written as they are."""
    text = io.StringIO()
    for row in rows:
        cells = [for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row]
        split = any(isinstance(cell, str) and _MAY_SPLIT.search(cell) for cell in cells)
        writer = csv.writer(
            text, lineterminator="\n", quoting=csv.QUOTE_ALL if split else csv.QUOTE_MINIMAL
        )
        writer.writerow(cells)
    return text.getvalue()


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    return spreadsheet_bytes(csv_text(rows))


def spreadsheet_bytes(text: str) -> bytes:
    """Encode the text with a byte-order mark, without which Excel does not take it for UTF-8."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def for_latex(text: str, *, is_verbatim: bool = False) -> str:
    """Escape the text. If it `is_verbatim`, it can be pasted from the PDF as it was."""
    forms = _VERBATIM if is_verbatim else _LATEX
    escaped = "".join(forms.get(character, character) for character in one_line(text))
    return re.sub("-(?=-)", "-{}", escaped)  # two hyphens would become a dash


def for_markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|$~])", r"\\\1", one_line(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
