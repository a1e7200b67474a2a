"""`mp-balance`: ever stronger stages, until a solution meets the bound or the effort is spent."""

import math
import warnings
from dataclasses import dataclass

from ..problem.instance import Instance
from ..problem.storage import Dense
from ..stop import OutOfTime, Stop, clock
from .balancing import Balancer
from .context import Context
from .first_solution import first_solution
from .fixed_rows import use_multipliers
from .incumbent import Incumbent
from .outcome import Outcome, Phases

EXACT_TIME_LIMIT = 60.0
"""For `exact`, unless another is given."""


@dataclass(frozen=True)
class Schedule:
    """The stages at effort 1. The benchmark switches some off, to show what each adds."""

    first_annealing: int = 4
    """Rounds before the exact stages, which are quicker the better the solution is."""
    later_annealing: int = 2
    """Rounds after each round of settling, times its scale."""
    patterns: bool = True
    """Whether the linear program raises the bound."""
    settling: bool = True
    """Whether targets are then settled one by one."""
    growth: float = 3.0
    """Each round of settling has this many times the budgets of the one before."""
    last_scale: float = 9.0
    """Of the last round's budgets, at effort 1."""
    many_rows: int = 300
    """A larger table does without the last round, which would take minutes there."""
    most_scale: float = 1000.0
    """Larger budgets would only use up memory; further rounds repeat with other random choices."""


_USUAL = Schedule()


def mp_balance(instance: Instance, context: Context, schedule: Schedule = _USUAL) -> Outcome:
    """Each stage runs only if the ones before it have left a gap."""
    started = clock()
    # A start joins later: its matching would displace the bound's before that one is balanced.
    best, lightest = first_solution(instance, context._replace(start=None))
    phases = Phases(clock() - started, clock() - started)
    if best.going():
        balancer = Balancer(best, lightest)
        balancer.balance()
        if instance.fixed is not None and best.going():
            strongest = use_multipliers(best)
            balancer = Balancer(best, strongest.lightest, strongest.storage)
            balancer.balance()
        _try_the_papers_loop(best, balancer, phases)
        if context.start is not None:
            balancer.polish(*context.start)
        balancer.anneal(math.ceil(schedule.first_annealing * min(context.stop.effort, 1)))
        if best.going():
            _close_the_gap(best, balancer, schedule)
    phases.partition = clock() - started - phases.matching
    return best.outcome(phases)


def exact(instance: Instance, context: Context) -> Outcome:
    """`exact`: the same stages with no limit on their effort."""
    if context.settings.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT, context.stop.effort))
    return mp_balance(instance, context, Schedule(last_scale=math.inf))


def _try_the_papers_loop(best: Incumbent, balancer: Balancer, phases: Phases) -> None:
    """Run `mp-km-m` itself, so that the result is never worse than its."""
    instance = best.instance
    if not (best.going() and isinstance(instance.storage, Dense) and instance.fixed is None):
        return
    from .match_partition import match_partition

    try:
        loop = match_partition(instance, best.context, incremental=True, search=True, needed=False)
    except OutOfTime:
        return
    best.stage += 1
    phases.matching += loop.phases.matching
    balancer.polish(loop.matching, loop.partition)


def _close_the_gap(best: Incumbent, balancer: Balancer, schedule: Schedule) -> None:
    # Imported here, because most of the paper's instances never get this far.
    from ..proofs.highs import HighsUnavailableError
    from .closing import TUNING, Closer

    instance, effort = best.instance, best.stop.effort
    fits = instance.n * instance.columns <= TUNING.most_cells
    closer = Closer(best) if fits and schedule.patterns else None
    scale = min(effort, 1.0)
    last_scale = schedule.last_scale / (schedule.growth if instance.n > schedule.many_rows else 1)
    while best.going() and scale <= last_scale * effort:
        try:
            if closer and scale <= 1:
                closer.glance()
                closer.raise_the_bound()
            if closer and schedule.settling:
                closer.improve_on_a_core(min(scale, schedule.most_scale))
                closer.settle(min(scale, schedule.most_scale))
        except HighsUnavailableError as error:
            warnings.warn(f"{error}. The search goes on without it.", stacklevel=2)
            closer = None
        balancer.anneal(math.ceil(schedule.later_annealing * min(scale, _USUAL.last_scale)))
        scale *= schedule.growth
