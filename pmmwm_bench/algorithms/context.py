"""What an algorithm is given besides the instance."""

from collections.abc import Callable
from typing import NamedTuple

from ..proofs.question import Plan
from ..stop import NEVER, Stop
from .settings import Settings


class Context(NamedTuple):
    settings: Settings = Settings()
    stop: Stop = NEVER
    report: Callable[[int, int], None] = lambda objective, bound: None
    """To be told the objective and the bound, in weights, as the search goes on."""
    start: Plan | None = None
    """A verified solution to start from."""
