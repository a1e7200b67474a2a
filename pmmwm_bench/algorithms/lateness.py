"""When a run is late: the one rule for our algorithms, for entrants, and for stored rows.

As in BenchExec, the budget is processor time, so more cores give no more of it. The wall clock is
only the backstop for a run that waits.
"""

from typing import NamedTuple

_GRACE_SHARE = 0.1
_PROCESSOR_GRACE_SECONDS = 0.1
"""A search that uses exactly its limit needs a moment to notice that, and to hand in its answer."""
_WALL_GRACE_SECONDS = 1.0
"""This is longer, because a busy machine keeps even a punctual run waiting."""


class Allowance(NamedTuple):
    """How long a run may take on one clock."""

    seconds: float
    clock: str


def processor_allowance(limit: float) -> Allowance:
    seconds = limit * (1 + _GRACE_SHARE) + _PROCESSOR_GRACE_SECONDS
    return Allowance(round(seconds, 7), "processor time")


def wall_allowance(limit: float) -> Allowance:
    seconds = limit * (1 + _GRACE_SHARE) + _WALL_GRACE_SECONDS
    return Allowance(round(seconds, 7), "wall time")


def passed_allowance(limit: float, seconds: float, cpu_seconds: float) -> Allowance | None:
    """Return the allowance that a run with these times has passed, or None if it is on time."""
    if max(seconds, cpu_seconds) <= limit:  # most runs, and a report asks for each
        return None
    if cpu_seconds > processor_allowance(limit).seconds:
        return processor_allowance(limit)
    if seconds > wall_allowance(limit).seconds:
        return wall_allowance(limit)
    return None
