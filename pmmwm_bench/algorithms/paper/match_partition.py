"""MP_LS, MP_KM-M and MP: setting up the loop of `loop.py`, and calling it until it ends."""

import math
from fractions import Fraction

import numpy as np

from ...errors import InputError
from ...matching.cells import WIDE_LIMIT
from ...matching.km import OUT_OF_RANGE, PAUSED
from ...matching.matcher import Matcher
from ...problem.instance import Instance
from ...problem.solution import Solution
from ...stop import NEVER, OutOfTime, Stop, clock
from ..context import Context
from ..outcome import Outcome, Phases
from .loop import Variant, iterate
from .pausing import CONVERGED, MOST_FALLS, NEEDS_LITERAL, OUT_OF_TIME, RECORD, LoopState


def mp_ls(instance: Instance, context: Context) -> Outcome:
    """Run the paper's baseline, which matches from nothing in every iteration."""
    return match_partition(instance, context, incremental=False, search=True)


def mp_km_m(instance: Instance, context: Context) -> Outcome:
    """Run the paper's new algorithm, which repairs the matching of the iteration before."""
    return match_partition(instance, context, incremental=True, search=True)


def mp(instance: Instance, context: Context) -> Outcome:
    """Run MP_LS without its local search."""
    return match_partition(instance, context, incremental=False, search=False)


def match_partition(
    instance: Instance, context: Context, *, incremental: bool, search: bool
) -> Outcome:
    """Run the loop to its end. `Variant` explains `incremental` and `search`."""
    params = context.params
    penalised_weight = _penalised_weight(instance, params["penalty"])
    weights = instance.weights
    started = clock()
    matcher = Matcher(weights, penalised_weight, params["engine"], params["ties"])
    variant = Variant(
        incremental,
        search,
        matcher.literal,
        matcher.canonical,
        params["patience"],
        penalised_weight,
        instance.parts,
        instance.room,
        instance.max_weight,
    )
    best = Solution(np.empty(instance.n, np.int64), np.empty(instance.n, np.int64))
    records = np.zeros(1, RECORD)
    record = records[0]
    falls = np.empty((MOST_FALLS, 2))
    while True:
        record["matching_seconds"] += clock() - started  # the set-up, or a matching finished here
        record["seconds_left"] = context.stop.seconds_left()
        status = iterate(weights, matcher.engine, variant, best, records, falls)
        if status in (CONVERGED, OUT_OF_TIME):
            break
        started = clock()
        is_first = record["iterations"] == 0
        stop = NEVER if is_first else context.stop
        try:
            _finish_the_matching(matcher, status, record, incremental and not is_first, stop)
        except OutOfTime:
            record["matching_seconds"] += clock() - started
            status = OUT_OF_TIME
            break

    fields = dict(zip(RECORD.names or (), record.item(), strict=True))
    return Outcome(
        *best,
        fields["objective"],
        iterations=fields["iterations"],
        best_iteration=fields["best_iteration"],
        timed_out=status == OUT_OF_TIME,
        phases=Phases(
            fields["first_matching_seconds"],
            fields["matching_seconds"],
            fields["partition_seconds"],
        ),
        falls=falls[: fields["falls"]],
    )


def _penalised_weight(instance: Instance, penalty: float) -> int:
    """Return the penalty times the largest weight, rounded up to a whole weight."""
    factor = penalty if isinstance(penalty, int) else Fraction(str(penalty))
    weight = math.ceil(factor * instance.max_weight)
    # A label is at most the weight of a path through every row.
    if weight * (instance.n + 1) > WIDE_LIMIT:
        most = WIDE_LIMIT // (instance.n + 1) // instance.max_weight
        raise InputError(
            f"with a penalty of {penalty}, KM's labels could outgrow 64 bits on this instance; "
            f"the most that it can take is {most}"
        )
    return weight


def _finish_the_matching(
    matcher: Matcher, status: int, record: LoopState, incremental: bool, stop: Stop
) -> None:
    """Do what the loop left undone when it returned this status."""
    if status == NEEDS_LITERAL and incremental:
        row = int(record["penalised_row"])
        matcher.rematch(row, matcher.graph.column_of[row], stop)
    elif status == NEEDS_LITERAL:
        matcher.match(stop)
    elif status in (PAUSED, OUT_OF_RANGE):
        matcher.finish(status, stop)
