"""One table solved for several m."""

from collections.abc import Sequence
from typing import NamedTuple

from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import EXACT
from .sentences import verdict


class Alternative(NamedTuple):
    m: int
    objective: str
    bound: str
    status: str
    gain: str
    """How much lower the objective is than on the line before."""
    width: float
    """The objective, in percent of the largest."""


def alternatives(
    instance: Instance, results: Sequence[tuple[int, Result]], without_room: Sequence[int]
) -> list[Alternative]:
    terms = instance.terms
    found = [
        Alternative(m, "–", "–", "too few parts for this capacity", "", 0) for m in without_room
    ]
    largest = max(result.exact_objective for _, result in results)
    before = None
    for m, result in results:
        now = result.exact_objective
        gain = ""
        if before is not None:
            saved = EXACT.subtract(before, now)
            gain = f"{terms.amount(saved)} ({100 * saved / before:.1f}%)" if saved > 0 else "none"
        bound = terms.amount(result.exact_lower_bound)
        width = round(float(100 * now / (largest or 1)), 2)
        found.append(
            Alternative(m, terms.amount(now), bound, verdict(instance, result), gain, width)
        )
        before = now
    return found
