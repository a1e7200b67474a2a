"""A row of results: its columns, its key and its checksum."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, get_args

from ..algorithms.lateness import Allowance, passed_allowance
from ..algorithms.names import AlgorithmName, parsed
from ..problem.scaling import plain

OK = "ok"
FAILED = "failed"
ALGORITHM = "algorithm"
HARNESS = "harness"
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
    algorithm: AlgorithmName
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
    version: str | None = None
    """A digest of the entrant's code. Our own algorithms have none."""
    late: float | None = None
    """The seconds that the run was allowed, if it was ended for taking longer."""
    fault: str | None = None
    """Who failed: the ALGORITHM, or the HARNESS, which lost the run or never got it started."""
    time_limit: float | None = None
    effort: float | None = None
    """Older formats have none. For a user's table, their time limit is unknown too."""
    added: dict[str, str | None] = field(default_factory=dict)
    """The cells of columns that the user added."""

    def __post_init__(self) -> None:
        if type(self.algorithm) is not AlgorithmName:
            object.__setattr__(self, "algorithm", parsed(self.algorithm))

    @property
    def rows_per_part(self) -> int:
        return -(-self.n // max(self.m, 1))

    @property
    def stands(self) -> bool:
        """Tell whether it failed in a way that is a result. Older formats tell only of lateness."""
        return self.fault == ALGORITHM or bool(self.late)

    @property
    def overrun(self) -> Allowance | None:
        """Return the allowance that a run has passed which was left to finish, as ours are."""
        if self.time_limit is None:
            return None
        return passed_allowance(self.time_limit, self.seconds or 0, self.cpu_seconds or 0)

    @cached_property
    def is_altered(self) -> bool:
        """Tell whether it was changed after it was stored. A report asks that several times."""
        return self.check not in (None, check_of(self))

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


COLUMNS: dict[str, Any] = {
    column.name: (*get_args(column.type), column.type)[0]
    for column in fields(Row)
    if column.name != "added"
}
"""The type of each column's filled cells."""
ALWAYS_FILLED = ("instance", "n", "m", "capacity", "algorithm", "status")
_CHECKED = (*ALWAYS_FILLED, "set", "seed", "replicate", "objective", "lower_bound", "optimal")


Key = tuple[str, AlgorithmName, int]


def key_of(row: Row) -> Key:
    return row.instance, row.algorithm, row.solver_seed


def check_of(row: Row) -> str:
    """Return a checksum of what was solved and found.

    The letter keeps spreadsheets from altering it.
    """
    text = "|".join(cell_text(row.value(column)) for column in _CHECKED)
    text += f"|{row.solver_seed}" if row.solver_seed else ""
    return f"c{zlib.crc32(text.encode()):08x}"


def cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else plain(value) if isinstance(value, Decimal) else str(value)
