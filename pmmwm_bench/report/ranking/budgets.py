"""Remarks on algorithms that took more of the time limit than the others, or far less."""

import math
from statistics import median, median_low
from typing import NamedTuple

from ...algorithms.catalogue import OURS
from ...algorithms.names import split_name
from ...errors import listing
from ...results.rows import Row, solved
from ..basis import Basis
from ..comparison import Comparison, charged_seconds

_CLEARLY_PAST = 1.2
"""Such a multiple of the limit is an advantage, even where the grace keeps it from being late."""
_SECONDS_TO_RETURN = 0.01
"""Even a search that watches the clock takes a moment to end, and a program one to start."""
_LONG_BEFORE = 0.5
"""A search that ends before this share of the limit could have had twice the effort."""


class Budgets(NamedTuple):
    overruns: list[str]
    unused: list[str]


def remarks_on_budgets(basis: Basis, comparison: Comparison) -> Budgets:
    """Judge each algorithm by its median run. Only generated instances have the folder's limit."""
    limit = basis.options.get("time_limit")
    if not isinstance(limit, int | float):
        return Budgets([], [])
    past = []
    unused = []
    for name in comparison.contestants:
        rows = [row for row in comparison.rows_of(name) if row.set]
        times = [time for time in map(charged_seconds, rows) if time is not None]
        if times and median_low(times) > _CLEARLY_PAST * limit + _SECONDS_TO_RETURN:
            past.append(f"{name} took {median_low(times):.2g} s")
        record = OURS.get(split_name(name).label)
        if record and record.ends_with_its_effort:
            unused += _unused(name, rows, limit, basis.options.get("effort") or 1)
    overrun = (
        f"Some usually ran past the time limit of {limit:g} s: in the median, {listing(past)}."
    )
    return Budgets([overrun] if past else [], unused)


def _unused(name: str, rows: list[Row], limit: float, effort: float) -> list[str]:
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
