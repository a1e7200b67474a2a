"""What each stage of `mp-balance` does. `mp_balance.py` says when each one runs."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ...exact.highs import HighsUnavailableError
from ...problem.instance import Instance
from ...problem.storage import Dense
from ...stop import Meter
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Phases
from .balancing import Balancer
from .fixed_rows import use_multipliers

if TYPE_CHECKING:  # most of the paper's instances never get as far as these
    from .closing import Closer
    from .decomposition import Decomposition

_WORK_A_CELL_OF_THE_LOOP = 300


class Stages:
    """The stages, and what they keep from one round to the next."""

    def __init__(self, instance: Instance, context: Context) -> None:
        # A start joins later: its matching would displace the bound's before that is balanced.
        self.best, self._lightest = first_solution(instance, context._replace(start=None), 0.3)
        self._start = context.start
        self.phases = Phases()
        self._has_highs = True
        self._loop_is_due = isinstance(instance.storage, Dense)
        self._decomposition: Decomposition | None = None

    @cached_property
    def _balancer(self) -> Balancer:
        return Balancer(self.best, self._lightest)

    @cached_property
    def _closer(self) -> "Closer":
        from .closing import Closer

        return Closer(self.best)

    def run(self, stage: Callable[[], object]) -> None:
        try:
            stage()
        except HighsUnavailableError as error:
            warnings.warn(f"{error}. The search goes on without it.", stacklevel=2)
            self._has_highs = False

    def resplit(self) -> None:
        self._balancer.balance()

    def anneal(self) -> None:
        self._balancer.anneal()

    def use_multipliers(self) -> None:
        """Do nothing: with interchangeable parts, equal multipliers are the best."""

    def join_the_start(self) -> None:
        if self._start is not None:
            self._balancer.polish(*self._start)

    def try_the_papers_loop(self) -> None:
        """Run `mp-km-m` itself, once, so that a finished search is never worse than it."""
        best = self.best
        instance = self.best.instance
        if not (self._loop_is_due and best.is_open) or best.stop.out_of_time():
            return
        from ..paper.match_partition import match_partition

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
            self._closer.settle(scale)


class FixedRowsStages(Stages):
    """Where rows are fixed to parts, a Lagrangian relaxation takes the place of the patterns."""

    @cached_property
    def _closer(self) -> "Closer":
        from .fixed_closing import FixedRowsCloser

        return FixedRowsCloser(self.best)

    def use_multipliers(self) -> None:
        strongest = use_multipliers(self.best)
        self._balancer = Balancer(self.best, strongest.lightest, strongest.storage)
        self._balancer.balance()

    def try_the_papers_loop(self) -> None:
        """Do nothing, because the paper's loop would move fixed rows."""

    def generate_columns(self) -> None:
        """Do nothing, because the master problem takes all parts to be alike."""
