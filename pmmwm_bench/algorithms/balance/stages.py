"""What each stage of `mp-balance` does. `mp_balance.py` says when each one runs."""

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ...exact.highs import HighsUnavailableError
from ...problem.instance import Instance
from ...problem.storage import Storage
from ..context import Context
from ..first_solution import first_solution
from . import set_up
from .balancing import Balancer
from .fixed_rows import use_multipliers
from .improving import Improver

if TYPE_CHECKING:  # most of the paper's instances never get as far as these
    from .closing import Closer
    from .decomposition import Decomposition


class Stage(NamedTuple):
    run: Callable[[], object]
    budget: float = math.inf


class Stages:
    """The stages, and what they keep from one round to the next."""

    def __init__(self, instance: Instance, context: Context) -> None:
        # A start joins later: its matching would displace the bound's before that is balanced.
        self.best, self._lightest = first_solution(
            instance, context._replace(start=None), in_a_hurry=True
        )
        self._guide: Storage | None = None
        """The weights that `_lightest` belongs to, if they are not the instance's own."""
        self._start = context.start
        self._has_highs = True
        self._decomposition: Decomposition | None = None

    @cached_property
    def _balancer(self) -> Balancer:
        return Balancer(self.best)

    @cached_property
    def _improver(self) -> Improver:
        return Improver(self.best, self._lightest.column_label, self._guide)

    @cached_property
    def _closer(self) -> "Closer":
        from .closing import Closer

        return Closer(self.best)

    def run(self, stage: Stage) -> None:
        try:
            with self.best.stop.at_most(stage.budget):
                stage.run()
        except HighsUnavailableError as error:
            warnings.warn(f"{error}. The search goes on without it.", stacklevel=2)
            self._has_highs = False

    def resplit(self) -> None:
        self._balancer.balance()

    def improve(self, most_failures: float = math.inf) -> None:
        if self._can_improve():
            self._improver.improve(most_failures)

    def search_once(self) -> None:
        if self._can_improve():
            self._improver.search_once()

    def _can_improve(self) -> bool:
        is_set_up = "_improver" in vars(self)
        return is_set_up or self._affords(set_up.of_tabu_search)

    def _can_close(self) -> bool:
        fits = self._has_highs and self._affords(set_up.of_the_exact_methods)
        return fits and self._closer.is_affordable()

    def _affords(self, estimate: Callable[[Instance], set_up.SetUp]) -> bool:
        return estimate(self.best.instance).fits(self.best.stop)

    def use_multipliers(self) -> None:
        """Do nothing: with interchangeable parts, equal multipliers are the best."""

    def join_the_start(self) -> None:
        if self._start is not None:
            self._balancer.polish(*self._start)

    def generate_columns(self, is_early: bool) -> None:
        from .decomposition import Decomposition, fitting_unit, resolves_the_gap

        fits = self._has_highs and self._affords(set_up.of_the_decomposition)
        if fits and resolves_the_gap(self.best):
            unit = fitting_unit(self.best, is_early)
            # Starting again loses the columns, so only a much finer unit is worth it.
            if self._decomposition is None or 2 * unit <= self._decomposition.unit:
                self._decomposition = Decomposition(self.best, self._lightest, unit)
            self._decomposition.raise_the_bound()

    def anneal_histograms(self) -> None:
        from .decomposition import resolves_the_gap

        fits = self._affords(set_up.of_the_decomposition)  # each annealing prices all edges again
        if self._decomposition and fits and resolves_the_gap(self.best):
            self._decomposition.search(self._balancer)

    def solve_the_edge_lp(self) -> None:
        if self._can_close():
            self._closer.raise_the_bound()

    def settle(self, scale: float) -> None:
        if self._can_close():
            self._closer.settle(scale)


class FixedRowsStages(Stages):
    """Where rows are fixed to parts, a Lagrangian relaxation takes the place of the patterns."""

    @cached_property
    def _closer(self) -> "Closer":
        from .fixed_closing import FixedRowsCloser

        return FixedRowsCloser(self.best)

    def use_multipliers(self) -> None:
        strongest = use_multipliers(self.best)
        self._lightest = strongest.lightest
        self._guide = strongest.storage
        self._balancer.balance()

    def generate_columns(self, is_early: bool) -> None:
        """Do nothing, because the master problem takes all parts to be alike."""
