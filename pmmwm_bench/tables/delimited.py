"""From the bytes of a text file to lines of cells: the encoding and the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ..errors import InputError
from .numbers import is_cost
from .table import SEPARATOR, Line

SPACES = " "
_DELIMITERS = "\t;,|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 4 * data[:400].count(0) > len(data[:400]):
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from error
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not {encoding} text ({error}); give --encoding") from error
        notes.append("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or SEPARATOR in text:
        raise InputError("it is not a text table; save it as CSV or .xlsx")
    return text.lstrip("\ufeff").rstrip("\x1a")


def split_lines(text: str, notes: list[str]) -> tuple[list[Line], str]:
    """The lines that are not blank, and the delimiter."""
    declared = re.match(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    sample = list(islice((line for line in _physical_lines(text) if line.strip()), 60))
    delimiter = declared[1] if declared else _likeliest_delimiter(sample)
    return without_blanks(_lines(_physical_lines(text), delimiter), notes), delimiter


def without_blanks(lines: Iterable[Line], notes: list[str]) -> list[Line]:
    kept: list[Line] = []
    empty_cells = None
    for line in lines:
        if not line.blank:
            kept.append(line)
        elif kept and line.width > 1 and empty_cells is None:
            empty_cells = line.number
    if not kept:
        raise InputError("it is empty")
    if empty_cells and empty_cells < kept[-1].number:
        notes.append(f"rows of empty cells were skipped, the first on line {empty_cells}")
    return kept


def _physical_lines(text: str) -> Iterator[str]:
    return iter(io.StringIO(text, newline=None))


def _lines(physical: Iterable[str], delimiter: str) -> Iterator[Line]:
    if delimiter == SPACES:
        physical = (" ".join(line.split()) for line in physical)
    reader, number = csv.reader(physical, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                cell.count(delimiter) > 1 and "\n" in cell for cell in cells
            ):
                raise csv.Error("a quoted cell swallows the next line")
            yield Line.of(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}; is a quotation mark left open?") from error


def _likeliest_delimiter(sample: list[str]) -> str:
    """Of those that split most lines, the one that yields most costs; else white space."""
    sample = [line if len(line) < 2000 else line[:2000].replace('"', "") + "\n" for line in sample]
    costs = {}
    for delimiter in _DELIMITERS:
        # Line by line, so that a stray quotation mark is left for the real reading to report.
        lines = [line for text in sample for line in _lines([text], delimiter)]
        if lines and (
            lines[-1].width > 1 or 2 * sum(line.width > 1 for line in lines) >= len(lines)
        ):
            costs[delimiter] = sum(is_cost(cell) for line in lines for cell in line.cells if cell)
    return max(costs, key=costs.__getitem__, default=SPACES)
