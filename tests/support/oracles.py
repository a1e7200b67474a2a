"""Slow and obvious answers, written without the package's solvers."""

import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np
from scipy.optimize import linear_sum_assignment

INF = np.inf


def random_costs(rng, rows, columns, high, density=1.0):
    """Whole costs from 0 to `high`, in a graph where every row can be matched."""
    costs = rng.integers(0, high + 1, (rows, columns)).astype(float)
    missing = rng.random((rows, columns)) > density
    missing[np.arange(rows), rng.permutation(columns)[:rows]] = False
    costs[missing] = INF
    return costs


def as_weights(costs):
    return np.where(costs == INF, -1, costs).astype(np.int64)


def matching_weight(costs):
    return costs[linear_sum_assignment(costs)].sum()


def all_matchings(costs):
    """In lexicographic order, with the weights of their edges."""
    rows, columns = costs.shape
    matchings = np.array(list(permutations(range(columns), rows)))
    return matchings, costs[np.arange(rows), matchings]


def canonical_by_brute_force(costs):
    matchings, weights = all_matchings(costs)
    return matchings[weights.sum(axis=1).argmin()].tolist()


def canonical_by_scipy(costs):
    """Each row in turn takes the lowest column that leaves the rest an optimal matching."""
    costs = np.where(costs == INF, 1e13, costs)
    left, free, matching = matching_weight(costs), list(range(costs.shape[1])), []
    for row in range(len(costs)):
        for column in free:
            others = [other for other in free if other != column]
            if costs[row, column] + matching_weight(costs[row + 1 :, others]) == left:
                left, free = left - costs[row, column], others
                matching.append(column)
                break
    return matching


def optimum(costs, m, capacity):
    """Every partition of every matching that no other matching beats rank by rank."""
    rows = len(costs)
    weights = np.sort(all_matchings(costs)[1], axis=1)
    weights = weights[weights[:, -1] < INF]
    front = []
    while len(weights):
        front.append(weights[weights.sum(axis=1).argmin()])
        weights = weights[(weights < front[-1]).any(axis=1)]
    labels = np.array(list(product(*(range(min(m, row + 1)) for row in range(rows)))))
    member = labels[:, None, :] == np.arange(min(m, rows))[None, :, None]
    member = member[(member.sum(axis=2) <= capacity).all(axis=1)]
    return (member @ np.array(front).T).max(axis=1).min()


def exact_optimum(costs, m, capacity, fixed=None):
    """In whole numbers, -1 for no edge, and with rows that may be fixed to parts."""
    rows = len(costs)
    weights = all_matchings(costs)[1]
    weights = weights[(weights >= 0).all(axis=1)]
    if fixed is None:
        weights, choices = np.sort(weights, axis=1), [range(min(m, at + 1)) for at in range(rows)]
    else:
        choices = [range(m) if part < 0 else [part] for part in fixed]
    front = []
    while len(weights):
        front.append(weights[weights.sum(axis=1).argmin()])
        weights = weights[(weights < front[-1]).any(axis=1)]
    member = np.array(list(product(*choices)))[:, None, :] == np.arange(m)[None, :, None]
    member = member[(member.sum(axis=2) <= capacity).all(axis=1)]
    return int((member @ np.array(front).T).max(axis=1).min())


def papers_loop(costs, m, capacity, search=True, patience=20, penalty=100):
    """The objective and iteration count of the loop, straight from its description."""
    working, largest = costs.copy(), costs[costs < INF].max()
    best, stale, iterations = INF, 0, 0
    while stale < patience:
        iterations += 1
        column = canonical_by_scipy(working)
        plan = Plan(costs, column, min(m, len(costs)), capacity)
        while search and plan.improve(working <= largest):
            pass
        best, stale = (max(plan.loads()), 0) if max(plan.loads()) < best else (best, stale + 1)
        row = plan.heavy_rows()[0]
        working[row, column[row]] = math.ceil(Fraction(str(penalty)) * int(largest))
    return best, iterations


class Plan:
    """RPH on a matching, then one local-search step at a time."""

    def __init__(self, costs, column, m, capacity):
        self.costs, self.column, self.m, self.capacity = costs, column, m, capacity
        self.part = {}
        for row in sorted(range(len(costs)), key=lambda row: -self.weight(row)):
            self.part[row] = self.with_room()[0]

    def weight(self, row):
        return self.costs[row, self.column[row]]

    def rows(self, part):
        return sorted(row for row in self.part if self.part[row] == part)

    def loads(self):
        return [sum(map(self.weight, self.rows(part))) for part in range(self.m)]

    def lightest_first(self):
        return sorted(range(self.m), key=self.loads().__getitem__)

    def with_room(self):
        return [part for part in self.lightest_first() if len(self.rows(part)) < self.capacity]

    def heavy_rows(self):
        return sorted(self.rows(np.argmax(self.loads())), key=lambda row: -self.weight(row))

    def improve(self, usable):
        heavy, top = self.heavy_rows(), max(self.loads())
        home, part, column = self.part[heavy[0]], self.part, self.column
        groups = [[({row: to}, {}) for row in sorted(heavy)] for to in self.with_room()[:1]]
        groups += [
            [({row: to, other: home}, {}) for row in sorted(heavy) for other in self.rows(to)]
            for to in self.lightest_first()
            if to != home
        ]
        groups += [
            [
                ({}, {row: column[other], other: column[row]})
                for other in sorted(part)
                if usable[row, column[other]] and usable[other, column[row]]
            ]
            for row in heavy
        ]
        for steps in groups:
            scores = [self.score(*step) for step in steps]
            if scores and min(scores) < top:
                self.apply(*steps[np.argmin(scores)])
                return True
        return False

    def apply(self, parts, columns):
        undo = {row: self.part[row] for row in parts}, {row: self.column[row] for row in columns}
        self.part.update(parts)
        for row, column in columns.items():
            self.column[row] = column
        return undo

    def score(self, parts, columns):
        touched = {self.part[row] for row in (*parts, *columns)} | set(parts.values())
        undo = self.apply(parts, columns)
        score = max(sum(map(self.weight, self.rows(part))) for part in touched)
        self.apply(*undo)
        return score
