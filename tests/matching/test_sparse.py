"""Tables held as their edges, and the methods for large matrices."""

import tracemalloc

import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array, eye_array
from support.oracles import INF, as_weights, matching_weight, random_costs

from pmmwm_bench import InfeasibleError, InputError, Instance, generate, solve
from pmmwm_bench.algorithms.options import SolveOptions
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.experiment.naming import instance_name
from pmmwm_bench.matching import lightest
from pmmwm_bench.problem import edges
from pmmwm_bench.problem.storage import Dense, Sparse


def stored(costs):
    present = np.nonzero(costs < INF)
    return coo_array((costs[present], present), costs.shape)


@pytest.fixture
def always_sparse(monkeypatch):
    monkeypatch.setattr(edges.EdgeCosts, "suits_a_matrix", False)


def assert_optimal_with_labels(found, costs):
    assert len(set(found.matching)) == len(costs) and found.total == matching_weight(costs)
    assert found.reduced(as_weights(costs)).min() == 0 == found.column_label.max()
    assert found.row_label.sum() + found.column_label.sum() == found.total


@pytest.mark.parametrize("high", [0, 2, 1000, 10**11])
def test_matchings_of_edges_equal_scipys(always_sparse, high):
    rng = np.random.default_rng(high)
    for _ in range(60):
        rows = int(rng.integers(1, 60))
        costs = random_costs(
            rng, rows, rows + rng.choice([0, 0, 1, 30]), high, rng.choice([0.03, 0.2, 1])
        )
        costs[costs == costs.min()] = 1  # so that the weights are the costs
        storage = Instance(stored(costs), 1).storage
        assert isinstance(storage, Sparse)
        assert_optimal_with_labels(lightest.lightest_of(storage, max(high, 1)), costs)


@pytest.mark.parametrize("name", ["YARD", "SKILL", "JOBS", "SPARSE20"])
def test_matchings_from_an_auctions_prices_equal_scipys(monkeypatch, name):
    monkeypatch.setattr(lightest, "_ROWS_FOR_AN_AUCTION", 1)
    monkeypatch.setattr(lightest.Matcher, "match_if_easy", lambda *_: False)
    for n in (1, 17, 130):
        weights = generate(name, n, 1).weights
        found = lightest.lightest_of(Dense(weights), int(weights.max()))
        assert_optimal_with_labels(found, np.where(weights < 0, INF, weights))


@pytest.mark.parametrize("scale", [1, 1 / 3])
def test_both_kinds_of_storage_give_one_answer_and_one_name(always_sparse, scale):
    rng = np.random.default_rng(1)
    for fixed in (None, None, [0, 1, 1, *[-1] * 7]):
        costs = random_costs(rng, 10, 11, 50, 0.4) * scale
        dense, sparse = (Instance(form, 4, 3, fixed=fixed) for form in (costs, stored(costs)))
        assert instance_name(dense, SolveOptions(), None) == instance_name(
            sparse, SolveOptions(), None
        )
        expected, result = solve(dense), solve(sparse)
        assert result.optimal and result.objective == pytest.approx(expected.objective)
        assert checked(dense, result)[1] > 0
        assert np.array_equal(sparse.costs, costs)


def test_explicit_zeros_are_edges_and_faults_have_their_place():
    assert solve(Instance(csr_array(([0, 5, 7], [0, 1, 1], [0, 2, 3])), 1)).objective == 7
    with pytest.raises(InputError, match=r"row 2, column 3: .*negative"):
        Instance(coo_array(([1, -1], ([0, 1], [0, 2]))), 1)
    with pytest.raises(InfeasibleError, match="row 1 has no edge"):
        Instance(csr_array((3000, 3000)), 1)


def test_memory_follows_the_edges_and_a_matrix_is_refused():
    table = (eye_array(30_000) * 5 + eye_array(30_000, k=1) * 2).tocsr()
    solve(Instance(table, 100, 300))
    tracemalloc.start()
    instance = Instance(table, 100, 300)
    result = solve(instance)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.objective, result.proof) == (1500, "certificate") and peak < 30e6
    for needs_a_matrix in (lambda: instance.costs, lambda: solve(instance, "mp-ls")):
        with pytest.raises(InputError, match="as a matrix"):
            needs_a_matrix()
