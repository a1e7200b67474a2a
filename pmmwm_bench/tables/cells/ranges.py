"""Ranges such as B3:F8: cutting one out of a grid, and writing one into a message."""

import re

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from .grid import Grid, column_number, letters

_AREA = re.compile(r"\$?([A-Z]{1,5})\$?([1-9]\d{0,8})(?::\$?([A-Z]{1,5})\$?([1-9]\d{0,8}))?", re.I)


def places_in(grid: Grid, text: str) -> tuple[Ints, Ints]:
    """Return the grid's rows and columns that any of the comma-separated areas touches."""
    rows, columns = np.zeros(len(grid.lines), bool), np.zeros(len(grid.columns), bool)
    for area in str(text).split(","):
        found = _AREA.fullmatch(area.strip())
        if not found:
            raise InputError(f"--range takes two corners, such as B3:F8, not {area!r}")
        left, right = sorted(column_number(name) for name in (found[1], found[3] or found[1]))
        top, bottom = sorted(int(line) for line in (found[2], found[4] or found[2]))
        rows |= (top <= grid.lines) & (grid.lines <= bottom)
        columns |= (left <= grid.columns) & (grid.columns <= right)
    kept = np.flatnonzero(columns)
    rows &= (grid.cells[:, kept] != "").any(axis=1)
    if not rows.any():
        whole = range_of(grid, np.arange(len(rows)), np.arange(len(columns)))
        raise InputError(f"the range {text} is empty; the cells are in {whole}")
    return np.flatnonzero(rows), kept


def range_of(grid: Grid, rows: Ints, columns: Ints) -> str:
    """Write the range that `places_in` turns back into these rows and columns."""
    lines = _runs(grid.lines, rows, grid.hidden_lines)
    across = _runs(grid.columns, columns, grid.hidden_columns)
    if grid.is_turned:
        lines, across = across, lines
    areas = [(run, across[0]) for run in lines] + [(lines[0], run) for run in across[1:]]
    return ",".join(
        f"{letters(left)}{top}:{letters(right)}{bottom}" for (top, bottom), (left, right) in areas
    )


def _runs(numbers: Ints, places: Ints, hidden: frozenset[int]) -> list[tuple[int, int]]:
    """Return the first and last number of each run, which may pass over blank lines only."""
    chosen = numbers[places]
    not_held = sorted(hidden.difference(numbers.tolist())) if hidden else []
    passes_hidden = np.diff(np.searchsorted(not_held, chosen)) > 0
    breaks = np.flatnonzero((np.diff(places) > 1) | passes_hidden) + 1
    return [(int(run[0]), int(run[-1])) for run in np.split(chosen, breaks)]
