"""What an algorithm hands back, before it is verified."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..bounds.argument import Argument
from ..kernels.arrays import Ints


@dataclass
class Phases:
    """Where an algorithm's time went, in seconds; zeros if it does not measure that."""

    first_matching: float = 0.0
    matching: float = 0.0
    partition: float = 0.0


@dataclass
class Outcome:
    """A solution and how it was found. `objective` and `bound` are in integer weights."""

    matching: Ints
    partition: Ints
    objective: int
    bound: int = 0
    argument: Argument | None = None
    """The best bound that has a certificate. None leaves it to be found after the clock stops."""
    iterations: int = 1
    best_iteration: int = 1
    timed_out: bool = False
    phases: Phases = field(default_factory=Phases)
    notes: tuple[str, ...] = ()
    falls: Iterable[Sequence[float]] = ()
    """The seconds and the objective of each better solution, if it reported none as it ran."""
