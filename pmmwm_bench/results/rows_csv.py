"""Writing rows as `runs.csv`, and reading them back after any treatment."""

import math
import re
from collections import UserString
from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import Any

from ..algorithms.lateness import wall_allowance
from ..algorithms.names import AlgorithmName, parsed
from ..errors import InputError, listing
from ..formats.encoding import WESTERN, contenders, decode, encodings_of
from ..formats.escaping import csv_text, from_spreadsheet
from .csv_records import CsvRecord, check_quotes, records_in
from .rows import (
    ALWAYS_FILLED,
    COLUMNS,
    FAILED,
    OK,
    Key,
    Row,
    SolvedRow,
    cell_text,
    check_of,
    key_of,
)

_SINCE_FORMAT_2 = ("solver_seed", "trace")
_SINCE_FORMAT_3 = ("version", "late")
_SINCE_FORMAT_4 = ("fault", "time_limit", "effort")
_OPTIONAL = ("check", *_SINCE_FORMAT_2, *_SINCE_FORMAT_3, *_SINCE_FORMAT_4)
"""A folder may lack these columns."""
_WHEN_OK = ("objective", "lower_bound", "optimal", "iterations", "best_iteration", "seconds")
_UNNAMED = "unnamed"
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?", re.IGNORECASE)
_OVERRUN_BEFORE_FORMAT_3 = re.compile(
    r"(?:InvalidSolutionError: )?the (?:function|program) overran the time limit "
    r"of (\d+(?:\.\d+)?(?:e[+-]\d+)?) s"
)


def _decimal(cell: str) -> Decimal:
    number = Decimal(cell.replace(",", "."))
    if not number.is_finite() or number < 0 or abs(number.adjusted()) > 400:
        raise ValueError(cell)
    return number


def _whole(cell: str) -> int:
    number = int(cell) if cell.isdecimal() else _decimal(cell)
    if number != int(number):
        raise ValueError(cell)
    return int(number)


def _real(cell: str) -> float:
    number = float(cell.replace(",", "."))
    if not 0 <= number < math.inf:
        raise ValueError(cell)
    return number


def _truth(cell: str) -> bool:
    return {"true": True, "false": False, "1": True, "0": False}[cell.lower()]


_PARSERS: dict[type, Callable[[str], Any]]
_PARSERS = {str: from_spreadsheet, int: _whole, Decimal: _decimal, float: _real, bool: _truth}
_PARSERS[AlgorithmName] = from_spreadsheet


def header_for(rows: Iterable[Row]) -> list[str]:
    """Return our columns and any that the user added.

    `check` stays last, to show a line is whole.
    """
    added = dict.fromkeys(column for row in rows for column in row.added)
    return [*(column for column in COLUMNS if column != "check"), *added, "check"]


def released_headers(rows: Iterable[Row]) -> list[list[str]]:
    """Return the header that each version of the format gives these rows, the newest first."""
    headers = [header_for(rows)]
    for new in (_SINCE_FORMAT_4, _SINCE_FORMAT_3, _SINCE_FORMAT_2):
        headers.append([column for column in headers[-1] if column not in new])
    return headers


def format_rows(rows: Iterable[Row], header: list[str]) -> str:
    return csv_text([_cell_to_write(row, column) for column in header] for row in rows)


def _cell_to_write(row: Row, column: str) -> object:
    cell = cell_text(row.value(column))
    # A number in the user's own column, such as -0.5, is no text that needs guarding.
    return UserString(cell) if column not in COLUMNS and _NUMBER.fullmatch(cell) else cell


def whole_file(rows: Iterable[Row], header: list[str]) -> bytes:
    return (csv_text([header]) + format_rows(rows, header)).encode()


def parse_rows(data: bytes, only: Container[str] | None = None) -> list[Row]:
    """Read all whole rows, or `only` those of some generated instances.

    A spreadsheet may have saved them in any code page, and their checks tell which. Where those
    cannot, as with a user's notes, a close call goes to the commonest page.
    """
    data = _without_a_cut_character(data)
    confidences = encodings_of(data)
    likely = sorted(contenders(confidences), key=lambda encoding: encoding != WESTERN)
    readings = []
    for encoding in dict.fromkeys([*likely, *confidences]):
        rows = _rows_in(decode(data, encoding), only)
        if len(confidences) == 1 or not any(row.is_altered for row in rows):
            return rows
        readings.append(rows)
    return min(readings, key=lambda rows: sum(row.is_altered for row in rows))


