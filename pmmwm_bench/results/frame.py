"""A results folder as a DataFrame."""

import os
from decimal import Decimal
from pathlib import Path

import pandas as pd

from .folder import no_results, read_results
from .rows import COLUMNS
from .rows_csv import header_for

_TYPES = {int: "Int64", bool: "boolean", float: "float64", Decimal: "float64"}


def load_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Load a row per run, with the columns of `runs.csv`, whose types allow for empty cells."""
    results = read_results(Path(folder))
    if results is None:
        raise no_results(Path(folder))
    columns = {}
    for column in header_for(results.rows):
        cells = [row.value(column) for row in results.rows]
        kind = _TYPES.get(COLUMNS.get(column, str))
        if column == "algorithm":  # our own kind of text would tie a pickled frame to this package
            cells = list(map(str, cells))
        if kind == "Int64" and any(cell and cell >= 2**63 for cell in cells):
            kind = "float64"
        if None not in cells:
            kind = {"Int64": "int64", "boolean": "bool"}.get(kind or "", kind)
        if kind == "float64":
            cells = [None if cell is None else float(cell) for cell in cells]
        columns[column] = pd.Series(cells, dtype=kind)
    return pd.DataFrame(columns)
