"""`solve`: run an algorithm under the clock, then verify its answer and bound it."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from ..bounds.argument import Argument
from ..bounds.assignment import simple_bound
from ..bounds.certificate import certificate
from ..errors import InputError, InvalidSolutionError, whole_number
from ..problem.instance import Instance
from ..problem.result import Progress, Result
from ..problem.scaling import in_units
from ..problem.verifier import verify
from ..stop import BREAKS, HALT, NEVER, Stop, clock
from .algorithm import Algorithm
from .catalogue import DEFAULT_ALGORITHM, WITH_FIXED_ROWS
from .context import Context
from .external.answer import ExternalAnswer
from .external.trace import Trace
from .names import name_with
from .options import SolveOptions
from .outcome import Outcome
from .parameters import check_keys
from .part_numbers import in_low_parts
from .processor_time import own_cpu_seconds
from .registry import find
from .start import against_start, checked_start

OnProgress = Callable[[Progress], object]

_HUGE = 1000
"""A cost this many times the objective takes three digits from the rounding of all others."""

_bounds: WeakKeyDictionary[Instance, dict[tuple[int, int], Argument]] = WeakKeyDictionary()
"""Each instance's simple bound for each m and capacity. No algorithm reads it."""


def solve(
    instance: Instance,
    algorithm: str | Callable[..., Any] | Algorithm = DEFAULT_ALGORITHM,
    engine: str = "fast",
    ties: str = "canonical",
    time_limit: float | None = None,
    *,
    effort: float = 1.0,
    start: Any = None,
    progress: OnProgress | None = None,
    seed: int = 0,
    gap: float | None = None,
    params: Mapping[str, Any] | None = None,
) -> Result:
    """Solve an instance and return the verified result.

    Args:
        instance: The table, with its m, capacity and fixed rows.
        algorithm: The name of one of ours, such as `mp-balance`, `exact` or `mp-km-m`, or a
            function of your own.
        engine: How the paper's algorithms match: `fast`, or `literal` for its pseudocode.
        ties: Which of several lightest matchings they take: `canonical` or `first-found`.
        time_limit: After so many seconds the best solution so far is returned. The first solution
            is always completed.
        effort: A factor on how long a search goes on while it has a gap.
        start: A matching and a partition, or a `Result`. The result is never worse, and changes
            few rows. A start that no longer fits is repaired; -1 is a column or part that is gone.
        progress: Called with the seconds, the objective and the bound as a search goes on. The
            progress of the paper's algorithms and of your own is passed on once they have ended.
        seed: Of a randomised algorithm's choices. The same seed gives the same answer.
        gap: A search may end once its gap is no more than this, in percent of the objective.
        params: One value for each of some of the algorithm's parameters, by key. The paper's
            algorithms take `patience`, `penalty`, `ties` and `engine`.

    Example:
        >>> result = solve(Instance([[4, 1, 3], [2, 8, 5], [3, 2, 9]], m=2))
        >>> result.objective, result.optimal
        (4.0, True)
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve() takes an Instance, not {type(instance).__name__}; use Instance(costs, m=...)"
        )
    instance.check_room()
    options = SolveOptions(engine, ties, time_limit, effort, gap)
    seed = whole_number("seed", seed, 0)
    chosen, params = _with_parameters(find(algorithm), params, options)
    if instance.fixed is not None and not chosen.honours_fixed_rows:
        raise InputError(
            f"{chosen.name} cannot keep rows in fixed parts; use {', '.join(WITH_FIXED_ROWS)}"
        )
    given = None if start is None else checked_start(instance, start)
    chosen.warm_up(params)
    started = clock()
    context = Context(
        options,
        Stop.after(options.time_limit, options.effort),
        seed=seed,
        gap=(options.gap or 0) / 100,
        params=params,
    )

    def run(table: Instance) -> Result:
        def report(objective: int, bound: int) -> None:
            if progress is not None:
                values = (float(in_units(value, table.decimals)) for value in (objective, bound))
                progress(Progress(clock() - started, *values))

        usable = given is not None and table.storage.of(given.repaired.matching).min() >= 0
        usable_start = given.solution if given and usable else None
        return _run(table, chosen, context._replace(report=report, start=usable_start), progress)

    result = run(instance)
    table = instance
    # A huge cost that means "never" coarsens the rounding of all others. No edge above a known
    # objective is in an optimal solution, so without those edges the rest get their digits back.
    while chosen.built_in and _too_coarse(table, result) and not result.timed_out:
        table = table.without_costs_above(result.exact_objective)
        result = _combined(result, run(table))
    if _too_coarse(table, result):  # meeting such a bound "to within the rounding" says nothing
        result = replace(result, optimal=result.exact_objective == result.exact_lower_bound)
    if given is None:
        return result
    # Other algorithms' results are left as they are, to be compared as such.
    is_for_planning = chosen.built_in and chosen.honours_fixed_rows
    return against_start(instance, table if is_for_planning else None, result, given, context)


def _with_parameters(
    algorithm: Algorithm, params: Mapping[str, Any] | None, options: SolveOptions
) -> tuple[Algorithm, dict[str, Any]]:
    """Return the algorithm under its full name, and the parameters with our defaults filled in."""
    params = {} if params is None else params
    if not isinstance(params, Mapping) or not all(isinstance(key, str) for key in params):
        raise InputError(f"params is a dict such as {{'patience': 5}}, not {params!r}")
    signature = algorithm.signature
    check_keys(params, {algorithm.name: signature})
    non_default = signature.non_default_params(params, options)
    named = algorithm._replace(name=name_with(algorithm.name, non_default))
    return named, signature.defaults(options) | non_default


def _too_coarse(table: Instance, result: Result) -> bool:
    heaviest = in_units(table.max_weight, table.decimals)
    return table.rounded and _HUGE * result.exact_objective < heaviest


def _combined(coarse: Result, finer: Result) -> Result:
    """Return the better solution, the finer bound, and the time of both runs."""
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
    instance: Instance, algorithm: Algorithm, context: Context, progress: OnProgress | None
) -> Result:
    cpu_started = own_cpu_seconds() - BREAKS.cpu_seconds
    started = clock()
    if algorithm.built_in:
        outcome = in_low_parts(algorithm.run, instance, context)
    else:
        outcome = algorithm.run(instance, context)
    seconds = clock() - started
    cpu_seconds = max(own_cpu_seconds() - BREAKS.cpu_seconds - cpu_started, 0.0)

    trace = None
    if isinstance(outcome, ExternalAnswer):
        trace = outcome.trace
        try:
            solution = verify(instance, outcome.matching, outcome.partition)
        except InvalidSolutionError as error:
            raise InvalidSolutionError(f"{error}{outcome.remark}") from error
        # An entrant is timed where it runs, without the messages and files that it takes.
        seconds = outcome.seconds
        cpu_seconds = max(outcome.cpu_seconds, 0.0)
        outcome = Outcome(solution.matching, solution.partition, solution.largest_weight)
    else:
        solution = verify(instance, outcome.matching, outcome.partition, outcome.objective)
    argument = outcome.argument or _bound_of(instance)
    bound = max(outcome.bound, argument.bound)
    if bound > solution.largest_weight:
        raise InvalidSolutionError("the lower bound is above a verified solution")
    result = Result(
        algorithm=algorithm.name,
        matching=solution.matching,
        partition=solution.partition,
        exact_loads=solution.loads,
        exact_lower_bound=in_units(bound, instance.decimals),
        optimal=bound == solution.largest_weight,
        certified=bound == argument.bound,
        # A copy, because the instance's m and capacity may change before this is called.
        certify=partial(certificate, copy.copy(instance), argument),
        precision=_precision(instance),
        iterations=outcome.iterations,
        best_iteration=outcome.best_iteration,
        timed_out=outcome.timed_out,
        interrupted=outcome.timed_out and HALT.is_set(),
        seconds=seconds,
        cpu_seconds=cpu_seconds,
        first_matching_seconds=outcome.phases.first_matching,
        matching_seconds=outcome.phases.matching,
        partition_seconds=outcome.phases.partition,
        notes=outcome.notes,
    )
    if progress is not None:
        for found_at, objective in outcome.falls:
            value = float(in_units(int(objective), instance.decimals))
            progress(Progress(float(found_at), value, result.lower_bound))
    return result if trace is None else _with_trace(result, trace, progress)


def _with_trace(result: Result, trace: Trace, progress: OnProgress | None) -> Result:
    """Pass on an entrant's progress if its verified solution bears it out, or else say why not."""
    fault = trace.fault(result.objective, result.precision)
    if fault:
        return replace(result, notes=(f"its progress is dropped: {fault}",), trace_dropped=True)
    if progress is not None:
        for step in trace.steps(result.objective, result.seconds):
            progress(step)
    return result


def _bound_of(instance: Instance) -> Argument:
    """Return the simple bound. It is outside the clock, so the run's deadline is not its own."""
    known = _bounds.setdefault(instance, {})
    shape = (instance.m, instance.capacity)
    if shape in known:
        return known[shape]
    argument = simple_bound(instance, NEVER)
    if not HALT.is_set():  # one that Ctrl-C cut short would weaken later results
        known[shape] = argument
    return argument


def _precision(instance: Instance) -> float:
    """Return what rounding may have lost.

    For rounded costs it is never 0, however small they are.
    """
    if not instance.rounded:
        return 0.0
    return max(float(in_units(instance.room, instance.decimals)), math.ulp(0.0))
