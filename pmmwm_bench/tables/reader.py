"""`read`: an instance from any file that we know. The contents decide the format, not the name."""

import os
import warnings
import zipfile
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..formats import instance_file
from ..problem.costs import check_size
from ..problem.instance import Instance
from .delimited import SPACES, decode, split_lines, without_blanks
from .edge_list import read_edges
from .layout import drop_margins, drop_title, is_edge_list
from .matrix import read_matrix
from .options import MAX_TABLE_CELLS, ReadOptions, check_bytes
from .orlib import looks_like_orlib, read_orlib
from .table import Table
from .workbook import read_sheet

_ZIP, _NPY, _OLD_EXCEL = b"PK\x03\x04", b"\x93NUM", b"\xd0\xcf\x11\xe0"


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
) -> Instance:
    """Read a cost table or a generated file. Only the latter carries its own m and capacity.

    The keywords settle what a table leaves open, as the flags of the same names do. Whatever had
    to be assumed is issued as a warning.
    """
    options, notes = ReadOptions(layout, names, decimal, encoding, sheet, transpose), list[str]()
    instance, _ = read_instance(Path(path), m, capacity, options, notes)
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return instance


def is_generated(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return instance_file.HEADER_MEMBER in archive.namelist()
    except Exception:  # whatever is wrong with it, the reader that it goes to will say
        return path.suffix == ".npz" and path.is_file()


def read_instance(
    path: Path, m: int | None, capacity: int | None, options: ReadOptions, notes: list[str]
) -> tuple[Instance, str]:
    """The instance, and what kind of file it was read as. Assumptions are added to `notes`."""
    if not path.is_file():
        raise InputError(f"{path}: {'it is not a file' if path.exists() else 'no such file'}")
    if is_generated(path):
        stored = instance_file.load(path)
        if m is None or m == stored.m:
            m, capacity = stored.m, stored.capacity if capacity is None else capacity
        weights = stored.weights.T.copy() if options.transpose else stored.weights
        instance = Instance.from_weights(weights, stored.decimals, m, capacity, name=stored.name)
        return instance, "a generated instance"
    try:
        kind, costs, row_names, column_names = _read_table(path, options, notes)
        if options.transpose:
            kind, costs = f"{kind}, transposed", costs.T
            row_names, column_names = column_names, row_names
        if m is None:
            raise InputError("say how many parts there are, with --m (in Python, m=)")
        instance = Instance(
            costs, m, capacity, name=path.name, row_names=row_names, column_names=column_names
        )
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise type(error)("\nNote: ".join([f"{path}: {error}", *notes])) from error
    if instance.rounded:
        notes.append("the costs span too many digits to compare exactly, so the search rounds them")
    return instance, kind


def _read_table(path: Path, options: ReadOptions, notes: list[str]) -> Table:
    check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == _NPY:
        return _read_npy(path)
    if magic == _OLD_EXCEL:
        raise InputError("it is an .xls or password-protected workbook; save it as .xlsx or CSV")
    if magic == _ZIP:
        _check_archive(path)
        lines, delimiter = without_blanks(read_sheet(path, options, notes), notes), ""
        # A stored number has no mark to guess.
        options = ReadOptions(options.layout, options.names, options.decimal or "point")
    else:
        lines, delimiter = split_lines(decode(path.read_bytes(), options.encoding, notes), notes)
    lines = drop_title(lines, notes)
    layout = options.layout
    if layout == "orlib" or (layout is None and delimiter == SPACES and looks_like_orlib(lines)):
        return read_orlib(lines)
    lines, margin = drop_margins(lines)
    # --names describes a matrix, unless an edge list is asked for as well.
    if layout == "edges" or (layout is None and not options.names and is_edge_list(lines, notes)):
        return read_edges(lines, delimiter, options, notes)
    return read_matrix(lines, margin, delimiter, options, notes)


def _check_archive(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except Exception as error:
        raise InputError(f"it is a damaged workbook or archive ({error})") from error
    if "[Content_Types].xml" not in {member.filename for member in members}:
        raise InputError(
            "it is neither .xlsx nor a generated instance; save it as CSV, .xlsx or .npy"
        )
    check_bytes(sum(member.file_size for member in members))


def _read_npy(path: Path) -> Table:
    try:
        with path.open("rb") as file:
            if np.lib.format.read_magic(file) == (1, 0):
                shape, _, _ = np.lib.format.read_array_header_1_0(file)
            else:
                shape, _, _ = np.lib.format.read_array_header_2_0(file)
        if len(shape) == 2:
            check_size(shape[0], shape[1], MAX_TABLE_CELLS)
        return Table("a NumPy array", np.load(path, mmap_mode="r", allow_pickle=False))
    except InputError:
        raise
    except Exception as error:  # its header is parsed as Python, which fails in many ways
        raise InputError(f"it is not a whole .npy array of numbers ({error})") from error
