"""The rows of `runs.csv`: their columns, and reading them back after any treatment."""

import math
import zlib
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from typing import Any, get_args

from ..errors import InputError, listing
from ..formats.escaping import csv_text, from_spreadsheet
from ..problem.scaling import plain
from ..tables.files.encoding import decode
from .records import Record, check_quotes, records_in

OK = "ok"
FAILED = "failed"
DROPPED = "dropped"
"""The trace of an entrant whose solution did not bear out the progress that it reported."""


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run of an algorithm on an instance. None stands for an empty cell."""

    instance: str
    set: str | None = None
    n: int
    m: int
    capacity: int
    seed: int | None = None
    replicate: int | None = None
    algorithm: str
    status: str
    objective: Decimal | None = None
    lower_bound: Decimal | None = None
    optimal: bool | None = None
    precision: float | None = None
    iterations: int | None = None
    best_iteration: int | None = None
    timed_out: bool | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    matching_seconds: float | None = None
    first_matching_seconds: float | None = None
    partition_seconds: float | None = None
    position: int | None = None
    machine: str | None = None
    error: str | None = None
    check: str | None = None
    solver_seed: int = 0
    trace: str | None = None
    """How the objective fell: pairs of seconds and objective, such as "0.01=58 0.4=55"."""
    added: dict[str, str | None] = field(default_factory=dict)
    """The cells of columns that the user added."""

    def value(self, column: str) -> Any:
        return getattr(self, column) if column in COLUMNS else self.added.get(column)


@dataclass(frozen=True, kw_only=True)
class SolvedRow(Row):
    """A row with a verified solution, and so with these cells filled."""

    objective: Decimal
    lower_bound: Decimal
    optimal: bool
    iterations: int
    best_iteration: int
    seconds: float


def new_row(**values: Any) -> Row:
    """Make a row of the kind that its status calls for, with its check."""
    row = (SolvedRow if values["status"] == OK else Row)(**values)
    return replace(row, check=check_of(row))


def solved(rows: Iterable[Row]) -> list[SolvedRow]:
    return [row for row in rows if isinstance(row, SolvedRow)]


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
COLUMNS: dict[str, Any] = {
    column.name: (*get_args(column.type), column.type)[0]
    for column in fields(Row)
    if column.name != "added"
}
"""The type of each column's filled cells."""
_OPTIONAL = ("check", "solver_seed", "trace")
"""A folder may lack these columns."""
_ALWAYS = ("instance", "n", "m", "capacity", "algorithm", "status")
_WHEN_OK = ("objective", "lower_bound", "optimal", "iterations", "best_iteration", "seconds")
_CHECKED = (*_ALWAYS, "set", "seed", "replicate", "objective", "lower_bound", "optimal")


Key = tuple[str, str, int]


def key_of(row: Row) -> Key:
    return row.instance, row.algorithm, row.solver_seed


def check_of(row: Row) -> str:
    """Return a checksum of what was solved and found.

    The letter keeps spreadsheets from altering it.
    """
    text = "|".join(_cell(row.value(column)) for column in _CHECKED)
    text += f"|{row.solver_seed}" if row.solver_seed else ""
    return f"c{zlib.crc32(text.encode()):08x}"


def is_altered(row: Row) -> bool:
    return row.check not in (None, check_of(row))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else plain(value) if isinstance(value, Decimal) else str(value)


def header_for(rows: Iterable[Row]) -> list[str]:
    """Return our columns and any that the user added.

    `check` stays last, to show a line is whole.
    """
    added = dict.fromkeys(column for row in rows for column in row.added)
    return [*(column for column in COLUMNS if column != "check"), *added, "check"]


def format_rows(rows: Iterable[Row], header: list[str]) -> str:
    return csv_text([_cell(row.value(column)) for column in header] for row in rows)


def parse_rows(data: bytes, only: Container[str] | None = None) -> list[Row]:
    """Read all whole rows, or `only` those of some generated instances.

    A last line that was cut short is dropped; other faults are refused.
    """
    if b"\0" not in data[:8]:  # not UTF-16, so a cut may have left zeros or half a character
        data = data.rstrip(b"\0" + bytes(range(128, 256)))
    text = decode(data, None, [])
    if text[:4].lower() == "sep=":
        text = text[5:]
    heading = text.lstrip().partition("\n")[0]
    released = [column for column in COLUMNS if column not in _OPTIONAL[1:]]
    if any(",".join(columns).startswith(text) for columns in (header_for([]), released)):
        return []
    delimiter = max(",;\t|", key=heading.count)
    records = records_in(text, delimiter)
    if records and records[0].is_open:
        raise InputError(f"line {records[0].line} has a quote that is not closed")
    header = [cell.strip() for cell in records[0].cells] if records else []
    header = [
        name.lower() if name.lower() in COLUMNS else from_spreadsheet(name) for name in header
    ]
    missing = [column for column in COLUMNS if column not in (*header, *_OPTIONAL)]
    if missing:
        raise InputError(f"its first line lacks the columns {listing(missing)}")
    for name in header:
        if name and header.count(name) > 1:
            raise InputError(f"its first line has the column {name!r} twice")

    rows: dict[Key, Row] = {}
    for record in records[1:]:
        if _is_torn(record, header, ended=text.endswith(("\n", "\r"))):
            break
        check_quotes(record, len(header), delimiter)
        number = record.line
        cells = record.cells
        if len(cells) < len(header) or any(cells[len(header) :]):
            raise InputError(f"line {number} has {len(cells)} cells, not {len(header)}")
        if only is not None and cells[header.index("instance")] not in only:
            continue
        row = _parse_row(number, dict(zip(header, cells, strict=False)))
        if key_of(row) in rows:
            raise InputError(f"line {number} repeats {row.algorithm} on {row.instance}")
        rows[key_of(row)] = row
    return list(rows.values())


def _is_torn(record: Record, header: list[str], *, ended: bool) -> bool:
    """Tell whether this is what a kill leaves of a row. `ended` is whether a line break follows."""
    if not record.is_last_line:
        return False
    if record.is_open:
        return not ended
    has_a_short_check = header[-1] == "check" and len(record.cells[-1].strip()) < len("c00000000")
    return len(record.cells) < len(header) or (has_a_short_check and not ended)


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
        elif column or value is not None:
            added[column or "unnamed"] = value
    values["solver_seed"] = values.get("solver_seed") or 0
    status = values["status"]
    for column in (*_ALWAYS, *_WHEN_OK) if status == OK else _ALWAYS:
        if values[column] is None:
            raise InputError(f"line {number}: {column} is empty")
    if status not in (OK, FAILED):
        raise InputError(f"line {number}: the status {status!r} is neither ok nor failed")
    if values["seconds"] == 0:
        raise InputError(f"line {number}: seconds is 0; did a spreadsheet round it?")
    return (SolvedRow if status == OK else Row)(**values, added=added)
