"""`mp-balance`: ever stronger stages, until a solution meets the bound or the effort is spent.

`_order_of` is the one place that says what runs, in which order, and with how much work.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from ... import work
from ...problem.instance import Instance
from ...stop import Meter, Stop, clock
from ...work import SECOND
from ..context import Context
from ..incumbent import Incumbent
from ..outcome import Outcome, Phases
from .stages import FixedRowsStages, Stage, Stages

EXACT_TIME_LIMIT = 60.0
"""`exact` stops after this many seconds, unless it is given another limit."""


@dataclass(frozen=True)
class Schedule:
    """How much work a search may do at effort 1."""

    budget: float = 16 * SECOND
    small_gap: float = 1e-4
    small_gap_budget: float = 3 * SECOND
    """What is left to spend once the gap is below that share of the objective."""
    growth: float = 3.0
    """Each round has this many times the work of the one before."""
    most_scale: float = 81.0
    """Larger rounds would only use up memory; further ones repeat with other random choices."""


_USUAL = Schedule()
_FEW_ROWS_PER_PART = 12
"""With more rows per part, a partition that meets the simple bound nearly always exists."""
_ROWS_PER_PART_FOR_PATIENCE = 6
"""Up to this many rows per part, a matching has too few splits for a long search to pay."""
_FINE_STEPS = 20_000
"""Above this many steps in a load, the annealing must round, and the linear programs are coarse."""
_ROWS_PER_SECOND_OF_ANNEALING = 100
"""On a small table, a longer annealing seldom finds what a short one has missed."""
_MOST_EARLY_FAILURES = 4
"""After so many tabu searches in a row without a gain, the other stages promise more."""

# The budgets were found by trial; `scripts/bench_stages.py` shows what each stage adds.
# These are of the stages that run once.
_SHORT_FIRST_RESPLIT = 0.04 * SECOND
_LONG_FIRST_RESPLIT = 6 * SECOND
_SECOND_RESPLIT = 1.4 * SECOND
_MULTIPLIERS = 3 * SECOND
_JOINING_THE_START = 0.5 * SECOND
_FIRST_TABU_SEARCH = 1 * SECOND
# These are of a round whose scale is 1.
_COLUMN_GENERATION = 0.5 * SECOND
_ANNEALING = 1 * SECOND
_SHORT_RESPLIT = 0.1 * SECOND
_LONG_RESPLIT = 3 * SECOND
_SHORT_TABU_SEARCH = 0.2 * SECOND
_LONG_TABU_SEARCH = 1.5 * SECOND
_EDGE_LP = 0.5 * SECOND
_SETTLING = 1.5 * SECOND

_LEAST_COLUMN_GENERATION = 0.25 * SECOND
"""Even the smallest round gives the column generation this much."""
_LAST_SCALE_FOR_THE_EDGE_LP = 3
"""Larger rounds leave the linear program over edges out."""


def mp_balance(instance: Instance, context: Context, schedule: Schedule = _USUAL) -> Outcome:
    """Run the stages in order, each only if the ones before it have left a gap."""
    started = clock()
    context = context._replace(stop=replace(context.stop, meter=Meter()))
    stages = (Stages if instance.fixed is None else FixedRowsStages)(instance, context)
    best = stages.best
    stop = context.stop
    matching_seconds = clock() - started
    stop.meter.budget = stop.meter.spent + schedule.budget * stop.effort
    best.on_small_gap = schedule.small_gap, schedule.small_gap_budget * stop.effort
    best.note_progress()
    notes: tuple[str, ...] = ()
    try:
        _search(stages, schedule)
    except MemoryError:
        notes = ("the search ran out of memory, so this is the best plan that it had found",)
    if context.start is not None:  # the search may have ended before it joined
        best.offer(*context.start)
    search_seconds = clock() - started - matching_seconds
    outcome = best.outcome(Phases(matching_seconds, matching_seconds, search_seconds))
    return replace(outcome, notes=notes)


def _search(stages: Stages, schedule: Schedule) -> None:
    best = stages.best
    for stage in _order_of(stages, schedule):
        if not best.can_go_on():
            break
        stages.run(stage)
    if best.is_open and best.stage == 1:  # the time or the effort ended before any search
        stages.search_once()


def exact(instance: Instance, context: Context) -> Outcome:
    """Run the same stages with no limit on their work."""
    if context.options.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT, context.stop.effort))
    return mp_balance(instance, context, Schedule(budget=math.inf, small_gap_budget=math.inf))


def _promises_a_split(best: Incumbent, schedule: Schedule) -> bool:
    """Tell whether the best matching is likely to have a split that meets the bound."""
    has_many_splits = best.instance.n > _ROWS_PER_PART_FOR_PATIENCE * best.instance.parts
    return has_many_splits and best.gap < schedule.small_gap * best.objective


def _order_of(stages: Stages, schedule: Schedule) -> Iterator[Stage]:
    instance = stages.best.instance
    few_rows_per_part = instance.n <= _FEW_ROWS_PER_PART * instance.parts

    # Quick solutions from the simple bound's matching. These close most of the paper's grid.
    yield Stage(stages.resplit, _SHORT_FIRST_RESPLIT if few_rows_per_part else _LONG_FIRST_RESPLIT)
    # The later stages move on to heavier matchings, which have no split that meets the bound.
    if few_rows_per_part and _promises_a_split(stages.best, schedule):
        yield Stage(stages.resplit, _SECOND_RESPLIT)
    yield Stage(stages.use_multipliers, _MULTIPLIERS)
    yield Stage(stages.join_the_start, _JOINING_THE_START)

    # A good plan comes before any long stage.
    yield Stage(partial(stages.improve, _MOST_EARLY_FAILURES), _FIRST_TABU_SEARCH)

    # Tabu search gets more work where the annealing is weak. The annealing knows nothing of fixed
    # rows and must round fine weights, but with two rows per part it beats tabu search even so.
    has_fine_weights = stages.best.objective // instance.step > _FINE_STEPS
    has_pairs = instance.n <= 2 * instance.parts
    relies_on_tabu = instance.fixed is not None or (has_fine_weights and not has_pairs)
    for_tabu = _LONG_TABU_SEARCH if relies_on_tabu else _SHORT_TABU_SEARCH

    # The annealing starts from the matchings of the column generation, which need a few passes.
    for_passes = work.PER_WEIGHT_FOR_FIRST_COLUMNS * instance.storage.weight.size
    least_for_columns = max(_LEAST_COLUMN_GENERATION, for_passes)

    # Rounds of ever more work. Short ones come first, so that an early stop has had every stage.
    scale = 1 / schedule.growth**2
    while True:
        # The exact methods gain most from large rounds. So there the column generation, the
        # annealing and the tabu search lag a round behind.
        lagging = scale if scale <= 1 else scale / schedule.growth
        if few_rows_per_part:  # a bound and solutions for tables of any size
            capped = min(lagging, instance.n / _ROWS_PER_SECOND_OF_ANNEALING)
            for_columns = max(_COLUMN_GENERATION * capped, least_for_columns)
            yield Stage(partial(stages.generate_columns, scale < 1), for_columns)
            yield Stage(stages.anneal_histograms, _ANNEALING * capped)
        is_promising = _promises_a_split(stages.best, schedule)
        yield Stage(stages.resplit, (_LONG_RESPLIT if is_promising else _SHORT_RESPLIT) * scale)
        yield Stage(stages.improve, for_tabu * lagging)
        if scale <= _LAST_SCALE_FOR_THE_EDGE_LP and not has_fine_weights:
            yield Stage(stages.solve_the_edge_lp, _EDGE_LP * scale)  # certifies small tables
        yield Stage(partial(stages.settle, scale), _SETTLING * scale)
        scale = min(scale * schedule.growth, schedule.most_scale)
