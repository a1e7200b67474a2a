"""A remark on searches that left most of the time limit unused."""

import math
from statistics import median

from ...algorithms.catalogue import OURS
from ...algorithms.names import AlgorithmName
from ...results.rows import Row, solved
from ..basis import Basis
from ..comparison import Comparison

_LONG_BEFORE = 0.5
"""A search that ends before this share of the limit could have had twice the effort."""


def on_unused_time(basis: Basis, comparison: Comparison) -> list[str]:
    """Judge each algorithm by its median run. Only generated instances have the folder's effort."""
    limit = basis.options.get("time_limit")
    if not isinstance(limit, int | float):
        return []
    remarks = []
    for name in comparison.contestants:
        record = OURS.get(name.label)
        if record and record.ends_with_its_effort:
            rows = [row for row in comparison.rows_of(name) if row.set]
            remarks += _unused(name, rows, limit, basis.options.get("effort") or 1)
    return remarks


def _unused(name: AlgorithmName, rows: list[Row], limit: float, effort: float) -> list[str]:
    # A search that has proven its optimum had no use for more time.
    searches = [row for row in solved(rows) if not row.optimal]
    early = [
        row.seconds for row in searches if row.seconds < _LONG_BEFORE * limit and not row.timed_out
    ]
    if 2 * len(early) <= len(searches):
        return []
    return [
        f"{name} usually spent its effort after {median(early):.2g} s of the {limit:g} s allowed. "
        f"With --effort {_rounded_up(effort * limit / min(early)):g}, in a new results folder, it "
        "would use them."
    ]


def _rounded_up(number: float) -> float:
    """Round up to one significant digit."""
    unit = 10.0 ** math.floor(math.log10(number))
    return math.ceil(number / unit) * unit
