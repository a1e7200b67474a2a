"""`mp-balance`: ever stronger stages, until a solution meets the bound or the effort is spent.

`_stages` is the one place that says what runs, in which order, and with how much work.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from ..problem.instance import Instance
from ..problem.storage import Dense
from ..proofs.highs import HighsUnavailableError
from ..stop import SECOND, Meter, Stop, clock
from .balancing import Balancer
from .context import Context
from .first_solution import first_solution
from .fixed_rows import use_multipliers
from .outcome import Outcome, Phases

if TYPE_CHECKING:  # most of the paper's instances never get as far as these
    from .closing import Closer
    from .decomposition import Decomposition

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
_CELLS_FOR_AN_EARLY_LOOP = 100_000
_WORK_A_CELL_OF_THE_LOOP = 300


class Stage(NamedTuple):
    run: Callable[[], object]
    work: float = math.inf


def mp_balance(instance: Instance, context: Context, schedule: Schedule = _USUAL) -> Outcome:
    """Each stage runs only if the ones before it have left a gap."""
    started = clock()
    context = context._replace(stop=replace(context.stop, meter=Meter()))
    search = _Search(instance, context)
    best, stop = search.best, context.stop
    search.phases = Phases(clock() - started, clock() - started)
    stop.meter.budget = stop.meter.spent + schedule.budget * stop.effort
    best.on_small_gap = schedule.small_gap, schedule.small_gap_budget * stop.effort
    for stage in _stages(search, schedule):
        if not best.going():
            break
        with stop.at_most(stage.work):
            search.run(stage)
    search.try_the_papers_loop()
    if context.start is not None:  # the search may have ended before it joined
        best.offer(*context.start)
    search.phases.partition = clock() - started - search.phases.matching
    return best.outcome(search.phases)


def exact(instance: Instance, context: Context) -> Outcome:
    """`exact`: the same stages with no limit on their work."""
    if context.settings.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT, context.stop.effort))
    return mp_balance(instance, context, Schedule(budget=math.inf, small_gap_budget=math.inf))


def _stages(search: "_Search", schedule: Schedule) -> Iterator[Stage]:
    instance = search.best.instance
    few_rows_a_part = instance.n <= _FEW_ROWS_A_PART * instance.parts
    # Patterns know nothing of fixed rows.
    decompose = schedule.decomposition and few_rows_a_part and instance.fixed is None

    # Quick solutions from the simple bound's matching. These close most of the paper's grid.
    yield Stage(search.resplit, 0.03 * SECOND if few_rows_a_part else 3 * SECOND)
    if instance.fixed is not None:
        yield Stage(search.use_multipliers, 3 * SECOND)
    yield Stage(search.join_the_start, 0.5 * SECOND)
    if instance.n * instance.columns <= _CELLS_FOR_AN_EARLY_LOOP:
        yield Stage(search.try_the_papers_loop)

    # Rounds of ever more work. Short ones come first, so that an early stop has had every stage.
    scale = 1 / schedule.growth**2
    while True:
        if decompose:  # a bound and solutions for tables of any size
            yield Stage(
                search.generate_columns,
                max(0.5 * SECOND * scale, 50 * instance.storage.weight.size),
            )
            yield Stage(search.anneal_histograms, 0.5 * SECOND * scale)
        yield Stage(search.resplit, 0.1 * SECOND * scale)
        yield Stage(search.anneal, 0.1 * SECOND * scale)
        if schedule.edge_lp and scale <= 3:  # proofs for small tables
            yield Stage(search.solve_the_edge_lp, 0.5 * SECOND * scale)
        if schedule.edge_lp and schedule.settling:
            yield Stage(partial(search.settle, scale), 1.5 * SECOND * scale)
        if scale >= 1:
            yield Stage(search.try_the_papers_loop)
        scale = min(scale * schedule.growth, schedule.most_scale)


class _Search:
    """The stages, and what they keep from one round to the next."""

    def __init__(self, instance: Instance, context: Context) -> None:
        # A start joins later: its matching would displace the bound's before that is balanced.
        self.best, self._lightest = first_solution(instance, context._replace(start=None), 0.3)
        self._start = context.start
        self.phases = Phases()
        self._has_highs = True
        self._loop_is_due = isinstance(instance.storage, Dense) and instance.fixed is None
        self._decomposition: Decomposition | None = None

    @cached_property
    def _balancer(self) -> Balancer:
        return Balancer(self.best, self._lightest)

    @cached_property
    def _closer(self) -> "Closer":
        from .closing import Closer

        return Closer(self.best)

    def run(self, stage: Stage) -> None:
        try:
            stage.run()
        except HighsUnavailableError as error:
            warnings.warn(f"{error}. The search goes on without it.", stacklevel=2)
            self._has_highs = False

    def resplit(self) -> None:
        self._balancer.balance()

    def anneal(self) -> None:
        self._balancer.anneal()

    def use_multipliers(self) -> None:
        strongest = use_multipliers(self.best)
        self._balancer = Balancer(self.best, strongest.lightest, strongest.storage)
        self._balancer.balance()

    def join_the_start(self) -> None:
        if self._start is not None:
            self._balancer.polish(*self._start)

    def try_the_papers_loop(self) -> None:
        """Run `mp-km-m` itself, once, so that a finished search is never worse than it."""
        best, instance = self.best, self.best.instance
        if not (self._loop_is_due and best.is_open) or best.stop.out_of_time():
            return
        from .match_partition import match_partition

        self._loop_is_due = False
        unmetered = replace(best.stop, meter=Meter())
        best.stop.spend(_WORK_A_CELL_OF_THE_LOOP * instance.n * instance.columns)
        with unmetered.at_most(math.inf):
            context = best.context._replace(stop=unmetered)
            loop = match_partition(instance, context, incremental=True, search=True, needed=False)
            best.stage += 1
            self.phases.matching += loop.phases.matching
            self._balancer.polish(loop.matching, loop.partition)

    def generate_columns(self) -> None:
        from .decomposition import Decomposition, can_tell

        if self._has_highs and can_tell(self.best):
            self._decomposition = self._decomposition or Decomposition(self.best, self._lightest)
            self._decomposition.raise_the_bound()

    def anneal_histograms(self) -> None:
        from .decomposition import can_tell

        if self._decomposition and can_tell(self.best):
            self._decomposition.search(self._balancer)

    def solve_the_edge_lp(self) -> None:
        if self._has_highs and self._closer.is_affordable():
            self._closer.raise_the_bound()

    def settle(self, scale: float) -> None:
        if self._has_highs and self._closer.is_affordable():
            self._closer.improve_on_a_core(scale)
            self._closer.settle(scale)
