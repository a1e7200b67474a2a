"""Each way to split rows keeps its own promise, against brute force where there is one."""

from itertools import product

import numpy as np
import pytest
from support.oracles import Plan, exact_optimum, random_costs

from pmmwm_bench import Instance
from pmmwm_bench.kernels.random import new_stream
from pmmwm_bench.matching.lightest import lightest_of
from pmmwm_bench.matching.lookup import lookup_in
from pmmwm_bench.partition import histogram
from pmmwm_bench.partition.approach import Aim, approach
from pmmwm_bench.partition.balance import Constraints, even_out, fill_to_target
from pmmwm_bench.partition.complete import completed
from pmmwm_bench.partition.moves import moves_in, walk_from
from pmmwm_bench.partition.rph import heaviest_first, rph
from pmmwm_bench.partition.tabu_search import Tactics, tabu_search
from pmmwm_bench.problem.solution import WeightedSolution
from pmmwm_bench.problem.verifier import verify

pytestmark = pytest.mark.kernels
SEEDS = range(8)


def loads(weights, part_of, parts):
    return np.bincount(part_of, weights, parts)


@pytest.mark.parametrize("rows", [1, 7, 32, 33, 90])
@pytest.mark.parametrize("high", [3, 10**12])
def test_rph_is_the_greedy_rule(rows, high):
    weights = np.random.default_rng(rows).integers(0, high, rows)
    order = heaviest_first(weights)
    assert order.tolist() == np.argsort(-weights, kind="stable").tolist()
    room = -(-rows // 4) + 1
    expected = Plan(np.diag(weights), range(rows), 4, room).part
    assert rph(weights, order, 4, room).tolist() == [expected[row] for row in range(rows)]


def test_a_partition_is_completed_around_its_fixed_rows():
    weights = np.array([9, 1, 5, 4, 3, 2])
    assert completed(weights, np.array([0, 1, -1, -1, -1, -1]), 2, 3).tolist() == [0, 1, 1, 1, 0, 0]


@pytest.mark.parametrize("seed", SEEDS)
def test_two_parts_are_split_as_evenly_as_any_subset_allows(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 1000, 9)
    weights[0] *= 1 + 3 * (seed % 2)  # so that the parts must differ in size
    part_of = np.arange(9) % 2
    free = np.arange(9) >= seed % 3
    splits = np.array(list(product((0, 1), repeat=9)))
    splits = splits[
        (splits[:, ~free] == part_of[~free]).all(axis=1) & (abs(splits.sum(1) - 4.5) < 3)
    ]
    best = np.maximum(splits @ weights, (1 - splits) @ weights).min()
    even_out(weights, part_of, Constraints(2, 7, free), 0, 10**6, new_stream(seed))
    assert part_of.tolist() in splits.tolist() and loads(weights, part_of, 2).max() == best


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_hidden_perfect_split_is_found(seed):
    rng = np.random.default_rng(seed)
    weights = rng.permutation(np.concatenate([rng.multinomial(200, [0.25] * 4) for _ in range(4)]))
    part_of = np.argsort(np.argsort(weights)) // 4
    constraints = Constraints(4, 4, np.ones(16, bool))
    fill_to_target(weights, part_of, constraints, 200, 10**6, new_stream(seed))
    assert loads(weights, part_of, 4).tolist() == [200] * 4 and np.bincount(part_of).max() == 4


def small(seed):
    """Return a table, its optimum, its lightest matching split at random, and the moves."""
    rng = np.random.default_rng(seed)
    costs = random_costs(rng, 6, 6 + seed % 2, 50, [1, 0.6][seed % 4 > 1])
    fixed = [0, 1, *[-1] * 4] if seed % 3 == 0 else None
    instance = Instance(costs, 3, 2 + seed % 2, fixed=fixed)
    lightest = lightest_of(instance.storage, instance.max_weight)
    matching = lightest.matching.astype(np.int64)
    start = WeightedSolution(matching, instance.storage.of(matching), np.arange(6) % 3)
    best = exact_optimum(instance.weights, 3, instance.capacity, fixed)
    return instance, best, start, moves_in(instance, lightest.column_label, 6)


def test_tabu_search_reaches_the_optimum_by_valid_moves():
    moved = 0
    reached = 0
    for seed in range(30):
        instance, best, start, moves = small(seed)
        found = start
        for aim in (1, 5, 20):
            tactics = Tactics(600, 600, 2, 6, 2, True, 1, 0.02, aim)
            found, _ = tabu_search(moves, found, tactics, best, new_stream(seed))
        reached += verify(instance, found.column_of, found.part_of).largest_weight == best
        assert found.row_weight.tolist() == instance.storage.of(found.column_of).tolist()
        moved += found.row_weight.sum() > start.row_weight.sum()
    assert moved and reached >= 25


@pytest.mark.parametrize("seed", SEEDS)
def test_approach_returns_to_a_plan_that_is_within_the_target(seed):
    instance, best, start, moves = small(seed)
    tactics = Tactics(600, 600, 2, 6, 2, True, 1, 0.1, 1)
    away, _ = tabu_search(moves, start, tactics, best, new_stream(seed))
    target = int(loads(start.row_weight, start.part_of, 3).max())
    aim = Aim(start.column_of, start.part_of, target, 10.0, 0.4, 0.05, 2000)
    assert approach(moves, walk_from(away, moves), aim, away, 7, new_stream(seed)) == 0
    assert away.column_of.tolist() == start.column_of.tolist()
    verify(instance, away.column_of, away.part_of, target)


@pytest.mark.parametrize("seed", [2, 4, 8, 10])
def test_histograms_come_to_fit_at_the_optimum_and_never_below(seed):
    instance, best, start, moves = small(seed)
    top = 200
    donors = start.column_of[None].copy()
    land = histogram.Landscape(
        lookup_in(instance.storage), moves.choices, donors, np.arange(top + 2.0), 0.0
    )
    stream = new_stream(seed)
    state = histogram.histograms_of(*start, (3, 2), instance.columns, best - 1, top)
    assert histogram.walk(land, state, 2.0, 200_000, stream) > 0
    state = histogram.with_target(state, best, np.random.default_rng(seed))
    assert any(histogram.walk(land, state, 2.0, 10**6, stream) == 0 for _ in range(20))
    weights = instance.storage.of(state.column_of)
    verify(instance, state.column_of, histogram.partition_of(state, weights), best)
