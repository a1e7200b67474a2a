"""What an algorithm is given besides the instance."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..problem.solution import Solution
from ..stop import NEVER, Stop
from .options import SolveOptions


class Context(NamedTuple):
    options: SolveOptions = SolveOptions()
    stop: Stop = NEVER
    report: Callable[[int, int], None] = lambda objective, bound: None
    """The search calls this with its objective and its bound, in weights, as it goes on."""
    start: Solution | None = None
    """A verified solution to start from."""
    seed: int = 0
    """Every random choice follows from this seed."""
    gap: float = 0.0
    """A search may end once its gap is no more than this share of its objective."""
    params: Mapping[str, Any] = {}
    """The algorithm's parameters, by key. One of ours gets a value for each that it declares."""
