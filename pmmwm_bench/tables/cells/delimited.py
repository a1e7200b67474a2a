"""From delimited text to a grid."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

import numpy as np

from ...errors import InputError
from .grid import Grid, grid_from_flat, grid_of, stripped
from .numbers import could_be_cost
from .values import Kind, first_reading

SPACES = " "
_DELIMITERS = "\t;,|"
NO_SEPARATOR = (
    "No separator was found between names and numbers; we know commas, semicolons, tabs, | and "
    "spaces"
)
_LEADING_COMMENTS = re.compile(r"(?:\s*+#[^\r\n]*+(?:\r\n?|\n))++")
_LONGEST_FIRST_LINE = 1 << 20
_SAMPLE_LINES = 60
_SAMPLE_WIDTH = 2000
_CHARACTERS_AT_ONCE = 1 << 20


def without_comments(text: str) -> tuple[str, list[str]]:
    """Blank the lines that begin with # above the data, and return the text and those lines.

    A line that is as wide as the data below it stays, if its # is a heading or begins a name.
    """
    found = _LEADING_COMMENTS.match(text)
    data = text[found.end() :] if found else ""
    if not found or not data.strip():
        return text, []
    delimiter = likeliest_delimiter(data)
    _, first = next(_lines(data.lstrip("\r\n")[:_LONGEST_FIRST_LINE].splitlines()[:1], delimiter))
    lines = found[0].splitlines()
    stay: list[str] = []
    while lines and _is_data(lines[-1], delimiter, len(first)):
        stay.insert(0, lines.pop())
    kept = [""] * len(lines) + stay
    return "".join(f"{line}\n" for line in kept) + data, [line for line in lines if line.strip()]


def _is_data(line: str, delimiter: str, width: int) -> bool:
    cells = line.split(None if delimiter == SPACES else delimiter)
    if len(cells) != width or width == 1:
        return False
    mark = cells[0].strip()
    # Between spaces, a # of its own is how NumPy starts a comment.
    return delimiter != SPACES if mark == "#" else not mark.startswith(("# ", "##"))


def split_cells(text: str) -> Grid:
    declared = re.match(r'"?sep=([^"\r\n])"?[ ,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    delimiter = declared[1] if declared else likeliest_delimiter(text)
    if '"' in text or delimiter == SPACES or not delimiter.isascii():
        return grid_of(_lines(io.StringIO(text), delimiter), delimiter)
    return _split_unquoted(text, delimiter)


def merit_as_a_table(text: str, names: Collection[str]) -> tuple[int, int, bool]:
    """Count the known names, and the cells that are costs. £74 is one, and Ł74 is not."""
    try:
        grid = split_cells(text)
    except InputError:
        return 0, 0, False
    values = first_reading(grid, None)
    is_number = values.kind == Kind.NUMBER
    # A heading of one letter is a dash in some code page, so only cells among numbers count.
    among_numbers = np.outer(is_number.any(axis=1), is_number.any(axis=0))
    costs = np.count_nonzero(among_numbers & (values.kind != Kind.TEXT))
    is_money = [unicodedata.category(sign) for sign in values.unit.strip("…")] == ["Sc"]
    return len(set(grid.cells.flat).intersection(names)), int(costs), is_money


def _split_unquoted(text: str, delimiter: str) -> Grid:
    """Split as the csv module does, without a Python object for each line."""
    blocks = []
    widths = []
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHARACTERS_AT_ONCE) + 1 or len(text)
        block = text[start:end].removesuffix("\n")
        codes = np.frombuffer(f"{block}\n".encode(errors="replace"), np.uint8)
        cell_ends = codes[(codes == ord(delimiter)) | (codes == ord("\n"))]
        widths.append(np.diff(np.flatnonzero(cell_ends == ord("\n")), prepend=-1))
        blocks.append(stripped(block.replace("\n", delimiter).split(delimiter)))
        start = end
    if not blocks:
        raise InputError("it is empty")
    width = np.concatenate(widths)
    return grid_from_flat(np.concatenate(blocks), np.arange(1, len(width) + 1), width, delimiter)


def _lines(physical: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == SPACES:
        physical = (" ".join(line.split()) for line in physical)
    reader = csv.reader(physical, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                cell.count(delimiter) > 1 and "\n" in cell for cell in cells
            ):
                raise csv.Error("a quoted cell swallows the next line")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}; is a quotation mark left open?") from error


def likeliest_delimiter(text: str) -> str:
    """Choose among the separators that split most lines, and take white space if there is none.

    One that gives lines of equal width goes first, then one that leaves a cost in the last cell,
    and then the one that yields most costs.
    """
    physical = (found[0] for found in re.finditer(r"[^\r\n]+", text) if found[0].strip())
    sample = [
        line if len(line) < _SAMPLE_WIDTH else line[:_SAMPLE_WIDTH].replace('"', "")
        for line in islice(physical, _SAMPLE_LINES)
    ]
    merits = {}
    for delimiter in _DELIMITERS:
        # Line by line, so that a stray quotation mark is left for the real reading to report.
        lines = [cells for line in sample for _, cells in _lines([line], delimiter)]
        split = sum(len(cells) > 1 for cells in lines)
        costs = sum(could_be_cost(cell.strip()) for cells in lines for cell in cells if cell)
        if split and (len(lines[-1]) > 1 or 2 * split >= len(lines) or costs > 2 * split):
            is_even = len(set(map(len, lines))) == 1
            merits[delimiter] = is_even, could_be_cost(lines[-1][-1].strip()), costs
    best = max(merits, key=merits.__getitem__, default=SPACES)
    # A comma in a title or a remark does not make a table of spaces one of commas.
    by_spaces = sum(could_be_cost(cell) for line in sample for cell in line.split())
    stray = best != SPACES and 2 * sum(best in line for line in sample) < len(sample)
    return SPACES if stray and by_spaces > 2 * merits[best][-1] + 2 else best
