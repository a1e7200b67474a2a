"""Splitting `runs.csv` into records, so that a stray quote cannot swallow the lines after it."""

import csv
from typing import NamedTuple

from ..errors import InputError

_END = "end of the file"
"""A line that is put after the last. If it is not read as a record, a quote was left open."""


class CsvRecord(NamedTuple):
    """The cells of one row. A quoted cell may hold line breaks, so it can take several lines."""

    line: int
    """The number of its first line, from 1."""
    cells: list[str]
    is_last_line: bool
    """Whether it starts on the last line of the file, the only one that a kill can have torn."""
    is_open: bool
    """Whether the file ends inside one of its quotes."""


def records_in(text: str, delimiter: str) -> list[CsvRecord]:
    """Return the records that have any filled cell."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n ").split("\n")
    reader = csv.reader(
        (f"{line}\n" for line in (*lines, _END)), delimiter=delimiter, skipinitialspace=True
    )
    records = []
    while reader.line_num < len(lines):
        first = reader.line_num + 1
        try:
            cells = next(reader)
        except csv.Error as error:
            raise InputError(f"line {first}: {error}; is a quote left open?") from error
        is_open = reader.line_num > len(lines)
        if any(map(str.strip, cells)):
            records.append(CsvRecord(first, cells, first == len(lines), is_open))
    return records


def check_quotes(record: CsvRecord, columns: int, delimiter: str) -> None:
    """Refuse a record with a quote that is never closed, or closed only by one in a later row."""
    inside = "".join(cell for cell in record.cells if "\n" in cell)
    holds_a_row = inside.count(delimiter) >= columns - 1
    if record.is_open or holds_a_row:
        raise InputError(f"line {record.line} has a quote that is not closed")
