"""The clocks of the paper's loop, and how it hands control back to Python.

Python sees Ctrl-C only between calls of a kernel, so the loop returns now and then. It also returns
when a matching has to be finished outside it. All that it needs to go on is in its record.
"""

from typing import Any

import numpy as np

from ...kernels.clock import now
from ...kernels.jit import inlined
from ...matching.engine import Engine
from ...matching.km import DONE
from ...matching.matcher import match_step

_SECONDS_BEFORE_A_PAUSE = 0.1
MOST_FALLS = 32
"""The room for better objectives. It is fixed, so that noting one allocates nothing."""

# Why the loop returns, besides the statuses of an unfinished matching in `km.py`.
CONVERGED = -1
OUT_OF_TIME = -2
BREATHING = -3
NEEDS_LITERAL = -4

LoopState = Any
"""One item of the type RECORD."""
RECORD = np.dtype(
    [
        ("iterations", np.int64),
        ("best_iteration", np.int64),
        ("objective", np.int64),
        ("falls", np.int64),  # how many better solutions are noted
        ("penalised_row", np.int64),
        ("first_matching_seconds", np.float64),
        ("matching_seconds", np.float64),
        ("partition_seconds", np.float64),
        ("seconds_left", np.float64),  # when the loop was last called
        ("called_at", np.float64),
        ("last_reading", np.float64),
        ("matched", np.bool_),  # whether step 1 is done, or has been left to the caller
    ],
    align=True,
)


@inlined
def start_the_clock(record: LoopState) -> None:
    record["called_at"] = now()
    record["last_reading"] = record["called_at"]


@inlined
def _lap(record: LoopState) -> float:
    """Return the seconds since the clock was last read."""
    before = record["last_reading"]
    record["last_reading"] = now()
    return record["last_reading"] - before


@inlined
def match_or_pause(
    engine: Engine, record: LoopState, incremental: bool, literal: bool, canonical: bool
) -> int:
    """Make this iteration's matching, if it is not made yet. Unless DONE, the loop must return."""
    status = DONE
    if not record["matched"]:
        record["matched"] = True
        if literal:
            status = NEEDS_LITERAL
        else:
            status = match_step(engine, record["penalised_row"], incremental, canonical)
    record["matching_seconds"] += _lap(record)
    if record["iterations"] == 0:
        record["first_matching_seconds"] = record["matching_seconds"]
    if status == DONE and record["last_reading"] - record["called_at"] > _SECONDS_BEFORE_A_PAUSE:
        status = BREATHING
    return status


@inlined
def time_is_up(record: LoopState) -> bool:
    """Charge the time since the matching to the partition, and compare with the deadline."""
    record["partition_seconds"] += _lap(record)
    return record["last_reading"] - record["called_at"] >= record["seconds_left"]


@inlined
def note_a_fall(record: LoopState, falls: np.ndarray) -> None:
    """Note the objective and the last reading of the clock. A full array has its end replaced."""
    at = min(record["falls"], len(falls) - 1)
    falls[at, 0] = record["matching_seconds"] + record["partition_seconds"]
    falls[at, 1] = record["objective"]
    record["falls"] = at + 1
