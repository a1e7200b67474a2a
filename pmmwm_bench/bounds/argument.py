"""A lower bound with the short argument that shows it."""

from typing import NamedTuple

from ..kernels.arrays import Ints
from ..matching.lightest import Lightest
from .dual_feasible import DualFeasibleFunction


class Argument(NamedTuple):
    """Why no solution is below `bound`.

    Every kind but "counting" shows that the target one `Instance.step` below it cannot be met.
    """

    bound: int
    kind: str
    """counting, labels, steps or multipliers; `docs/certificates.md` explains each."""
    cutoff: int = 0
    """No such solution has a heavier edge."""
    lightest: Lightest | None = None
    """The lightest matching up to the cutoff, or None if some row cannot be matched there."""
    function: DualFeasibleFunction | None = None
    multipliers: Ints | None = None
    unit: int = 1
    """What weights are divided by before they are multiplied."""
    pair: tuple[int, int] | None = None
    """The two weights of an argument by pairing, which then needs none of the fields above."""
