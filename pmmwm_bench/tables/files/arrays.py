"""Binary tables: NumPy's .npy, and Parquet."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ...problem.costs import check_size
from ..cells.grid import Grid, grid_of
from ..options import MAX_TABLE_CELLS, check_bytes
from .sheet_cells import cell_text


def check_npy_header(file: IO[bytes]) -> None:
    with _as_npy_fault():
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, kind = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, kind = np.lib.format.read_array_header_2_0(file)
    if len(shape) != 2:
        raise InputError(f"costs must be a table of rows and columns, not of shape {shape}")
    check_size(shape[0], shape[1], MAX_TABLE_CELLS)
    check_bytes(shape[0] * shape[1] * kind.itemsize)


def read_npy(file: IO[bytes]) -> np.ndarray:
    check_npy_header(file)
    file.seek(0)
    with _as_npy_fault():
        return np.lib.format.read_array(file, allow_pickle=False)


@contextmanager
def _as_npy_fault() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # its header is parsed as Python, which fails in many ways
        raise InputError(f"it is not a whole .npy array of numbers ({error})") from error


def parquet_grid(file: IO[bytes], mark: str) -> Grid:
    """Read a Parquet file.

    Line 1 is the heading. An index that pandas stored comes first, as in its CSV.
    """
    try:
        from pyarrow.parquet import ParquetFile
    except ImportError as error:
        raise InputError(
            "Parquet needs pyarrow: run `pip install pyarrow`, or install pmmwm-bench with its "
            'extra, as in `pip install ".[parquet]"`'
        ) from error
    try:
        stored = ParquetFile(file)
        about = stored.metadata
        check_size(about.num_rows, about.num_columns, MAX_TABLE_CELLS)
        check_bytes(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)))
        table = stored.read()
        described = (table.schema.pandas_metadata or {}).get("index_columns", [])
        index = [name for name in described if isinstance(name, str)]
        order = index + [name for name in table.column_names if name not in index]
        columns = [_texts(table[name], mark) for name in order]
        for counted in (entry for entry in described if isinstance(entry, dict)):
            numbers = range(counted["start"], counted["stop"], counted["step"])
            # An index that counts is stored as its ends alone. Counting from 0 is having none.
            if len(numbers) == len(table) and (counted["name"] or numbers != range(len(table))):
                index = [str(counted["name"] or "")]
                order = index + order
                columns = [list(map(str, numbers)), *columns]
    except InputError:
        raise
    except Exception as error:  # Arrow raises many kinds on broken bytes
        raise InputError(f"it is not a readable Parquet file ({error})") from error
    heading = ["" if name.startswith("__index_level_") else name for name in order]
    if not index and heading == [str(at) for at in range(len(heading))]:
        heading = []  # the columns of a DataFrame that has no names
    return grid_of(enumerate([heading, *map(list, zip(*columns, strict=True))], 1))


def _texts(column: Any, mark: str) -> list[str]:
    """Write a column as text, with a null as no edge. Arrow writes a 32-bit 0.1 as 0.1."""
    import pyarrow

    if pyarrow.types.is_floating(column.type) or pyarrow.types.is_decimal(column.type):
        texts = column.cast(pyarrow.string()).to_pylist()
        return ["-" if text is None else text.replace(".", mark) for text in texts]
    return ["-" if value is None else cell_text(value) for value in column.to_pylist()]
