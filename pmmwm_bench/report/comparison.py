"""One table solved for several m, or against a starting plan."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ..errors import counted
from ..problem.result import Result
from ..problem.scaling import EXACT, plain


class Step(NamedTuple):
    m: int
    objective: str
    bound: str
    status: str
    gain: str
    """Over the line before."""
    width: float
    """The objective, in percent of the largest."""


def gain(before: Decimal, after: Decimal) -> str:
    saved = EXACT.subtract(before, after)
    return f"{plain(saved)} ({100 * saved / before:.1f}%)" if before else "0"


def steps(results: Sequence[tuple[int, Result]]) -> list[Step]:
    objectives = [result.exact_objective for _, result in results]
    return [
        Step(
            m,
            plain(result.exact_objective),
            plain(result.exact_lower_bound),
            result.verdict,
            gain(objectives[at - 1], objectives[at]) if at else "",
            round(float(100 * objectives[at] / (max(objectives) or 1)), 2),
        )
        for at, (m, result) in enumerate(results)
    ]


def against_the_start(result: Result) -> str | None:
    if result.start is None:
        return None
    before = max(result.start.exact_loads)
    if before == result.exact_objective:
        return f"nothing gained on {plain(before)}, so the plan is unchanged: 0 rows changed"
    changed = counted(result.start.changed_rows, "row")
    return f"gained {gain(before, result.exact_objective)} on {plain(before)}; {changed} changed"
