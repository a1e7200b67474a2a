"""The first matching of a search: by auction, with spare columns, and when time is short."""

from itertools import count

import numpy as np
import pytest
from scipy.sparse import coo_array
from support.oracles import INF, matching_weight, papers_loop, random_costs

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms import first_solution
from pmmwm_bench.algorithms.balance.stages import Stages
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.matching import lightest
from pmmwm_bench.matching.completion import completed_draft
from pmmwm_bench.matching.draft import Draft, UnfinishedMatching
from pmmwm_bench.matching.matcher import Matcher
from pmmwm_bench.problem import edges
from pmmwm_bench.stop import Stop


def stored(monkeypatch, costs, is_dense):
    monkeypatch.setattr(edges.EdgeCosts, "suits_a_matrix", is_dense)
    places = np.nonzero(costs < INF)
    return Instance(coo_array((costs[places], places), costs.shape), 2)


@pytest.mark.kernels
@pytest.mark.parametrize("is_dense", [True, False])
@pytest.mark.parametrize("columns", [40, 50])
def test_an_auction_gives_scipys_weight_and_labels_that_prove_it(monkeypatch, is_dense, columns):
    monkeypatch.setattr(lightest, "_ROWS_FOR_AN_AUCTION", 0)
    monkeypatch.setattr(Matcher, "match_if_easy", lambda *_: False)
    costs = random_costs(np.random.default_rng(columns), 40, columns, 999, 0.7)
    instance = stored(monkeypatch, costs, is_dense)
    found = lightest.lightest_of(instance.storage, instance.max_weight)
    assert found.total == matching_weight(costs) == found.row_label.sum() + found.column_label.sum()
    assert (costs >= found.row_label[:, None] + found.column_label).all()
    assert found.column_label.max() <= 0


class DueAt(Stop):
    """A deadline that comes after so many looks at the clock."""

    def __init__(self, look):
        super().__init__()
        object.__setattr__(self, "looks", count(-look))

    def out_of_time(self):
        return next(self.looks) >= 0


@pytest.mark.parametrize("is_dense", [True, False])
@pytest.mark.parametrize(("columns", "density"), [(30, 1), (30, 0.3), (33, 0.5), (70, 0.05)])
def test_a_draft_from_any_moment_is_completed_and_bounds_every_matching(
    monkeypatch, is_dense, columns, density
):
    monkeypatch.setattr(lightest, "_ROWS_FOR_AN_AUCTION", 1)
    monkeypatch.setattr(Matcher, "match_if_easy", lambda *_: False)
    costs = random_costs(np.random.default_rng(1), 30, columns, 99_999, density)
    instance = stored(monkeypatch, costs, is_dense)
    drafts = [Draft(np.zeros(columns, np.int64), np.full(30, -1))]
    for look in count():
        try:
            lightest.lightest_of(instance.storage, instance.max_weight, DueAt(look))
            break
        except UnfinishedMatching as unfinished:
            drafts.append(unfinished.draft)
    for draft in drafts:
        found = completed_draft(instance.storage, draft)
        weight = costs[np.arange(30), found.matching].sum()
        assert len(set(found.matching)) == 30 and weight < INF
        assert (costs >= found.row_label[:, None] + found.column_label).all()
        assert found.column_label.max() <= 0
        assert found.row_label.sum() + found.column_label.sum() == found.total
    if columns < 60:  # an auction ran, and its last matching is nearly the lightest
        assert 0.99 * weight < found.total <= matching_weight(costs)


def test_a_deadline_before_the_lightest_matching_still_gives_an_improved_plan(monkeypatch):
    def late(*_, **__):
        raise UnfinishedMatching(Draft(np.zeros(60, np.int64), np.full(60, -1)))

    instance = generate("PLANE", 60, 20, 3)
    best = solve(instance, effort=0.05)
    monkeypatch.setattr(first_solution, "lightest_of", late)
    hurried = solve(instance, time_limit=1e-9)
    assert checked(instance, hurried) == (hurried.objective, hurried.lower_bound)
    monkeypatch.setattr(Stages, "search_once", lambda _: None)
    greedy = solve(instance, time_limit=1e-9)
    assert hurried.lower_bound <= best.objective < hurried.objective < 0.8 * greedy.objective


@pytest.mark.kernels
@pytest.mark.parametrize("engine", ["fast", "literal"])
@pytest.mark.parametrize("algorithm", ["mp-ls", "mp-km-m"])
def test_small_tables_follow_the_papers_description(engine, algorithm):
    for seed in range(6):
        costs = random_costs(
            np.random.default_rng(seed), 9, 9 + seed % 2, [4, 99][seed % 3 > 0], 0.7
        )
        result = solve(Instance(costs, 3, 3 + seed % 2), algorithm, engine)
        assert (result.objective, result.iterations) == papers_loop(costs, 3, 3 + seed % 2)


@pytest.mark.kernels
@pytest.mark.parametrize("algorithm", ["pm-regret", "pm-reweight", "genetic", "mp-balance"])
def test_a_search_places_every_row_of_a_sparse_table(algorithm):
    for seed in range(2):
        instance = Instance(random_costs(np.random.default_rng(seed), 9, 9, 30, 0.3), 3, 3)
        result = solve(instance, algorithm, effort=0.002)
        assert checked(instance, result)[0] == result.objective
