"""Check a solution against the problem's definition. Shares no code with the solvers."""

from decimal import Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidSolutionError
from .instance import Instance
from .scaling import EXACT, in_units


class VerifiedSolution(NamedTuple):
    matching: NDArray[np.int64]
    partition: NDArray[np.int64]
    largest_weight: int
    """The objective in the instance's integer weights."""
    loads: tuple[Decimal, ...]
    """Each part's load in the costs as given, up to the last part that is used or could be."""


def verify(
    instance: Instance, matching: Any, partition: Any, claimed: int | None = None
) -> VerifiedSolution:
    """Recompute the objective, or raise InvalidSolutionError. Its messages count from 0."""
    columns = _indices("matching", matching, instance.n, instance.columns)
    parts = _indices("partition", partition, instance.n, instance.m)
    uses = np.bincount(columns)
    if uses.max() > 1:
        raise InvalidSolutionError(f"column {uses.argmax()} is matched to {uses.max()} rows")
    sizes = np.bincount(parts, minlength=instance.parts)
    if int(sizes.max()) > instance.capacity:
        raise InvalidSolutionError(
            f"part {sizes.argmax()} has {sizes.max()} rows; the capacity is {instance.capacity}"
        )
    weights = instance.storage.of(columns)
    if weights.min() < 0:
        row = weights.argmin()
        raise InvalidSolutionError(f"there is no edge from row {row} to column {columns[row]}")
    fixed = instance.given_parts
    misplaced = np.flatnonzero((fixed >= 0) & (fixed != parts))
    if len(misplaced):
        row = misplaced[0]
        raise InvalidSolutionError(f"row {row} is fixed to part {fixed[row]}, not {parts[row]}")

    totals = np.zeros(len(sizes), np.int64)
    np.add.at(totals, parts, weights)
    if claimed is not None and claimed != totals.max():
        raise InvalidSolutionError(f"the largest load is {totals.max()}, not {claimed} as claimed")
    if instance.rounded:
        loads = [Decimal(0)] * len(sizes)
        with localcontext(EXACT):
            for part, cost in zip(parts.tolist(), instance.exact_costs(columns), strict=True):
                loads[part] += cost
    else:
        loads = [in_units(total, instance.decimals) for total in totals.tolist()]
    return VerifiedSolution(columns, parts, int(totals.max()), tuple(loads))


def _indices(what: str, values: Any, rows: int, choices: int) -> NDArray[np.int64]:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty(0)
    if array.shape != (rows,) or array.dtype.kind not in "iu":
        raise InvalidSolutionError(f"the {what} must be {rows} integers, one for each row")
    for row in (array.argmin(), array.argmax()):
        if not 0 <= int(array[row]) < choices:
            counts_from_one = array.min() > 0 and array.max() == choices
            cause = "; it seems to count from 1, and must count from 0" if counts_from_one else ""
            raise InvalidSolutionError(
                f"the {what} gives row {row} the value {array[row]}, outside 0…{choices - 1}{cause}"
            )
    return array.astype(np.int64)
