"""Tables with the same places on both sides, such as the distances between towns."""

import numpy as np

from ..errors import InputError
from ..kernels.arrays import Ints
from ..problem.costs import cost_matrix
from ..problem.edges import EdgeCosts
from .table import CostTable

_PLACES_SAMPLED = 99
_LEAST_ZEROS = 0.75
"""A diagonal with this share of zeros is one of distances, with a stray cell here and there."""


def sign_of_same_places(table: CostTable) -> str | None:
    """Say so if a row is best off where it is, or each pair is given only once."""
    if table.sides[0] == "job" and table.row_names is table.column_names:  # a list of jobs
        return None
    if _has_a_zero_diagonal(table):
        return "a row costs nothing in its own column"
    return _by_name(table)


def _has_a_zero_diagonal(table: CostTable) -> bool:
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


def _by_name(table: CostTable) -> str | None:
    """Look for the signs of the same places by name, since the sides may differ in their order."""
    places = _places(table)
    if places is None or min(table.shape) < 2:
        return None
    names, place_of_column = places
    if not isinstance(table.doubles, EdgeCosts):  # a quick look spares a large matrix the rest
        shared = np.flatnonzero(place_of_column < table.shape[0])[:_PLACES_SAMPLED]
        square = table.doubles[np.ix_(place_of_column[shared], shared)]
        both_ways = (square != np.inf) & (square != np.inf).T & ~np.eye(len(square), dtype=bool)
        if both_ways.any() and (np.diagonal(square) > square.min(axis=1)).any():
            return None
    edges = _edges(table)
    rows, columns = edges.rows, place_of_column[edges.columns]
    is_at_home = rows == columns
    if is_at_home.all():
        return None
    count = int(max(rows.max(), columns.max())) + 1
    # Unless they have the same names, few edges are one-way by chance.
    is_half = (~is_at_home).sum() == count * (count - 1) // 2 > 3
    is_named = names is not None and not all(map(str.isdecimal, names))
    has_the_names = table.row_names and table.column_names and (is_named or count > 3)
    if has_the_names and _is_cheapest_at_home(edges, is_at_home):
        return "each row is cheapest in its own column"
    is_both_ways = _is_listed(columns, rows, rows, columns, count)[~is_at_home]
    if (is_half or is_named) and not is_both_ways.any():
        return "no pair is given both ways"
    return None


def _is_cheapest_at_home(edges: EdgeCosts, is_at_home: np.ndarray) -> bool:
    """Routing services write "1 min" from a place to itself, where a person would write 0."""
    at_home = np.full(edges.shape[0], np.nan)
    at_home[edges.rows[is_at_home]] = edges.costs[is_at_home]
    dearer = edges.costs - at_home[edges.rows]
    return bool(is_at_home.sum() > 1 and (dearer > 0).any() and not (dearer < 0).any())


def between_same_places(table: CostTable) -> CostTable:
    places = _places(table) or _by_position(table)
    if places is None:
        raise InputError("--same-places needs the same names on both sides, or a square table")
    names, place_of_column = places
    count = len(names) if names else len(place_of_column)
    edges = _edges(table)
    rows, columns = edges.rows, place_of_column[edges.columns]
    apart = np.flatnonzero(rows != columns)
    once = np.flatnonzero(~_is_listed(columns, rows, rows, columns, count))
    source = np.append(apart, once)
    rows, columns = np.append(rows[apart], columns[once]), np.append(columns[apart], rows[once])
    order = np.lexsort((columns, rows))
    given = None if edges.given is None else edges.given[source[order]]
    costs = EdgeCosts(
        (count, count), rows[order], columns[order], edges.costs[source[order]], given
    )
    kind = f"{table.kind}, between the same places"
    return table._replace(kind=kind, costs=costs, row_names=names, column_names=names)


def _by_position(table: CostTable) -> tuple[list[str] | None, Ints] | None:
    rows, columns = table.shape
    return (table.row_names or table.column_names, np.arange(rows)) if rows == columns else None


def _places(table: CostTable) -> tuple[list[str] | None, Ints] | None:
    """Return all the places, with the rows first, and which of them each column is."""
    if not (table.row_names and table.column_names):
        return _by_position(table)
    numbers = {name: at for at, name in enumerate(table.row_names)}
    shared = sum(name in numbers for name in table.column_names)
    if 2 * shared < min(table.shape) or len(numbers) < len(table.row_names):
        return None
    columns = [numbers.setdefault(name, len(numbers)) for name in table.column_names]
    return (list(numbers), np.array(columns)) if len(set(columns)) == len(columns) else None


def _edges(table: CostTable) -> EdgeCosts:
    if isinstance(table.costs, EdgeCosts):
        return table.costs.where(table.costs.costs < np.inf)
    matrix, given = cost_matrix(table.costs, lambda row, at: f"row {row + 1}, column {at + 1}")
    rows, columns = present = np.nonzero(matrix < np.inf)
    shape = len(matrix), matrix.shape[1]
    return EdgeCosts(
        shape, rows, columns, matrix[present], None if given is None else given[present]
    )


def _is_listed(rows: Ints, columns: Ints, listed: Ints, listed_columns: Ints, count: int) -> Ints:
    wide = np.int64(count)
    return np.isin(rows * wide + columns, listed * wide + listed_columns)
