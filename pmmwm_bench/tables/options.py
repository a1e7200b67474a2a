"""How a user's table is to be read, where its contents leave that open."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ..errors import InputError, unknown

LAYOUTS = ("matrix", "edges", "jobs", "orlib")
NAMES = ("both", "rows", "columns", "none")
DECIMAL_MARKS = ("point", "comma")

MAX_TABLE_CELLS = 100_000_000
MAX_FILE_BYTES = 2 * 10**9


Answer = dict[str, Any]
"""Changes to the options, by which a user would settle a question."""


def as_layout(layout: str | None = None, **columns: str) -> Answer:
    """Return the answer that states a layout, or `edges` or `cost`, in place of any other."""
    return {"layout": layout, "edges": None, "cost": None, **columns}


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader."""

    layout: str | None = None
    names: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    transpose: bool = False
    range: str | None = None
    edges: str | Sequence[str | int] | None = None
    same_places: bool = False
    cost: str | int | None = None

    def keywords(self) -> dict[str, Any]:
        """Return the options that are given."""
        given = asdict(self).items()
        return {key: value for key, value in given if value is not None and value is not False}

    @property
    def states_a_layout(self) -> bool:
        return bool(self.layout or self.edges) or self.cost is not None

    @property
    def states_a_reading(self) -> bool:
        return self.states_a_layout or bool(self.names or self.range)

    @property
    def stored_mark(self) -> str:
        """Return the mark to write stored numbers with, which is that of the file's text."""
        return "," if self.decimal == "comma" else "."

    def __post_init__(self) -> None:
        for key, choices in (("layout", LAYOUTS), ("names", NAMES), ("decimal", DECIMAL_MARKS)):
            if getattr(self, key) not in (None, *choices):
                raise unknown(key, getattr(self, key), choices)
        if self.edges is not None and self.layout not in (None, "edges"):
            raise InputError(f"--edges does not go with --layout {self.layout}")
        if self.cost is not None and (self.edges or self.layout in ("matrix", "orlib")):
            raise InputError(
                "--cost goes with a list of jobs, or with an edge list without --edges"
            )
        if self.same_places and self.layout == "jobs":
            raise InputError("--same-places does not go with --layout jobs")


def check_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{size:,} bytes of data are past the size limit of {MAX_FILE_BYTES:,}")
