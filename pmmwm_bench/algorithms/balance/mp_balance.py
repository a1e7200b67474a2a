"""`mp-balance`: ever stronger stages, until a solution meets the bound or the effort is spent.

`_order_of` is the one place that says what runs, in which order, and with how much work.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ...problem.instance import Instance
from ...stop import SECOND, Meter, Stop, clock
from ..context import Context
from ..incumbent import Incumbent
from ..outcome import Outcome, Phases
from .stages import FixedRowsStages, Stages

EXACT_TIME_LIMIT = 60.0
"""For `exact`, unless another is given."""


@dataclass(frozen=True)
class Schedule:
    """At effort 1. The benchmark switches stages off, to show what each adds."""

    budget: float = 11 * SECOND
    small_gap: float = 1e-4
    small_gap_budget: float = 3 * SECOND
    """What is left to spend once the gap is below that share of the objective."""
    growth: float = 3.0
    """Each round has this many times the work of the one before."""
    most_scale: float = 81.0
    """Larger rounds would only use up memory; further ones repeat with other random choices."""
    decomposition: bool = True
    edge_lp: bool = True
    settling: bool = True


_USUAL = Schedule()
_FEW_ROWS_A_PART = 12
"""With more, a partition that meets the simple bound nearly always exists."""
_ROWS_A_PART_FOR_PATIENCE = 6
"""With no more, a matching has too few splits for a long search among them to pay."""
_CELLS_FOR_AN_EARLY_LOOP = 100_000


class Stage(NamedTuple):
    run: Callable[[], object]
    work: float = math.inf


def mp_balance(instance: Instance, context: Context, schedule: Schedule = _USUAL) -> Outcome:
    """Each stage runs only if the ones before it have left a gap."""
    started = clock()
    context = context._replace(stop=replace(context.stop, meter=Meter()))
    stages = (Stages if instance.fixed is None else FixedRowsStages)(instance, context)
    best = stages.best
    stop = context.stop
    stages.phases = Phases(clock() - started, clock() - started)
    stop.meter.budget = stop.meter.spent + schedule.budget * stop.effort
    best.on_small_gap = schedule.small_gap, schedule.small_gap_budget * stop.effort
    for stage in _order_of(stages, schedule):
        if not best.going():
            break
        with stop.at_most(stage.work):
            stages.run(stage.run)
    stages.try_the_papers_loop()
    if context.start is not None:  # the search may have ended before it joined
        best.offer(*context.start)
    stages.phases.partition = clock() - started - stages.phases.matching
    return best.outcome(stages.phases)


def exact(instance: Instance, context: Context) -> Outcome:
    """`exact`: the same stages with no limit on their work."""
    if context.settings.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT, context.stop.effort))
    return mp_balance(instance, context, Schedule(budget=math.inf, small_gap_budget=math.inf))


def _promises_a_split(best: Incumbent, schedule: Schedule) -> bool:
    """Whether the best matching is likely to have a split that meets the bound."""
    has_many_splits = best.instance.n > _ROWS_A_PART_FOR_PATIENCE * best.instance.parts
    return has_many_splits and best.gap < schedule.small_gap * best.objective


def _order_of(stages: Stages, schedule: Schedule) -> Iterator[Stage]:
    instance = stages.best.instance
    few_rows_a_part = instance.n <= _FEW_ROWS_A_PART * instance.parts
    decompose = schedule.decomposition and few_rows_a_part

    # Quick solutions from the simple bound's matching. These close most of the paper's grid.
    yield Stage(stages.resplit, 0.03 * SECOND if few_rows_a_part else 3 * SECOND)
    # The later stages move on to heavier matchings, which have no split that meets the bound.
    if few_rows_a_part and _promises_a_split(stages.best, schedule):
        yield Stage(stages.resplit, 0.6 * SECOND)
    yield Stage(stages.use_multipliers, 3 * SECOND)
    yield Stage(stages.join_the_start, 0.5 * SECOND)
    if instance.n * instance.columns <= _CELLS_FOR_AN_EARLY_LOOP:
        yield Stage(stages.try_the_papers_loop)

    # Rounds of ever more work. Short ones come first, so that an early stop has had every stage.
    scale = 1 / schedule.growth**2
    while True:
        if decompose:  # a bound and solutions for tables of any size
            yield Stage(
                stages.generate_columns,
                max(0.5 * SECOND * scale, 50 * instance.storage.weight.size),
            )
            yield Stage(stages.anneal_histograms, 0.5 * SECOND * scale)
        yield Stage(stages.resplit, 0.1 * SECOND * scale)
        yield Stage(stages.anneal, 0.1 * SECOND * scale)
        if schedule.edge_lp and scale <= 3:  # proofs for small tables
            yield Stage(stages.solve_the_edge_lp, 0.5 * SECOND * scale)
        if schedule.edge_lp and schedule.settling:
            yield Stage(partial(stages.settle, scale), 1.5 * SECOND * scale)
        if scale >= 1:
            yield Stage(stages.try_the_papers_loop)
        scale = min(scale * schedule.growth, schedule.most_scale)
