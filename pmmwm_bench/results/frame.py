"""A results folder as a DataFrame."""

import os
from pathlib import Path

import pandas as pd

from .folder import no_results, read_results
from .rows import COLUMNS, header_for

_TYPES = {
    **dict.fromkeys(("n", "m", "capacity", "seed", "replicate", "position"), "Int64"),
    **dict.fromkeys(("iterations", "best_iteration", "solver_seed"), "Int64"),
    **dict.fromkeys(("optimal", "timed_out"), "boolean"),
    **dict.fromkeys(("objective", "lower_bound", "precision"), "float64"),
    **{column: "float64" for column in COLUMNS if column.endswith("seconds")},
}


def load_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row per run, with the columns of `runs.csv`. A column with empty cells allows for them."""
    results = read_results(Path(folder))
    if results is None:
        raise no_results(Path(folder))
    columns = {}
    for column in header_for(results.rows):
        cells = [row.value(column) for row in results.rows]
        kind = _TYPES.get(column)
        if kind == "Int64" and any(cell and cell >= 2**63 for cell in cells):
            kind = "float64"
        if None not in cells:
            kind = {"Int64": "int64", "boolean": "bool"}.get(kind or "", kind)
        if kind == "float64":
            cells = [None if cell is None else float(cell) for cell in cells]
        columns[column] = pd.Series(cells, dtype=kind)
    return pd.DataFrame(columns)
