"""What an algorithm hands back, before it is verified."""

from dataclasses import dataclass
from typing import Any


@dataclass
class Outcome:
    """A solution and how it was found. `objective` and `bound` are in integer weights.

    None marks what an algorithm does not work out or measure.
    """

    matching: Any
    partition: Any
    objective: int | None = None
    bound: int | None = None
    iterations: int = 1
    best_iteration: int = 1
    first_matching_seconds: float | None = None
    matching_seconds: float = 0.0
    partition_seconds: float = 0.0
    timed_out: bool = False
