"""The stage of `mp-balance` that is built on column generation with whole matchings.

`raise_the_bound` solves the master problem for ever higher targets, until a mix of matchings fits.
`search` then anneals histograms from those matchings, guided by the function that gave the bound.
"""

import numpy as np

from ... import work
from ...bounds.argument import Argument
from ...bounds.counting import lightest_companions, weight_floors
from ...bounds.dual_feasible import DualFeasibleFunction
from ...bounds.knapsack import END, NO_LIMIT, best_values, best_with_each
from ...exact.dantzig_wolfe import Duals, Master
from ...exact.pricing import Core, sizes_of
from ...kernels.arrays import Ints
from ...kernels.random import new_stream
from ...matching.lightest import Lightest
from ...matching.lookup import lookup_in
from ...partition.histogram import (
    Histograms,
    Landscape,
    histograms_of,
    partition_of,
    penalise,
    walk,
    with_target,
)
from ...partition.rph import heaviest_first, rph
from ..incumbent import Incumbent
from .balancing import Balancer

_MOST_SPACE = 6000
_MOST_CELLS = 20_000_000
"""A knapsack has places × sizes × space cells. Past either limit, a coarser unit is used."""
_EXACT_UP_TO = 3 * _MOST_SPACE, 10 * _MOST_CELLS
"""Only exact sizes can close the last step, so they may have a slower knapsack."""
_ROUNDING_PER_GAP = 1 / 8
"""Early on, rounding may take this share of the gap off a load, since coarse sizes are quicker."""
_MOST_PLACES = 40
"""A larger capacity is ignored, which keeps the bound valid."""
_MOST_PLACES_IN_ALL = 200_000
"""The annealing keeps to so many places, or on a larger table to two for each row."""
_LONGEST_PATTERN = 200
_FIRST_KNOTS = 32
_MOST_KNOTS = 1000
_REFINEMENT = 4
"""Each time that a mix fits, the master is built again with so many times as many knots."""
_KNOTS_ON_EVERY_SIZE = 1.5
"""If there are at most this many sizes per knot, leaving some out would save little."""
_EVEN_KNOTS = 0.25
"""This share of the knots is evenly spaced, and the others go where the matchings' sizes are."""
_MATCHINGS_FOR_KNOTS = 3
_FRACTIONS = np.array([2, 3, 4])
"""At the target divided by these the best function jumps, since one item fewer fits a part."""
_SMOOTHING = 0.7
"""The share of the best function so far in the one that is priced (Wentges, ITOR, 1997)."""
_LEAST_GAIN = 0.2
"""Patterns that could not close this share of the overload can wait for better matchings."""
_GUIDANCE = (0.1, 0.3, 0.0)
"""What an edge's worth counts for in the energy, in one search after another."""
_HEAT = 0.15
_COLDEST = 0.6
"""The heat is `_HEAT` × spacing ^ (`_COLDEST` + the share of the work that is left).

The spacing is the mean distance between the rows' sizes, which a move must jump. `_HEAT` scales the
whole walk, and `_COLDEST` is the power at its end. Both numbers were found by trial.
"""
_SHARE_AT_THE_BOUND = 1 / 2
_SHARE_PER_TARGET = 1 / 8
"""These are shares of a search's work, so four halvings of the gap can follow the first."""
_WORK_PER_WALK = 5_000_000
"""One walk is one call of a kernel, which must be short for a time limit to be noticed."""
_DONORS = 12
_LARGEST_VALUE = 1 << 20
"""Functions are rounded to whole numbers up to this, so that a matching's total cannot overflow."""
_LARGEST_PATTERN_VALUE = 1 << 36
"""A pattern has few items, so its values can be finer."""
_TOLERANCE = 1e-4
_NEARLY_ZERO = 1e-9


