import numpy as np
import pytest
from support.oracles import (
    INF,
    as_weights,
    canonical_by_brute_force,
    canonical_by_scipy,
    matching_weight,
    random_costs,
)

from pmmwm_bench import generate
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.matching.cells import NARROW_LIMIT
from pmmwm_bench.matching.matcher import Matcher

ENGINES = pytest.mark.parametrize("engine", ["fast", "literal"])
WEIGHTS = pytest.mark.parametrize("high", [0, 1, 2, 30, 10**6, 10**11])


def graphs(seed, count, most_rows, most_extra, high):
    rng = np.random.default_rng([seed, high])
    for _ in range(count):
        rows = rng.integers(1, most_rows + 1)
        columns = rows + rng.integers(0, most_extra + 1) * rng.integers(0, 2)
        yield random_costs(rng, rows, columns, high, rng.choice([0.1, 0.4, 1.0]))


def solved(costs, *options, heaviest=None):
    matcher = Matcher(as_weights(costs), heaviest or int(costs[costs < INF].max()), *options)
    assert matcher.match()
    return matcher


def weight_of(matcher, costs):
    assert len(set(matcher.graph.column_of)) == len(costs)
    return costs[np.arange(len(costs)), matcher.graph.column_of].sum()


@ENGINES
@WEIGHTS
@pytest.mark.parametrize("ties", ["canonical", "first-found"])
def test_weight_equals_scipys(engine, high, ties):
    for costs in graphs(1, 60, 70, 40, high):
        assert weight_of(solved(costs, engine, ties), costs) == matching_weight(costs)


@pytest.mark.parametrize("name", SETS)
def test_weight_equals_scipys_on_the_papers_sets(name):
    weights = generate(name, 330, 2).weights
    costs = np.where(weights < 0, INF, weights)
    assert weight_of(solved(costs), costs) == matching_weight(costs)


def test_structured_matrices_that_open_blocks_late():
    rng = np.random.default_rng(2)
    for _ in range(150):
        rows = rng.integers(17, 90)
        columns = rows + rng.integers(0, 40)
        trend = np.outer(rng.integers(0, 9, rows), np.arange(columns)) + 20 * np.arange(columns)
        costs = trend + random_costs(
            rng, rows, columns, rng.choice([0, 3, 300]), rng.choice([0.5, 1])
        )
        assert weight_of(solved(costs), costs) == matching_weight(costs)


@ENGINES
@pytest.mark.parametrize("high", [0, 1, 2, 9])
def test_canonical_is_the_first_optimal_permutation(engine, high):
    for costs in graphs(3, 150, 6, 2, high):
        assert solved(costs, engine).graph.column_of.tolist() == canonical_by_brute_force(costs)


@pytest.mark.parametrize("high", [0, 1, 2, 20])
def test_canonical_on_larger_graphs(high):
    for costs in graphs(4, 25, 45, 10, high):
        assert solved(costs).graph.column_of.tolist() == canonical_by_scipy(costs)


@ENGINES
@WEIGHTS
def test_km_m_equals_cold_km_after_every_penalty(engine, high):
    rng = np.random.default_rng(5)
    for costs in graphs(5, 40, 40, 20, high):
        costs += rng.integers(0, 2)  # with high = 0, all zeros or all ones
        penalty = 100 * int(costs[costs < INF].max())
        warm = solved(costs, engine, heaviest=penalty)
        loose = solved(costs, engine, "first-found", heaviest=penalty)
        for step in range(25):
            row = rng.integers(min(len(costs), 3) if step % 2 else len(costs))
            edges = np.flatnonzero(costs[row] < INF)
            column = warm.graph.column_of[row] if step % 5 else rng.choice(edges)
            costs[row, column] = penalty
            for matcher in (warm, loose):
                matcher.graph.weight[row, column] = penalty
                matcher.rematch(row, column)
            assert warm.graph.column_of.tolist() == solved(costs).graph.column_of.tolist()
            assert weight_of(warm, costs) == weight_of(loose, costs) == matching_weight(costs)


@ENGINES
def test_a_penalised_edge_is_kept_when_there_is_no_other(engine):
    matcher = solved(np.array([[1, INF], [2, 3]]), engine, heaviest=300)
    matcher.graph.weight[0, 0] = 300
    matcher.rematch(0, 0)
    assert matcher.graph.column_of.tolist() == [0, 1]


@pytest.mark.parametrize("top", [NARROW_LIMIT - 1, NARROW_LIMIT, NARROW_LIMIT + 1, 2**31, 2**32])
def test_cell_width_at_the_boundary(top):
    assert Matcher(np.array([[top]]), top).graph.weight.itemsize == (
        4 if top <= NARROW_LIMIT else 8
    )
    for costs in graphs(6, 60, 20, 3, 3):
        costs = np.where(costs == 3, top, np.where(costs == 2, top - 1, costs))
        assert weight_of(solved(costs), costs) == matching_weight(costs)


def chain(rows, heavy):
    """Each row prefers the next column, but the last row needs it: labels add up along the way."""
    costs = np.full((rows, rows), INF)
    costs[np.arange(rows), np.arange(rows)] = heavy
    costs[np.arange(rows - 1), np.arange(1, rows)] = 0
    return costs


def test_labels_that_outgrow_32_bits_widen_the_cells():
    matcher = solved(chain(60, 10**8))
    assert matcher.graph.weight.itemsize == 8
    assert matcher.graph.column_of.tolist() == list(range(60))


def test_penalties_that_outgrow_32_bits_widen_the_cells():
    matcher = solved(chain(60, 1), heaviest=10**8)
    assert matcher.graph.weight.itemsize == 4
    for row in range(60):
        matcher.graph.weight[row, row] = 10**8
        matcher.rematch(row, row)
        assert matcher.graph.column_of.tolist() == list(range(60))
    assert matcher.graph.weight.itemsize == 8


def test_a_graph_without_a_full_matching_is_reported():
    assert not Matcher(np.array([[1, -1], [1, -1]]), 1).match()
    assert not Matcher(np.array([[1, 1], [-1, -1]]), 1).match()
