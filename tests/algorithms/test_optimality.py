"""The lower bound, `mp-balance` and `exact`."""

import sys
from itertools import permutations

import numpy as np
import pytest
from support.oracles import INF, matching_weight, optimum, random_costs
from support.running import wait_until

from pmmwm_bench import InputError, Instance, generate, solve
from pmmwm_bench.algorithms.balance.stages import Stages
from pmmwm_bench.bounds.assignment import simple_bound
from pmmwm_bench.exact import highs
from pmmwm_bench.exact.compact_mip import MOST_TARGET
from pmmwm_bench.experiment import watch
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec, capacities, part_counts
from pmmwm_bench.partition.subset_sum import NO_SUBSET, nearest_subset, new_workspace
from pmmwm_bench.problem.result import Progress
from pmmwm_bench.stop import Stop


def small_instances(seed, count, most_rows=8):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        rows = int(rng.integers(2, most_rows + 1))
        m = int(rng.integers(1, min(rows, 4) + 2))
        capacity = -(-rows // m) + int(rng.choice([0, 0, 1, rows]))
        columns, high = min(rows + rng.choice([0, 0, 2]), 8), rng.choice([3, 20, 1000, 10**10])
        costs = random_costs(rng, rows, columns, high, rng.choice([0.3, 0.6, 1]))
        costs[rng.random(rows) < 0.15] += 3 * high
        yield Instance(costs * rng.choice([1, 6]), m, capacity)


def plane(rows, m, capacity=None):
    here, there = np.random.default_rng(rows).random((2, rows, 2))
    return Instance(np.linalg.norm(here[:, None] - there, axis=2).round(6), m, capacity)


def test_against_brute_force():
    for instance in small_instances(20, 150):
        result = solve(instance)
        best = optimum(instance.costs, instance.m, instance.capacity)
        assert result.lower_bound <= best == result.objective
        assert best <= solve(instance, "mp-km-m").objective
        assert result.optimal == (result.lower_bound == result.objective)


def test_the_bound_is_at_least_the_average_and_the_bottleneck():
    for instance in small_instances(21, 200, most_rows=6):
        costs, rows = instance.costs, np.arange(instance.n)
        matchings = np.array(list(permutations(range(instance.columns), instance.n)))
        bottleneck = costs[rows, matchings].max(axis=1).min()
        bound = solve(instance, "mp").lower_bound
        assert bound >= max(bottleneck, matching_weight(costs) / instance.m)


def test_a_bound_cut_short_by_the_deadline_is_still_valid():
    for instance in small_instances(22, 100):
        assert (
            simple_bound(instance, Stop(deadline=0)).bound <= simple_bound(instance, Stop()).bound
        )


@pytest.mark.parametrize(
    ("weights", "m", "capacity", "bound"),
    [([6, 6, 9], 2, 3, 12), ([7, 7, 7, 1], 2, 4, 14), ([20, 3, 2, 1], 2, 2, 21)],
)
def test_bounds_from_counting(weights, m, capacity, bound):
    instance = Instance(np.where(np.eye(len(weights)), weights, INF), m, capacity)
    assert solve(instance, "mp").lower_bound == bound


def test_nearest_subset_against_enumeration():
    rng, workspace = np.random.default_rng(23), new_workspace()
    for _ in range(300):
        weights = rng.choice(10**6, rng.integers(0, 12), replace=False)
        members = np.arange(2 ** len(weights))[:, None] >> np.arange(len(weights)) & 1
        sums, counts = members @ weights, members.sum(axis=1)
        goal, (fewest, most) = rng.integers(sums.max() + 1), np.sort(rng.integers(-1, 9, 2))
        ceiling = rng.choice([goal, sums.max()])
        allowed = (fewest <= counts) & (counts <= most) & (sums <= ceiling)
        mask, total, _ = nearest_subset(weights, 2 * goal, ceiling, fewest, most, -1, workspace)
        assert (mask != NO_SUBSET) == allowed.any()
        if allowed.any():
            assert allowed[mask] and sums[mask] == total
            assert abs(total - goal) == abs(sums[allowed] - goal).min()


@pytest.mark.parametrize("name", SETS)
def test_mp_balance_meets_the_bound_on_the_grid(name):
    for m in part_counts(120):
        for capacity in capacities(120, m):
            instance = generate(name, 120, m, capacity, seed=5)
            result = solve(instance)
            step = 1 if name == "RAND" else 0.001
            assert result.optimal
            assert result.objective < matching_weight(instance.costs) / m + step


def test_the_matching_gives_way_and_the_search_repeats(monkeypatch):
    """The other stages that change the matching are off, so this is the tabu search's doing."""
    for stage in ("generate_columns", "solve_the_edge_lp", "settle"):
        monkeypatch.setattr(Stages, stage, lambda *_: None)
    instance = plane(40, 20, 2)
    first, second = solve(instance, effort=0.03), solve(instance, effort=0.03)
    assert first.objective < solve(instance, "mp-km-m").objective
    assert instance.costs[np.arange(40), first.matching].sum() > matching_weight(instance.costs)
    assert [*first.matching, *first.partition] == [*second.matching, *second.partition]


@pytest.mark.parametrize("algorithm", ["mp-balance", "exact"])
def test_a_time_limit_ends_an_endless_effort(algorithm):
    result = solve(plane(60, 20, 3), algorithm, time_limit=0.2, effort=1e300)
    assert result.timed_out and not result.optimal


@pytest.mark.parametrize("algorithm", ["exact", "ip"])
def test_the_exact_algorithms_prove_the_brute_force_optimum(algorithm):
    beyond_the_bound = 0
    for instance in small_instances(24, 120, most_rows=7):
        result = solve(instance, algorithm)
        best = optimum(instance.costs, instance.m, instance.capacity)
        assert result.lower_bound <= best <= result.objective
        assert result.optimal or (algorithm == "ip" and best > MOST_TARGET)
        beyond_the_bound += result.lower_bound > solve(instance, "mp").lower_bound
    assert beyond_the_bound >= (5 if algorithm == "exact" else 1)


@pytest.mark.parametrize("algorithm", ["exact", "ip"])
def test_nothing_is_claimed_when_the_time_runs_out(algorithm):
    instance = plane(45, 15, 3)
    result = solve(instance, algorithm, time_limit=0.02)
    assert result.timed_out and result.proof is None
    assert result.lower_bound <= solve(instance, effort=0.05).objective


def test_exact_takes_a_table_that_the_papers_program_refuses():
    instance = build(Spec("SKILL", 240, 120, 2, 1, 0, 25))
    with pytest.raises(InputError, match="the limit is 100,000"):
        solve(instance, "ip")
    result = solve(instance, "exact")
    assert matching_weight(instance.costs) / 120 <= result.lower_bound <= result.objective
    objective, bound = checked(instance, result)
    assert objective == bound


@pytest.mark.parametrize("name", ["PLANE", "YARD", "SKILL", "JOBS", "RAND"])
@pytest.mark.parametrize(("n", "size"), [(12, 2), (12, 3), (12, 4), (24, 2)])
def test_small_applied_tables_are_proven(name, n, size):
    assert solve(generate(name, n, n // size, size, seed=11)).optimal


def test_the_grids_one_optimum_above_its_bound_is_proven():
    result = solve(generate("SPARSE80", 170, 21, 9, replicate=19), effort=0.1)
    assert (result.objective, result.optimal) == (105.327, True)


def test_an_effort_repeats_exactly_and_reports_as_it_goes(capfd):
    instance, seen = generate("PLANE", 60, 30, 2), []
    first, second = solve(instance, progress=seen.append), solve(instance)
    assert [*first.matching, *first.partition] == [*second.matching, *second.partition]
    objectives, bounds = [now.objective for now in seen], [now.lower_bound for now in seen]
    assert objectives == sorted(objectives, reverse=True) and bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] == objectives[-1] == first.objective < objectives[0]
    assert capfd.readouterr().out == ""


def test_a_long_search_is_shown_and_a_short_one_is_not(capsys, monkeypatch):
    with watch.watching("table", "Ctrl-C stops") as note:
        note(Progress(0, 10, 9))
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(watch, "SECONDS_BETWEEN_LINES", 0.05)
    said = []
    with watch.watching("table", "Ctrl-C stops") as note:
        note(Progress(0, 10, 9))
        wait_until(lambda: said.append(capsys.readouterr().err) or "".join(said).count("\n") > 1)
    first, second = "".join(said).split("\r")[1:3]
    assert first.endswith("s, objective 10, bound 9, gap 10% (Ctrl-C stops)\n")
    assert second.endswith("s, objective 10, bound 9, gap 10%\n")


def test_without_highs_the_search_goes_on_and_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.setattr(highs, "_library", highs._library.__wrapped__)
    with pytest.warns(UserWarning, match="OR-Tools"):
        result = solve(generate("PLANE", 12, 6, 2), effort=0.1)
    assert result.lower_bound < 529 <= result.objective


def test_a_split_with_nothing_to_spare_is_found_before_the_matching_changes():
    """The lightest matching weighs exactly 20 times the optimum."""
    result = solve(generate("BPS80", 160, 20, 8, replicate=15))
    assert (result.objective, result.proof) == (3578.905, "certificate")