class Decomposition:
    """Works on *sizes*: weights divided by `grid` and rounded down. Every solution still fits."""

    def __init__(self, best: Incumbent, lightest: Lightest, unit: int) -> None:
        instance = best.instance
        self._best = best
        self._stop = best.stop
        self._stream = new_stream(best.context.seed)
        # No solution as good as the best has a heavier edge.
        self._cutoff = best.objective - lightest_companions(instance, weight_floors(instance))
        self._places = instance.room if instance.room <= _MOST_PLACES else NO_LIMIT
        self.unit = unit
        self._grid = self.unit * instance.step
        self._sizes = sizes_of(instance.storage, self._grid, self._cutoff)
        self._stop.spend(work.PER_ROUNDED_WEIGHT * self._sizes.weight.size)
        smallest = 0 if self._places == NO_LIMIT else int(self._sizes.minima()[0].min())
        self._span = smallest, max(int(self._sizes.weight.max()), smallest + 1)
        self._levels = np.arange(max(smallest, self._places == NO_LIMIT), self._span[1] + 1)

        self._core = Core(self._sizes, best.solution.matching, self._stream, self._stop)
        self._centre = np.arange(self._span[1] + 1.0)
        """The function with the best bound so far. At first a weight is worth itself."""
        value = _whole(self._centre)
        labels = (lightest.column_label * (value[1] / self._grid)).astype(np.int64)
        self._labels = lightest._replace(column_label=labels)
        self._core.price(value, self._labels, every_choice=True)
        self._mix = [best.solution.matching]
        self._master: Master | None = None
        self._knot_count = _FIRST_KNOTS
        self._is_settled = False
        """Whether a mix fits the bound at the finest knots, so that no more can be shown."""
        self._searches = 0
        self._rng = np.random.default_rng(best.context.seed)

    def _knots(self, count: int) -> Ints:
        """Choose about so many *knots*: the sizes between which the function is a straight line."""
        low, high = self._span
        if high - low <= _KNOTS_ON_EVERY_SIZE * count:
            return np.arange(low, high + 1)
        used = np.concatenate(list(map(self._sizes.of, self._mix[:_MATCHINGS_FOR_KNOTS])))
        fractions = self._best.bound // self._grid // _FRACTIONS
        even = np.linspace(low, high, int(_EVEN_KNOTS * count))
        usual = np.quantile(used, np.linspace(0, 1, count - len(even)))
        knots = np.concatenate([even, usual, fractions, fractions + 1])
        return np.unique(np.clip(knots, low, high).astype(np.int64))

    def raise_the_bound(self) -> None:
        """Raise the bound with ever finer knots. After a stop, the next call goes on from there."""
        best = self._best
        while best.can_go_on() and not self._is_settled:
            if self._master is None:
                best.stage += 1
                knots = self._knots(self._knot_count)
                self._master = Master(knots, best.instance.parts, self._places)
                for matching in self._mix:
                    self._master.add_matching(matching, self._sizes.of(matching))
                self._new_patterns(self._master, self._centre, -1)
            self._generate_columns(self._master)
            if best.can_go_on():
                has_every_size = len(self._master.knots) > self._span[1] - self._span[0]
                self._knot_count *= _REFINEMENT
                self._is_settled = has_every_size or self._knot_count > _MOST_KNOTS
                self._master = None

    def _generate_columns(self, master: Master) -> None:
        """Add matchings until a mix fits the bound, as far as the master's knots can tell."""
        best = self._best
        surplus = -np.inf
        stalled = 0
        while best.can_go_on():
            duals = self._solve_over_patterns(master)
            if duals is None:
                return
            self._mix = master.mix()
            if duals.overload < _TOLERANCE:
                break
            smoothing = 0 if stalled else _SMOOTHING
            centre = self._centre * (duals.value[-1] / self._centre[-1])
            function = smoothing * centre + (1 - smoothing) * duals.value
            bound = best.bound
            found, its_surplus = self._try_function(function)
            sizes = self._sizes.of(found.matching)
            master.add_matching(found.matching, sizes)
            if best.bound > bound or its_surplus > surplus:
                self._centre = function
                self._labels = found
                surplus = -np.inf if best.bound > bound else its_surplus
            # The matching is of use only if the master's own function finds it light enough.
            most = duals.overload + best.instance.parts * duals.best_pattern
            helps = duals.value[sizes].sum() < most - _TOLERANCE or best.bound > bound
            stalled = 0 if helps else stalled + 1
            if stalled > 1:
                break

    def _solve_over_patterns(self, master: Master) -> Duals | None:
        while True:
            duals = master.solve(self._stop)
            if duals is None or duals.overload < _TOLERANCE:
                return duals
            # A tenth of the tolerance keeps rounding errors from passing for new patterns.
            margin = max(_LEAST_GAIN * duals.overload / self._best.instance.parts, _TOLERANCE / 10)
            if not self._new_patterns(master, duals.value, duals.best_pattern + margin):
                return duals
            if self._stop.due():
                return None

    def _knapsack(self, value: Ints, space: int) -> tuple[Ints, Ints]:
        """Return the sizes that fit, and the table of `best_values`."""
        levels = self._levels[self._levels <= space]
        cells = max(self._places, 1) * len(levels) * space
        self._stop.spend(work.PER_KNAPSACK + work.PER_KNAPSACK_CELL * cells)
        return levels, best_values(levels, value[levels], space, self._places)

    def _new_patterns(self, master: Master, function: np.ndarray, above: float) -> bool:
        """Add the best pattern around each of some sizes, if it is worth more than `above`."""
        value = _whole(function, _LARGEST_PATTERN_VALUE)
        levels, table = self._knapsack(value, self._best.bound // self._grid)
        length = self._places or min(table.shape[1], _LONGEST_PATTERN)
        least = int(above * value[-1] / function[-1]) if function[-1] else 0
        firsts = np.unique(np.minimum(np.searchsorted(levels, master.knots), len(levels) - 1))
        found = best_with_each(levels, value[levels], table, length, least, firsts[firsts >= 0])
        self._stop.spend(len(found) * len(levels) * length)
        found = found[np.where(found == END, 0, value[levels][found]).sum(axis=1) > least]
        if len(found):
            found = np.unique(np.sort(found, axis=1), axis=0)
            master.add_patterns(np.where(found == END, END, levels[found]))
        return bool(len(found))

    def _try_function(self, function: np.ndarray) -> tuple[Lightest, float]:
        """Argue any bound that it shows. Returns its lightest matching, and how near it came.

        No part within a target is worth more than the best pattern. So if every matching is worth
        more than m of those, the target is impossible.
        """
        best = self._best
        value = _whole(function)
        _, table = self._knapsack(value, best.objective // self._grid)
        most = best.instance.parts * table[-1]  # for each target

        def bound_from(total: int) -> int:
            return min(int(np.searchsorted(most, total)) * self._grid, best.objective)

        target = best.bound // self._grid
        found = self._core.lightest(value)
        # The core's matching may be too heavy, so a bound waits for labels that fit all edges.
        while bound_from(found.total) > best.bound and not self._stop.due():
            priced = self._core.price(value, found)
            if bound_from(priced.labelled.total) > best.bound:
                rising = DualFeasibleFunction(
                    self.unit, self._levels, value[self._levels], self._places
                )
                bound = bound_from(priced.labelled.total)
                best.raise_bound(Argument(bound, "steps", self._cutoff, priced.labelled, rising))
            if not priced.added or bound_from(found.total) <= best.bound:
                break
            found = self._core.lightest(value)
        self._core.prune(value, found, self._mix)
        return found, (found.total - most[target]) / max(most[target], 1)

    def search(self, balancer: Balancer) -> None:
        """Anneal histograms at the bound. If that fails, aim between it and the best solution."""
        best = self._best
        best.stage += 1
        land = self._landscape()
        state = self._start(best.bound // self._grid)
        self._searches += 1
        budget = self._stop.meter.left
        low = best.bound // self._grid
        is_only_target = low + 1 >= best.objective // self._grid
        self._walk(land, state, balancer, budget * (1 if is_only_target else _SHARE_AT_THE_BOUND))
        while best.can_go_on() and low + 1 < best.objective // self._grid:
            target = (low + best.objective // self._grid) // 2
            easier = with_target(state, target, self._rng)
            if not self._walk(land, easier, balancer, _SHARE_PER_TARGET * budget):
                low = target
            elif best.objective // self._grid > target:
                return  # it fitted only because sizes are rounded down

    def _landscape(self) -> Landscape:
        top = max(self._best.objective // self._grid, self._span[1]) + 2
        worth = np.pad(self._centre, (0, top - len(self._centre)), "edge")
        return Landscape(
            sizes=lookup_in(self._sizes),
            choices=self._core.price(_whole(self._centre), self._labels).choices,
            donors=np.array(self._mix[:_DONORS]),
            worth=worth / max(np.diff(worth).max(), _NEARLY_ZERO),
            guidance=_GUIDANCE[self._searches % len(_GUIDANCE)],
        )

    def _start(self, target: int) -> Histograms:
        """Start from the mix's most used matching, and every other time from the best solution."""
        best = self._best
        instance = self._best.instance
        matching = best.solution.matching if self._searches % 2 else self._mix[0]
        size = self._sizes.of(matching)
        # Every part gets as many places as the fullest, and RPH may heap tiny rows on one.
        usual = -(-instance.n // instance.parts)
        room = min(instance.room, max(2 * usual, _MOST_PLACES_IN_ALL // instance.parts))
        part_of = rph(size, heaviest_first(size), instance.parts, room)
        shape = instance.parts, min(room, int(np.bincount(part_of).max()) + 1)
        top = max(best.objective // self._grid, self._span[1]) + 1
        return histograms_of(matching, size, part_of, shape, instance.columns, target, top)

    def _walk(self, land: Landscape, state: Histograms, balancer: Balancer, budget: float) -> bool:
        """Anneal, and tell whether all came to fit. A solution that comes close is offered too."""
        best = self._best
        overload = 1
        spacing = max(float(np.ptp(state.size)) / len(state.size), 1)
        with self._stop.at_most(budget):
            while overload and best.can_go_on():
                share_left = max(self._stop.meter.left, 0) / budget
                heat = _HEAT * spacing ** (_COLDEST + share_left)
                overload = walk(land, state, heat, _WORK_PER_WALK, self._stream)
                self._stop.spend(_WORK_PER_WALK + work.PER_OFFERED_ROW * len(state.size))
                row_weight = best.instance.storage.of(state.column_of)
                part_of = partition_of(state, row_weight)
                best.offer(state.column_of, part_of, row_weight)
                penalise(state)
                if not overload and self.unit > 1:
                    balancer.polish(state.column_of, part_of)
        return not overload


def resolves_the_gap(best: Incumbent) -> bool:
    """Tell whether the gap is wider than what rounding to sizes takes off a load."""
    unit = _affordable_unit(best)
    rows_per_part = best.instance.n / best.instance.parts
    return best.gap > (unit - 1) * best.instance.step * rows_per_part


def fitting_unit(best: Incumbent, is_early: bool) -> int:
    """Return the finest unit that is affordable, or at first one that merely suits the gap."""
    instance = best.instance
    steps_per_row = best.gap // instance.step * instance.parts / instance.n
    coarse = int(_ROUNDING_PER_GAP * steps_per_row) if is_early else 1
    return max(coarse, _affordable_unit(best))


def _affordable_unit(best: Incumbent) -> int:
    instance = best.instance
    space = best.objective // instance.step
    sizes = min(best.objective, instance.max_weight) // instance.step
    cells = (instance.room if instance.room <= _MOST_PLACES else 1) * sizes * space
    if space <= _EXACT_UP_TO[0] and cells <= _EXACT_UP_TO[1]:
        return 1
    return max(space // _MOST_SPACE, int((cells / _MOST_CELLS) ** 0.5)) + 1


def _whole(function: np.ndarray, largest: int = _LARGEST_VALUE) -> Ints:
    return np.rint(function * (largest / max(function[-1], _NEARLY_ZERO))).astype(np.int64)
