"""What a workbook's XML says of a sheet besides its values: its size, and what is hidden or merged.

The libraries that read the values either do not tell these, or only after they hold every cell.
"""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from ...errors import InputError
from ...problem.costs import check_size
from ..cells.grid import column_number, letters
from ..cells.numbers import quantity
from ..options import MAX_TABLE_CELLS

LAST_ROW = 1 << 20
_LINES_WITH_EVERY_UNIT = 50
_SIGNS = {"EUR": "…€", "USD": "$…", "GBP": "£…"}
_LAST_COLUMN = 1 << 14
_BYTES_AT_ONCE = 1 << 20

_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)\s([^>]*)>")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)["']""")
_COLUMN_OF_CELL = re.compile(rb"""\sr=["']([A-Z]{2,7})\d""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>]")


@dataclass
class SheetFacts:
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[str] = field(default_factory=list)
    has_formulas: bool = False
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text of each error, such as #DIV/0!, by the cell's line and column."""
    currencies: dict[tuple[int, int], str] = field(default_factory=dict)
    _last_units: dict[int, str] = field(default_factory=dict)

    def note_unit(self, line: int, column: int, unit: str) -> None:
        """Keep the unit that a cell shows. Below the first lines, only a change is worth memory."""
        if line <= _LINES_WITH_EVERY_UNIT or self._last_units.get(column) != unit:
            self.currencies[line, column] = self._last_units[column] = unit


def xlsx_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return each sheet's member of the archive, by its title."""

    def related(member: str) -> dict[str | None, tuple[str, str]]:
        folder, name = posixpath.split(member)
        links = ElementTree.fromstring(
            archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
        )
        return {
            link.get("Id"): (
                link.get("Type", ""),
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:],
            )
            for link in links
        }

    book = next(target for kind, target in related("").values() if kind.endswith("/officeDocument"))
    links = related(book)
    sheets = {}
    for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        sheets[sheet.get("name", "")] = links[link][1]
    return sheets


def xlsx_facts(archive: zipfile.ZipFile, member: str) -> SheetFacts:
    """Scan a sheet, and refuse it as soon as it is too large. What it declares may be wrong."""
    facts = SheetFacts()
    rows = 0
    width = 1
    line = 0
    rest = b""
    with archive.open(member) as source:
        while block := source.read(_BYTES_AT_ONCE):
            text, end, rest = (rest[-_BYTES_AT_ONCE:] + block).rpartition(b">")
            text += end
            facts.has_formulas |= bool(_FORMULA.search(text))
            names = set(_COLUMN_OF_CELL.findall(text))
            width = max([width, *(column_number(name.decode()) for name in names)])
            for tag, attributes in _TAG.findall(text):
                found = dict(_ATTRIBUTE.findall(attributes))
                hidden = found.get(b"hidden") in (b"1", b"true")
                if tag == b"row":
                    line = int(found.get(b"r", line + 1))
                    rows += not attributes.endswith(b"/")
                    if hidden:
                        facts.hidden_lines.add(line)
                elif tag == b"mergeCell":
                    facts.merged.append(found[b"ref"].decode())
                elif hidden:
                    last = min(int(found[b"max"]), _LAST_COLUMN)
                    facts.hidden_columns.update(range(max(int(found[b"min"]), 1), last + 1))
            check_size(rows, width, MAX_TABLE_CELLS)
            if line > LAST_ROW:
                raise InputError(f"it has a row past row {LAST_ROW:,}, the last of a sheet")
    return facts


class _OpenDocument:
    """Follows the rows and cells of content.xml, which says how often each is repeated."""

    def __init__(self) -> None:
        self.sheets: dict[str, SheetFacts] = {}
        self._facts = SheetFacts()
        self._error: tuple[int, int, int] | None = None
        """The line, first column and repeats of the cell in hand, if it has an error."""
        self._number: tuple[int, int] | None = None
        """The line and column of the cell in hand, if it holds a plain number."""
        self._shown = ""
        """The text of the paragraph in hand, which the parser hands over in pieces."""
        self._line = self._lines = self._column = self._declared = self._width = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        tag = tag.rpartition(":")[2]
        hidden = given.get("visibility", "visible") != "visible"
        columns = int(given.get("number-columns-repeated", 1))
        if tag == "table":
            self._facts = self.sheets[given.get("name", "")] = SheetFacts()
            self._line = self._lines = self._declared = self._width = 0
        elif tag == "table-column":
            last = min(self._declared + columns, _LAST_COLUMN)
            self._facts.hidden_columns.update(range(self._declared + 1, last + 1) if hidden else ())
            self._declared += columns
        elif tag == "table-row":
            first = self._lines + 1
            self._column = 0
            self._line = first
            self._lines = self._lines + int(given.get("number-rows-repeated", 1))
            self._facts.hidden_lines.update(
                range(first, min(self._lines, LAST_ROW) + 1) if hidden else ()
            )
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell(given, columns, "error" in attributes.values())
        elif tag in ("p", "s"):  # a paragraph, or a space within one
            self._shown = "" if tag == "p" else f"{self._shown} "

    def text(self, piece: str) -> None:
        self._shown += piece

    def end(self, tag: str) -> None:
        if tag.endswith("table-cell"):  # a comment comes before the cell's own paragraph
            self._note(self._shown.strip())
            self._shown = ""

    def _note(self, shown: str) -> None:
        if self._number and (found := quantity(shown)) and "…" in found.unit:
            self._facts.note_unit(*self._number, found.unit)
        if self._error and shown.startswith(("#", "Err")):
            line, first, repeats = self._error
            self._facts.errors |= {(line, first + more): shown for more in range(repeats)}

    def _cell(self, given: dict[str, str], repeats: int, is_error: bool) -> None:
        first = self._column + 1
        self._column = self._column + repeats
        if "value-type" in given:
            self._width = max(self._width, self._column)
            check_size(self._lines, self._width, MAX_TABLE_CELLS)
        if "currency" in given:
            code = given["currency"]
            self._facts.note_unit(self._line, first, _SIGNS.get(code, f"…{code}"))
        self._number = (self._line, first) if given.get("value-type") == "float" else None
        self._error = (self._line, first, repeats) if is_error else None
        self._note("#ERROR")
        down, across = (
            int(given.get(f"number-{kind}-spanned", 1)) - 1 for kind in ("rows", "columns")
        )
        if down or across:
            self._facts.merged.append(
                f"{letters(first)}{self._line}:{letters(first + across)}{self._line + down}"
            )


def ods_facts(archive: zipfile.ZipFile) -> dict[str, SheetFacts]:
    """Return the facts by the sheets' titles, and refuse the file as soon as one is too large."""
    document = _OpenDocument()
    parser = expat.ParserCreate()
    parser.StartElementHandler = document.start
    parser.EndElementHandler = document.end
    parser.CharacterDataHandler = document.text
    with archive.open("content.xml") as source:
        parser.ParseFile(source)
    return document.sheets
