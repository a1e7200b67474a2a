"""`read`: an instance from any file that we know."""

import os
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from ..errors import AmbiguousTableError, InputError
from ..formats import instance_file
from ..formats.escaping import one_line
from ..problem.instance import Instance
from ..problem.terms import Terms
from .files.any_file import read_table
from .files.source import STANDARD_INPUT, opened
from .options import ReadOptions
from .places import between_same_places, sign_of_same_places
from .readings import Reading, readings_of, the_one_meant
from .table import Account, CostTable

Shapes = Sequence[tuple[int | None, int | None]]
"""The pairs of m and capacity that are asked for."""

_BYTES_PER_CELL = 3


def read(
    path: str | os.PathLike[str],
    m: int | None = None,
    capacity: int | None = None,
    *,
    layout: str | None = None,
    names: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    transpose: bool = False,
    range: str | None = None,
    edges: str | Sequence[str | int] | None = None,
    same_places: bool = False,
    cost: str | int | None = None,
) -> Instance:
    """Read a cost table or a generated file. Only the latter carries its own m and capacity.

    The keywords settle what a table leaves open, as the flags of the same names do. Whatever was
    left out is issued as a warning.

    Args:
        path: The file, or "-" for standard input.
        m: The number of parts.
        capacity: The most rows in a part. None is no limit.
        layout: "matrix", "edges", "jobs" or "orlib".
        names: What has names in a matrix: "both", "rows", "columns" or "none".
        decimal: The decimal mark of numbers in text: "point" or "comma".
        encoding: A Python codec, such as "cp1250".
        sheet: The sheet of a workbook, or the key in JSON.
        transpose: Whether to swap rows and columns.
        range: The cells that hold the table, such as "B3:F8".
        edges: The row, column and cost of an edge list, by heading or by position from 1.
        same_places: Whether rows and columns are the same places, so that no row gets itself.
        cost: The column of a list's durations or costs, by heading or by position from 1.

    Raises:
        AmbiguousTableError: If the file could stand for more than one table. Its `readings` hold
            the keywords for each.

    Example:
        >>> read("examples/yard.csv", m=3)
        <Instance 'yard.csv': 9 × 10, m=3, capacity=9>
    """
    options = ReadOptions(
        layout, names, decimal, encoding, sheet, transpose, range, edges, same_places, cost
    )
    reading = read_instances(Path(path), [(m, capacity)], options)
    for sentence in reading.account.information():
        warnings.warn(f"{path}: {sentence}", stacklevel=2)
    return reading.instances[0]


def is_generated(path: Path) -> bool:
    if not path.is_file():  # opening a pipe would wait for ever
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return instance_file.HEADER_MEMBER in archive.namelist()
    except Exception:  # whatever is wrong with it, the reader that it goes to will say
        return path.suffix == ".npz"


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any error."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except AmbiguousTableError as error:
        cause = f"{path}: {error.cause}"
        raise AmbiguousTableError(cause, error.readings, error.descriptions) from None
    except InputError as error:
        raise type(error)(f"{path}: {error}") from error


def read_instances(
    path: Path,
    shapes: Shapes,
    options: ReadOptions,
    fits: Callable[[Reading], bool] = lambda _: True,
) -> Reading:
    """Return the file's one reading. `fits` tells whether one suits the user's other files."""
    if is_generated(path):
        return _generated(path, shapes, options)
    name = "stdin" if path == STANDARD_INPUT else one_line(path.name)
    with naming(path), opened(path) as file:
        read_with = partial(_reading, file, name, shapes)
        first = read_with(options)
        readings, questions = readings_of(
            first, read_with, file.seek(0, os.SEEK_END) // _BYTES_PER_CELL
        )
        if len(readings) > 1:
            readings = list(filter(fits, readings)) or readings
        return the_one_meant(first, readings, questions)


def _generated(path: Path, shapes: Shapes, options: ReadOptions) -> Reading:
    if options.same_places:
        raise InputError(f"{path}: --same-places does not go with a generated instance")
    stored = instance_file.load(path)
    parts = [_parts((stored.m, stored.capacity), *shape) for shape in shapes]
    weights = stored.weights.T.copy() if options.transpose else stored.weights
    instance = Instance.from_weights(weights, stored.decimals, *parts[0], name=stored.name)
    instances = tuple(instance.with_parts(*shape) for shape in parts)
    return Reading(options, Account(), CostTable("a generated instance", weights), instances)


def _reading(file: IO[bytes], name: str, shapes: Shapes, options: ReadOptions) -> Reading:
    account = Account(m=[m for m, _ in shapes])
    try:
        table = read_table(file, options, account)
        table = between_same_places(table) if options.same_places else table
        table = table.transposed() if options.transpose else table
    except InputError as error:
        return Reading(options, account, error=error)
    try:
        return Reading(options, account, table, _instances(table, name, shapes, account))
    except InputError as error:
        if sign_of_same_places(table):  # half a table leaves one row without an edge
            account.remedies.insert(0, {"same_places": True})
        if table.shape[0] > table.shape[1]:  # each row needs a column of its own
            account.remedies.append({"transpose": not options.transpose})
        return Reading(options, account, table, error=error)


def _instances(
    table: CostTable, name: str, shapes: Shapes, account: Account
) -> tuple[Instance, ...]:
    parts = [_parts(table.parts, *shape) for shape in shapes]
    # Of several m, those without room are left out, unless all are.
    rows = table.shape[0]
    roomy = [(m, room) for m, room in parts if room is None or m * room >= rows] or parts
    instance = Instance(
        table.costs,
        *roomy[0],
        name=name,
        row_names=table.row_names,
        column_names=table.column_names,
    )
    row, column = table.sides
    instance.terms = Terms(row or "row", column or "column", account.unit)
    if instance.rounded:
        account.notes.append(
            "the costs span too many digits to compare exactly, so the search rounds them"
        )
    return tuple(instance.with_parts(*shape) for shape in roomy)


def _parts(
    stored: tuple[int, int] | None, m: int | None, capacity: int | None
) -> tuple[int, int | None]:
    """Return m and the capacity. A stored capacity goes with the stored m only."""
    if stored is not None and m in (None, stored[0]):
        return stored[0], stored[1] if capacity is None else capacity
    if m is None:
        raise InputError("say how many parts there are, with --m (in Python, m=)")
    return m, capacity
