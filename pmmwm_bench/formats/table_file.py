"""A table as it was read, and its fixed rows, as CSV for people and for the certificate checker."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..problem.instance import Instance
from ..problem.scaling import plain
from ..problem.storage import Sparse
from .escaping import csv_bytes, csv_text, spreadsheet_bytes
from .names import distinct

CORNER = "row \\ column"
"""Says that the first line and the first column are names, even if they are numbers."""


def table_csv(instance: Instance) -> bytes:
    """Write a matrix with empty cells for no edge, or an edge list if the table is one."""
    instance = instance.whole or instance
    rows = _names(instance.row_names, instance.n)
    columns = _names(instance.column_names, instance.columns)
    costs = _cost_texts(instance)
    if instance.is_job_list:
        durations = costs if costs.ndim == 1 else costs.diagonal()
        return csv_bytes([("row", "column", "cost"), *zip(rows, columns, durations, strict=True)])
    if isinstance(instance.storage, Sparse):
        return csv_bytes(_edge_lines(instance.storage, rows, columns, costs))
    # Costs need no quoting, so only the names go through the CSV writer.
    lines = [
        f"{csv_text([[name, 0]])[:-1].rpartition(',')[0]},{','.join(cells)}\n"
        for name, cells in zip(rows, costs.tolist(), strict=True)
    ]
    return spreadsheet_bytes("".join([csv_text([[CORNER, *columns]]), *lines]))


def fixed_csv(instance: Instance) -> bytes:
    rows = _names(instance.row_names, instance.n)
    columns = _names(instance.column_names, instance.columns)
    free = np.full(instance.n, -1)
    fixed = (free if side is None else side for side in (instance.fixed_columns, instance.fixed))
    lines = [
        (
            name,
            columns[column] if column >= 0 else "",
            instance.part_name(part) if part >= 0 else "",
        )
        for name, column, part in zip(rows, *(side.tolist() for side in fixed), strict=True)
        if max(column, part) >= 0
    ]
    return csv_bytes([("row", "column", "part"), *lines])


def _names(names: Sequence[str] | None, count: int) -> Sequence[str]:
    return distinct(names) or [str(number) for number in range(1, count + 1)]


def _cost_texts(instance: Instance) -> np.ndarray:
    """Return the costs with all their digits, laid out like the stored weights."""
    weight = instance.storage.weight
    present = np.flatnonzero(weight >= 0)
    texts = np.full(weight.shape, "", object)
    # Equal costs are written only once, where the weights or the doubles can tell them.
    source = weight if instance.doubles is None else instance.doubles
    kinds = source.flat[present] if instance.given is None else present
    _, first, which = np.unique(kinds, return_index=True, return_inverse=True)
    written = np.array(list(map(plain, instance.exact_costs_at(present[first]))), object)
    texts.flat[present] = written[which]
    return texts


def _edge_lines(
    storage: Sparse, rows: Sequence[str], columns: Sequence[str], costs: np.ndarray
) -> Iterator[tuple[str, str, str]]:
    """Yield the heading and the edges.

    A reader numbers columns as they first appear. If need be, the first row lists them all.
    """
    yield "row", "column", "cost"
    present, first_places = np.unique(storage.column, return_index=True)
    in_order = len(present) == len(columns) and bool((np.diff(first_places) > 0).all())
    start = 0 if in_order else int(storage.first[1])
    if not in_order:
        first_row = dict(zip(storage.column[:start].tolist(), costs[:start], strict=True))
        yield from ((rows[0], name, first_row.get(at, "")) for at, name in enumerate(columns))
    edges = storage.row[start:].tolist(), storage.column[start:].tolist(), costs[start:]
    yield from (
        (rows[row], columns[column], cost) for row, column, cost in zip(*edges, strict=True)
    )
