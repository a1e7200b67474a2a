"""Simulated annealing, as an example of an algorithm with a parameter that reports its progress.

pmmwm-bench run --config hard-quick --algorithm sa=examples/anneal.py:solve --param heat=0.1,1
"""

import random
import time

import numpy as np


def solve(instance, heat=0.01, time_limit=None, seed=0, progress=lambda objective: None):
    """Swap the columns or the parts of two rows, to lower the sum of the squared loads.

    `heat` is the first temperature, as a share of the first plan's mean squared load. The
    temperature falls to zero at the time limit, or after a second if there is none.
    """
    started = time.perf_counter()
    seconds = time_limit or 1.0
    rng = random.Random(seed)
    plan = Plan(instance)
    first_temperature = heat * np.mean(np.square(plan.loads))
    best = plan.solution()
    best_objective = max(plan.loads)
    progress(best_objective)

    while (share_left := 1 - (time.perf_counter() - started) / seconds) > 0:
        row = rng.randrange(instance.n)
        if rng.random() < 0.5:
            swap, other = plan.swap_columns, rng.randrange(instance.columns)
        else:
            swap, other = plan.swap_parts, rng.randrange(instance.n)
        rise = swap(row, other)
        if rise > first_temperature * share_left**3 * rng.expovariate(1):
            swap(row, other)  # a second swap undoes the first
        elif rise < 0 and max(plan.loads) < best_objective:
            best = plan.solution()
            best_objective = max(plan.loads)
            progress(best_objective)
    return best


class Plan:
    """Each row's column and part, with the parts' loads. Spare columns go to rows that cost 0."""

    def __init__(self, instance):
        self.rows = instance.n
        missing = np.isinf(instance.costs)
        too_much = instance.n * instance.costs[~missing].max() + 1
        costs = np.where(missing, too_much, instance.costs)
        self.costs = np.pad(costs, [(0, instance.columns - instance.n), (0, 0)])
        self.part = [row % instance.m for row in range(instance.columns)]
        self.loads = [0.0] * instance.m
        self.column = []
        taken = np.zeros(instance.columns, bool)
        for row, costs in enumerate(self.costs):  # each row takes its cheapest free column
            self.column.append(int(np.where(taken, np.inf, costs).argmin()))
            taken[self.column[row]] = True
            self._count(row, 1)
        for row in range(self.rows):  # one that was left without an edge swaps with one that can
            column = self.column[row]
            if missing[row, column]:
                after_a_swap = self.costs[row, self.column] + self.costs[:, column]
                self.swap_columns(row, int(after_a_swap.argmin()))

    def solution(self):
        return self.column[: self.rows], self.part[: self.rows]

    def swap_columns(self, row, other):
        return self._swap(self.column, row, other)

    def swap_parts(self, row, other):
        return self._swap(self.part, row, other)

    def _swap(self, values, row, other):
        """Swap the two rows' values, and return how much the sum of the squared loads rose."""
        if row == other:
            return 0.0
        rise = self._count(row, -1) + self._count(other, -1)
        values[row], values[other] = values[other], values[row]
        return rise + self._count(row, 1) + self._count(other, 1)

    def _count(self, row, sign):
        """Add the row to its part's load or take it off, and return the change in the square."""
        part = self.part[row]
        before = self.loads[part]
        self.loads[part] += sign * self.costs.item(row, self.column[row])
        return self.loads[part] ** 2 - before**2
