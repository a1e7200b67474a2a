"""From costs in any form to the stored weights of an instance."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from .costs import LongCosts, Names, check_names, check_size, cost_matrix, label
from .edges import EdgeCosts
from .scaling import NO_EDGE, Costs, Given, Scaled, narrowest, to_weights
from .storage import Dense, Sparse, Storage

_LEAST_CELLS_FOR_A_KERNEL = 10_000
"""Cells. A smaller table is scaled in well under a millisecond, with nothing to compile."""


class Weighed(NamedTuple):
    storage: Storage
    decimals: int
    doubles: Costs | None = None
    """The costs, laid out like the weights. They are kept only if the weights are rounded."""
    given: Given = None


def weigh(costs: Any, row_names: Names, column_names: Names) -> Weighed:
    if hasattr(costs, "tocsr"):
        costs = EdgeCosts.from_scipy(costs)
    if isinstance(costs, EdgeCosts):
        return _weigh_edges(costs, row_names, column_names)
    if _is_large_plain_matrix(costs):
        check_size(*costs.shape)

    def place(row: int, column: int) -> str:
        return f"row {label(row_names, row)}, column {label(column_names, column)}"

    scaled, doubles, given = _scaled(costs, None, place)
    check_names(scaled.weights.shape, row_names, column_names)
    return Weighed(Dense(scaled.weights), scaled.decimals, doubles, given)


def _is_large_plain_matrix(costs: Any) -> bool:
    plain = type(costs) is np.ndarray and costs.dtype in (np.float64, np.int64, np.int32)
    return plain and costs.ndim == 2 and costs.size >= _LEAST_CELLS_FOR_A_KERNEL


def _scaled(
    costs: Any, rows: int | None, place: Callable[[int, int], str]
) -> tuple[Scaled, Costs | None, Given]:
    if _is_large_plain_matrix(costs):
        from .quick_scaling import scale_quickly

        if scaled := scale_quickly(costs, rows or len(costs)):
            return scaled, None, None
    matrix, given = cost_matrix(costs, place)
    scaled = to_weights(matrix, given, rows or len(matrix))
    scaled = scaled._replace(weights=narrowest(scaled.weights))
    return (scaled, matrix, given) if scaled.rounded else (scaled, None, None)


def _weigh_edges(edges: EdgeCosts, row_names: Names, column_names: Names) -> Weighed:
    """Scale the edges as one long row."""
    if 0 in edges.shape:
        raise InputError("the table is empty")
    check_names(edges.shape, row_names, column_names)

    def place(_: int, at: int) -> str:
        row, column = int(edges.rows[at]), int(edges.columns[at])
        return f"row {label(row_names, row)}, column {label(column_names, column)}"

    line: Any = edges.costs[None] if len(edges.costs) else np.full((1, 1), np.inf)
    if edges.given is not None:
        line = LongCosts(line, edges.given[None])
    scaled, doubles, given = _scaled(line, edges.shape[0], place)
    weights = scaled.weights[0, : len(edges.costs)]
    edges = replace(
        edges,
        costs=weights if doubles is None else doubles[0],
        given=None if given is None else given[0],
    )
    if len(weights) and weights.min() == NO_EDGE:
        edges = edges.where(weights != NO_EDGE)
        weights = weights[weights != NO_EDGE]

    if not edges.suits_a_matrix:
        first = np.searchsorted(edges.rows, np.arange(edges.shape[0] + 1, dtype=edges.rows.dtype))
        storage = Sparse(edges.shape, first, edges.columns.astype(np.int32), weights)
        return Weighed(
            storage, scaled.decimals, None if doubles is None else edges.costs, edges.given
        )

    def spread(values: np.ndarray, elsewhere: object) -> np.ndarray:
        matrix = np.full(edges.shape, elsewhere, values.dtype)
        matrix[edges.rows, edges.columns] = values
        return matrix

    check_size(*edges.shape)
    return Weighed(
        Dense(spread(weights, NO_EDGE)),
        scaled.decimals,
        None if doubles is None else spread(edges.costs, np.inf),
        None if edges.given is None else spread(edges.given, 0),
    )
