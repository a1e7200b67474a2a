"""A last look at the finished table, which knows nothing of the rules that read it."""

import numpy as np

from ..problem.edges import EdgeCosts
from .cells.numbers import quantity
from .table import CostTable

_MOST_UNUSED = 0.5
"""Totals and notes are a small share of a file's numbers, so more than this is a misreading."""
_LEAST_ZEROS = 0.75
"""A diagonal with this share of zeros is one of distances, with a stray cell here and there."""


def odd_shape(table: CostTable, numbers_in_the_file: int, parts: int) -> str | None:
    """Say what is odd about the table's size, if anything is."""
    rows = table.shape[0]
    if rows == 1:
        return "the table has a single row"
    if rows < parts:
        return f"the table has {rows} rows, which is fewer than the {parts} parts"
    costs = table.doubles
    edges = int(np.sum((costs.costs if isinstance(costs, EdgeCosts) else costs) < np.inf))
    used = edges
    for names in (table.row_names, table.column_names):
        if names and quantity(names[-1]):  # a list repeats its names on every line
            used += edges if isinstance(costs, EdgeCosts) else len(names)
    if used < (1 - _MOST_UNUSED) * numbers_in_the_file:
        return f"only {edges:,} of the file's {numbers_in_the_file:,} numbers were read as costs"
    return None


def has_a_zero_diagonal(table: CostTable) -> bool:
    """Tell whether a square table is nearly all zero on its diagonal, and mostly not elsewhere."""
    rows, columns = table.shape
    costs = table.doubles
    if isinstance(costs, EdgeCosts):
        diagonal = costs.costs[costs.rows == costs.columns]
        costs = costs.costs
    else:
        diagonal = np.diagonal(costs)
    zeros = np.count_nonzero(diagonal == 0)
    if rows != columns or zeros < max(_LEAST_ZEROS * rows, 2):
        return False
    return 2 * (np.count_nonzero(costs == 0) - zeros) < costs.size - len(diagonal)
