"""The simple bound on tables small enough to work it out by hand."""

import numpy as np
import pytest
from support.oracles import matching_weight, optimum

from pmmwm_bench import Instance, generate
from pmmwm_bench.bounds import assignment
from pmmwm_bench.bounds.assignment import _up_to, relax, simple_bound
from pmmwm_bench.bounds.counting import counting_bound, lightest_companions, weight_floors
from pmmwm_bench.matching.lightest import lightest_of
from pmmwm_bench.stop import Stop


def jobs(lengths, m, capacity=None):
    return Instance(np.repeat(np.array(lengths)[:, None], len(lengths), axis=1), m, capacity)


@pytest.mark.parametrize(
    ("instance", "bound"),
    [
        (jobs([7, 7, 8], 2), 14),  # two of the three share a part
        (jobs([1, 2, 3, 20], 2, 2), 21),  # the longest cannot be alone
        (jobs([1, 2, 3, 20], 2), 20),
    ],
)
def test_counting(instance, bound):
    assert counting_bound(instance, weight_floors(instance)) == bound


def test_a_spare_column_does_not_raise_the_floors():
    assert weight_floors(Instance([[1, 2, 90], [1, 3, 80]], 1)).tolist() == [1, 2]


def test_a_row_has_company_only_where_the_other_parts_are_full():
    for capacity, company in (2, 1), (3, 0):
        instance = jobs([1, 2, 3, 20], 2, capacity)
        assert lightest_companions(instance, weight_floors(instance)) == company


def test_a_large_table_cut_down_to_a_list_keeps_its_heaviest_edge():
    costs = np.where(np.eye(1500), 5, 9)
    light = _up_to(Instance(costs, 2).storage, 5)
    assert light.weight.tolist() == [5] * 1500


def test_a_heavier_edge_that_makes_the_matching_lighter_limits_the_bound():
    """Edges up to 9 force a total of 36, but the one edge of 11 allows a total of 11."""
    costs = np.where(np.eye(4), 9, np.inf)
    costs[[0, 1, 2, 3], [1, 2, 3, 0]] = 0, 0, 0, 11
    assert simple_bound(Instance(costs, 2), Stop()).bound == optimum(costs, 2, 4) == 11


@pytest.mark.parametrize("kind", ["PLANE", "SKILL"])
def test_the_search_for_a_cutoff_finds_the_best_of_them_all(monkeypatch, kind):
    monkeypatch.setattr(assignment, "_LEAST_CELLS_FOR_A_LIST", 0)
    monkeypatch.setattr(assignment, "_MOST_SHARE_FOR_A_LIST", 0.5)

    def share_below(instance, cutoff):
        try:
            costs = np.where(instance.costs <= cutoff, instance.costs, np.inf)
            return np.ceil(matching_weight(costs) / instance.m)
        except ValueError:  # SciPy finds no matching
            return np.inf

    for seed in range(40):
        instance = generate(kind, 12, 6, 2, seed)
        floors = weight_floors(instance)
        companions = lightest_companions(instance, floors)
        least = min(
            max(share_below(instance, cutoff), cutoff + companions)
            for cutoff in np.unique(instance.costs)
        )
        lightest = lightest_of(instance.storage, instance.max_weight)
        argument, matching = relax(instance, lightest, Stop())
        assert argument.bound == max(least, counting_bound(instance, floors))
        weights = instance.costs[np.arange(12), matching]
        assert max(np.ceil(weights.sum() / 6), weights.max() + companions) <= argument.bound
