"""`genetic`: a genetic algorithm whose crossover keeps whole parts, with local search.

A child takes some parts of one parent, and the parts of the other that still fit. The rows that are
left are matched afresh, with a little noise, and placed by RPH. This algorithm is ours, and is
not the one that the paper cites.
"""

from typing import NamedTuple

import numpy as np

from ...matching.lightest import lightest_matching
from ...matching.matcher import Matcher
from ...partition.complete import completed
from ...partition.local_search import local_search
from ...partition.rph import heaviest_first
from ...problem.fixed import FREE_ROW
from ...problem.instance import Instance
from ...problem.scaling import NO_EDGE
from ...problem.solution import WeightedSolution
from ...stop import OutOfTime
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Outcome, Phases

_POPULATION = 16
_CHILDREN = 3000
"""A search at effort 1 breeds this many children."""
_MOST_NOISE = 0.3
"""The noise on the weights of rows that are matched afresh, as a share of a typical weight."""
_PARTS_DROPPED = 3
"""A child gives up this many of its parts, besides those that are too heavy."""


class Member(NamedTuple):
    fitness: tuple[int, int, int]
    """The objective, how many parts have it, and the total. Less is better."""
    solution: WeightedSolution
    loads: np.ndarray


def genetic(instance: Instance, context: Context) -> Outcome:
    weights = instance.weights
    best, _ = first_solution(instance, context)
    if not best.can_go_on():
        return best.outcome(Phases())
    matcher = Matcher(weights, instance.max_weight, ties="first-found")
    rng = np.random.default_rng(context.seed)
    try:
        matcher.match(context.stop)  # the local search needs its labels
    except OutOfTime:
        return best.outcome(Phases())

    def improved(column_of: np.ndarray, part_of: np.ndarray) -> Member:
        row_weight = instance.storage.of(column_of)
        shape = instance.parts, instance.room
        solution = WeightedSolution(column_of, row_weight, completed(row_weight, part_of, *shape))
        local_search(
            matcher.graph, instance.max_weight, solution, heaviest_first(row_weight), *shape
        )
        best.stage += 1
        best.offer(solution.column_of, solution.part_of, row_weight)
        loads = np.bincount(solution.part_of, row_weight, instance.parts)
        fitness = int(loads.max()), int((loads == loads.max()).sum()), int(loads.sum())
        return Member(fitness, solution, loads)

    population = [improved(best.solution.matching.copy(), best.solution.partition)]
    for _ in range(context.stop.scaled(_CHILDREN)):
        if not best.can_go_on():
            break
        # The population is sorted, so the lower of two draws wins a tournament.
        mother, father = (population[rng.integers(len(population), size=2).min()] for _ in range(2))
        child = improved(*_crossover(instance, mother, father, best.objective, rng))
        if all(child.fitness != member.fitness for member in population):
            population = sorted([*population, child], key=lambda member: member.fitness)
            del population[_POPULATION:]
    return best.outcome(Phases())


def _crossover(
    instance: Instance, mother: Member, father: Member, to_beat: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return a matching, and a partition in which the rows of no inherited part are FREE_ROW."""
    parts = instance.parts
    (column_of, _, part_of) = mother.solution
    inherited = (mother.loads < to_beat) & (rng.random(parts) < rng.uniform(0.4, 1))
    column_of = column_of.copy()
    part_of = np.where(inherited[part_of], part_of, FREE_ROW)

    other_columns, _, other_parts = father.solution
    taken = np.zeros(instance.columns, bool)
    taken[column_of[part_of != FREE_ROW]] = True
    clashes = np.bincount(other_parts, (part_of != FREE_ROW) | taken[other_columns], parts)
    fitting = np.flatnonzero((clashes == 0) & (father.loads < to_beat))
    vacant = np.flatnonzero(~inherited)
    new_number = np.full(parts, FREE_ROW)
    new_number[fitting[: len(vacant)]] = vacant[: len(fitting)]
    joining = new_number[other_parts] != FREE_ROW
    column_of[joining] = other_columns[joining]
    part_of[joining] = new_number[other_parts[joining]]
    part_of[np.isin(part_of, rng.integers(parts, size=_PARTS_DROPPED))] = FREE_ROW

    rows = np.flatnonzero(part_of == FREE_ROW)
    if len(rows):
        columns = np.setdiff1d(np.arange(instance.columns), column_of[part_of != FREE_ROW])
        weights = instance.weights[np.ix_(rows, columns)]
        noise = int(rng.random() ** 3 * _MOST_NOISE * to_beat * parts / instance.n)
        shaken = np.where(
            weights < 0, NO_EDGE, weights + rng.integers(noise + 1, size=weights.shape)
        )
        rest = lightest_matching(shaken)
        if rest is None:  # the two parents' parts leave some row without a column
            return mother.solution.column_of.copy(), part_of
        column_of[rows] = columns[rest.matching]
    return column_of, part_of