def _rows_in(text: str, only: Container[str] | None) -> list[Row]:
    """Drop a last line that was cut short, and refuse other faults."""
    if text[:4].lower() == "sep=":
        text = text[5:]
    if any(",".join(header).startswith(text) for header in released_headers([])):
        return []
    heading = text.lstrip().partition("\n")[0]
    delimiter = max(",;\t|", key=heading.count)
    records = records_in(text, delimiter)
    if records and records[0].is_open:
        raise InputError(f"line {records[0].line} has a quote that is not closed")
    header = _header_in(records[0].cells if records else [])
    # A line need not have cells for the user's columns after our last one.
    least_cells = 1 + max(at for at, column in enumerate(header) if column in COLUMNS)

    rows: dict[Key, Row] = {}
    for record in records[1:]:
        if _is_torn(record, header, least_cells, ended=text.endswith(("\n", "\r"))):
            break
        check_quotes(record, len(header), delimiter)
        number = record.line
        cells = record.cells
        if len(cells) < least_cells or any(cells[len(header) :]):
            raise InputError(f"line {number} has {len(cells)} cells, not {len(header)}")
        if only is not None and cells[header.index("instance")] not in only:
            continue
        row = _parse_row(number, dict(zip(header, cells, strict=False)))
        if key_of(row) in rows:
            raise InputError(f"line {number} repeats {row.algorithm} on {row.instance}")
        rows[key_of(row)] = row
    return list(rows.values())


def _without_a_cut_character(data: bytes) -> bytes:
    """Drop the zeros or the half of a character that a kill may leave at the end of our file."""
    if b"\0" in data[:8]:  # UTF-16
        return data
    ends_in_a_check = data.partition(b"\n")[0].endswith(b",check")
    return data.rstrip(b"\0" + bytes(range(128, 256)) if ends_in_a_check else b"\0")


def _header_in(cells: list[str]) -> list[str]:
    """Return a name for each column, no two of them alike."""
    names = [cell.strip() for cell in cells]
    for new in (_SINCE_FORMAT_3, _SINCE_FORMAT_4):
        # These came together. One alone is a column that the user added to an older folder.
        if not {name.lower() for name in names}.issuperset(new):
            names = [f"{name} (added)" if name.lower() in new else name for name in names]
    header = [name.lower() if name.lower() in COLUMNS else from_spreadsheet(name) for name in names]
    missing = [column for column in COLUMNS if column not in (*header, *_OPTIONAL)]
    if missing:
        raise InputError(f"its first line lacks the columns {listing(missing)}")
    for name in header:
        if name and header.count(name) > 1:
            raise InputError(f"its first line has the column {name!r} twice")
    spare = (_UNNAMED + (f" {number}" if number > 1 else "") for number in count(1))
    return [name or next(free for free in spare if free not in header) for name in header]


def _is_torn(record: CsvRecord, header: list[str], least_cells: int, *, ended: bool) -> bool:
    """Tell whether this is what a kill leaves of a row. `ended` is whether a line break follows."""
    if not record.is_last_line:
        return False
    if record.is_open:
        return not ended
    has_a_short_check = header[-1] == "check" and len(record.cells[-1].strip()) < len("c00000000")
    return len(record.cells) < least_cells or (has_a_short_check and not ended)


def _parse_row(number: int, cells: dict[str, str]) -> Row:
    values: dict[str, Any] = {}
    added: dict[str, str | None] = {}
    for column, cell in cells.items():
        cell = cell.strip()
        try:
            value = _PARSERS[COLUMNS.get(column, str)](cell) if cell else None
        except (ValueError, ArithmeticError, KeyError) as error:
            raise InputError(f"line {number}: {cell!r} is not a value of {column}") from error
        if column in COLUMNS:
            values[column] = value
        elif value is not None or not column.startswith(_UNNAMED):
            added[column] = value
    values["solver_seed"] = values.get("solver_seed") or 0
    status = values["status"]
    for column in (*ALWAYS_FILLED, *_WHEN_OK) if status == OK else ALWAYS_FILLED:
        if values[column] is None:
            raise InputError(f"line {number}: {column} is empty")
    if status not in (OK, FAILED):
        raise InputError(f"line {number}: the status {status!r} is neither ok nor failed")
    if values["seconds"] == 0:
        raise InputError(f"line {number}: seconds is 0; did a spreadsheet round it?")
    # An older folder has only the words of the error to tell of a late run.
    if "late" not in values and (found := _OVERRUN_BEFORE_FORMAT_3.match(values["error"] or "")):
        values["late"] = wall_allowance(float(found[1])).seconds
    row = (SolvedRow if status == OK else Row)(**values, added=added)
    # Up to 1.4.0, a name could end in a space, which its check covers.
    if cells["algorithm"][-1].isspace() and row.is_altered:
        as_it_was = replace(row, algorithm=parsed(cells["algorithm"]))
        return row if as_it_was.is_altered else replace(row, check=check_of(row))
    return row
