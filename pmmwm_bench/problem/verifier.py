"""Check a solution against the problem's definition. Shares no code with the solvers."""

from collections import Counter
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidSolutionError
from .instance import Instance
from .scaling import EXACT


class Verified(NamedTuple):
    matching: NDArray[np.int64]
    partition: NDArray[np.int64]
    largest_weight: int
    """The objective in the instance's integer weights."""
    loads: tuple[Decimal, ...]
    """From the costs as given: one per part, up to the last part that is used or could be."""


def verify(
    instance: Instance, matching: Any, partition: Any, claimed: int | None = None
) -> Verified:
    """Recompute the objective, or raise InvalidSolutionError. Its messages count from 0."""
    columns = _indices("matching", matching, instance.n, instance.columns)
    parts = _indices("partition", partition, instance.n, instance.m)
    column, uses = Counter(columns).most_common(1)[0]
    if uses > 1:
        raise InvalidSolutionError(f"column {column} is matched to {uses} rows")
    part, rows = Counter(parts).most_common(1)[0]
    if rows > instance.capacity:
        raise InvalidSolutionError(
            f"part {part} has {rows} rows; the capacity is {instance.capacity}"
        )
    weights = instance.weights[np.arange(instance.n), columns].tolist()
    if min(weights) < 0:
        row = weights.index(min(weights))
        raise InvalidSolutionError(f"there is no edge from row {row} to column {columns[row]}")

    count = max(instance.parts, max(parts) + 1)
    weight_of, load_of = [0] * count, [Decimal(0)] * count
    with localcontext(EXACT):
        for part, weight, cost in zip(parts, weights, instance.exact_costs(columns), strict=True):
            weight_of[part] += weight
            load_of[part] += cost
    if claimed is not None and claimed != max(weight_of):
        raise InvalidSolutionError(
            f"the largest load is {max(weight_of)}, not {claimed} as claimed"
        )
    return Verified(np.array(columns), np.array(parts), max(weight_of), tuple(load_of))


def _indices(what: str, values: Any, rows: int, choices: int) -> list[int]:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty(0)
    if array.shape != (rows,) or array.dtype.kind not in "iu":
        raise InvalidSolutionError(f"the {what} must be {rows} integers, one for each row")
    indices = array.tolist()
    for row, index in enumerate(indices):
        if not 0 <= index < choices:
            raise InvalidSolutionError(
                f"the {what} gives row {row} {index}, outside 0…{choices - 1}"
            )
    return indices
