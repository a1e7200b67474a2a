"""`read`: an instance from any file that we know."""

import os
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import InfeasibleError, InputError
from ..formats import instance_file
from ..formats.escaping import one_line
from ..problem.instance import Instance
from ..problem.terms import Terms
from .files.any_file import read_table
from .files.source import STANDARD_INPUT
from .last_check import odd_shape
from .layout.words import GAIN_WORD
from .options import ReadOptions
from .places import between_same_places, doubt_about_places
from .table import Account, CostTable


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
    left out or had to be assumed is issued as a warning.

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

    Example:
        >>> read("examples/yard.csv", m=3)
        <Instance 'yard.csv': 9 × 10, m=3, capacity=9>
    """
    options = ReadOptions(
        layout, names, decimal, encoding, sheet, transpose, range, edges, same_places, cost
    )
    account = Account()
    (instance,), _ = read_instance(Path(path), [(m, capacity)], options, account)
    for sentence in (*account.information(), *account.doubts):
        warnings.warn(f"{path}: {sentence}", stacklevel=2)
    return instance


def is_generated(path: Path) -> bool:
    if not path.is_file():  # opening a pipe would wait for ever
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return instance_file.HEADER_MEMBER in archive.namelist()
    except Exception:  # whatever is wrong with it, the reader that it goes to will say
        return path.suffix == ".npz"


@contextmanager
def naming(path: Path, account: Account) -> Iterator[None]:
    """Put the file's name before any error, and what had been noticed in the file after it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise type(error)("\n".join([f"{path}: {error}", *account.lines()])) from error


def read_instance(
    path: Path,
    shapes: Sequence[tuple[int | None, int | None]],
    options: ReadOptions,
    account: Account,
) -> tuple[list[Instance], str]:
    """Return an instance for each m and capacity, and what kind of file it was read as."""
    if is_generated(path):
        if options.same_places:
            raise InputError(f"{path}: --same-places does not go with a generated instance")
        stored = instance_file.load(path)
        parts = [_parts((stored.m, stored.capacity), *shape) for shape in shapes]
        weights = stored.weights.T.copy() if options.transpose else stored.weights
        instance = Instance.from_weights(weights, stored.decimals, *parts[0], name=stored.name)
        return [instance.with_parts(*shape) for shape in parts], "a generated instance"
    with naming(path, account):
        table = read_table(path, options, account)
        table = _as_meant(table, options, account)
        parts = [_parts(table.parts, *shape) for shape in shapes]
        # Of several m, those without room are left out, unless all are.
        rows = table.shape[0]
        roomy = [(m, room) for m, room in parts if room is None or m * room >= rows] or parts
        name = "stdin" if path == STANDARD_INPUT else one_line(path.name)
        instance = _instance(table, name, *roomy[0], account)
        if not (options.states_a_reading or table.parts):
            _check_the_shape(table, account, min(m for m, _ in roomy))
        row, column = table.sides
        instance.terms = Terms(row or "row", column or "column", account.unit)
        instances = [instance.with_parts(*shape) for shape in roomy]
    if instance.rounded:
        account.notes.append(
            "the costs span too many digits to compare exactly, so the search rounds them"
        )
    return instances, table.kind


def _as_meant(table: CostTable, options: ReadOptions, account: Account) -> CostTable:
    is_stated = options.range or options.layout == "matrix" or table.parts
    if options.same_places:
        table = between_same_places(table)
    elif not is_stated and (doubt := doubt_about_places(table)):
        account.doubts.append(doubt)
    titles = [text for text in account.left_out if "a title" in text]
    if gain := GAIN_WORD.search(" ".join([table.heading, *titles])):
        account.doubts.append(
            f"the numbers are headed {gain[0]!r}, but we minimise; if more is better, subtract "
            "each from the largest first"
        )
    return table.transposed() if options.transpose else table


def _check_the_shape(table: CostTable, account: Account, parts: int) -> None:
    if odd := odd_shape(table, account.numbers, parts):
        flags = account.confirmation
        if table.shape[0] == 1 and account.numbers > 1:
            flags += "; for a list of jobs, give --layout jobs"
        account.doubt(odd, "that is right", flags)


def _instance(
    table: CostTable, name: str, m: int, capacity: int | None, account: Account
) -> Instance:
    rows, columns = table.row_names, table.column_names
    try:
        return Instance(table.costs, m, capacity, name=name, row_names=rows, column_names=columns)
    except InfeasibleError as error:
        raise InfeasibleError(f"{error}{account.tried(table.kind)}") from error


def _parts(
    stored: tuple[int, int] | None, m: int | None, capacity: int | None
) -> tuple[int, int | None]:
    """Return m and the capacity. A stored capacity goes with the stored m only."""
    if stored is not None and m in (None, stored[0]):
        return stored[0], stored[1] if capacity is None else capacity
    if m is None:
        raise InputError("say how many parts there are, with --m (in Python, m=)")
    return m, capacity
