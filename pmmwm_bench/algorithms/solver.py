"""`solve`: run an algorithm under the clock, then verify its answer and bound it."""

import math
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter, process_time
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numba.core.event import install_recorder

from ..errors import InputError, InvalidSolutionError
from ..problem.instance import Instance, checked_parts
from ..problem.result import Result
from ..problem.scaling import in_units
from ..problem.verifier import verify
from ..proofs.bounds import relax
from ..stop import Stop
from .outcome import Answer, Outcome
from .registry import Algorithm, find
from .settings import DEFAULT_ALGORITHM, Settings

_bounds: WeakKeyDictionary[Instance, dict[tuple[int, int], int]] = WeakKeyDictionary()
"""By m and capacity. For reporting only. No algorithm reads it."""


def solve(
    instance: Instance,
    algorithm: str | Callable[..., Any] = DEFAULT_ALGORITHM,
    engine: str = "fast",
    ties: str = "canonical",
    time_limit: float | None = None,
    *,
    effort: float = 1.0,
) -> Result:
    """Solve an instance and return the verified result.

    `algorithm` is `mp-balance`, `exact`, `mp-km-m`, `mp-ls`, `mp`, or a function of your own.
    At `time_limit` seconds the best solution so far is returned; the first one is always
    completed. `effort` scales how long `mp-balance` searches when it cannot meet the bound.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve() takes an Instance, not {type(instance).__name__}; use Instance(costs, m=...)"
        )
    checked_parts(instance.n, instance.m, instance.capacity)
    settings = Settings(engine, ties, time_limit, effort)
    chosen = find(algorithm, settings)
    result = _run(instance, chosen, settings, settings.time_limit)
    # A huge cost that means "never" coarsens the rounding of all others. No edge above a known
    # objective is in an optimal solution, so without those edges the rest get their digits back.
    while chosen.built_in and instance.rounded and not result.timed_out:
        costs = instance.costs
        if 1000 * result.objective >= costs.max(initial=0.0, where=costs < np.inf):
            break
        instance = instance.without_costs_above(result.objective)
        left = None if settings.time_limit is None else settings.time_limit - result.seconds
        result = _combined(result, _run(instance, chosen, settings, left))
    return result


def _combined(coarse: Result, finer: Result) -> Result:
    """The better solution, the finer bound, and the time of both runs."""
    best = min(finer, coarse, key=lambda result: result.exact_objective)
    times = {
        name: getattr(coarse, name) + getattr(finer, name)
        for name in ("seconds", "cpu_seconds", "matching_seconds", "partition_seconds")
    }
    return replace(
        finer,
        matching=best.matching,
        partition=best.partition,
        exact_loads=best.exact_loads,
        optimal=finer.optimal or best.exact_objective == finer.exact_lower_bound,
        **times,
    )


def _run(
    instance: Instance, algorithm: Algorithm, settings: Settings, limit: float | None
) -> Result:
    algorithm.warm_up(instance)
    if not algorithm.built_in:
        _ = instance.costs  # built now, outside the clock
    for _attempt in range(2):
        with install_recorder("numba:compiler_lock") as compiling:
            started, cpu_started = perf_counter(), process_time()
            stop = Stop.after(limit, settings.effort)
            outcome = algorithm.run(instance, settings, stop)
            seconds, cpu_seconds = perf_counter() - started, process_time() - cpu_started
        # Cells that were widened midway call for kernels that the warm-up did not foresee.
        if not (algorithm.built_in and compiling.buffer):
            break

    if isinstance(outcome, Answer):
        solution = verify(instance, outcome.matching, outcome.partition)
        outcome = Outcome(solution.matching, solution.partition, solution.largest_weight)
    else:
        solution = verify(instance, outcome.matching, outcome.partition, outcome.objective)
    bound = _bound_of(instance, stop) if outcome.bound is None else outcome.bound
    if bound > solution.largest_weight:
        raise InvalidSolutionError("the lower bound is above a verified solution")
    return Result(
        algorithm=algorithm.name,
        matching=solution.matching,
        partition=solution.partition,
        exact_loads=solution.loads,
        exact_lower_bound=in_units(bound, instance.decimals),
        optimal=bound == solution.largest_weight,
        precision=_precision(instance),
        iterations=outcome.iterations,
        best_iteration=outcome.best_iteration,
        timed_out=outcome.timed_out,
        seconds=seconds,
        cpu_seconds=cpu_seconds,
        first_matching_seconds=outcome.phases.first_matching,
        matching_seconds=outcome.phases.matching,
        partition_seconds=outcome.phases.partition,
    )


def _bound_of(instance: Instance, stop: Stop) -> int:
    known, shape = _bounds.setdefault(instance, {}), (instance.m, instance.capacity)
    if shape in known:
        return known[shape]
    bound = relax(instance, stop).bound
    if not stop.due():  # one that was cut short would weaken later results
        known[shape] = bound
    return bound


def _precision(instance: Instance) -> float:
    """Never 0 for rounded costs, however small they are: 0 would say that nothing was lost."""
    if not instance.rounded:
        return 0.0
    return max(float(in_units(instance.room, instance.decimals)), math.ulp(0.0))
