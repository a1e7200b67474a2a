"""What must hold for every algorithm."""

import time
import tracemalloc
from dataclasses import replace
from decimal import Decimal

import numba
import numpy as np
import pytest
from support.oracles import INF, matching_weight, optimum

from pmmwm_bench import InputError, Instance, InvalidSolutionError, generate, solve
from pmmwm_bench.algorithms import solver
from pmmwm_bench.algorithms.balance.stages import Stages
from pmmwm_bench.algorithms.catalogue import ALGORITHMS
from pmmwm_bench.matching.matcher import Matcher
from pmmwm_bench.stop import OutOfTime, Stop, clock

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@every_algorithm
@pytest.mark.parametrize("engine", ["fast", "literal"])
@pytest.mark.parametrize(
    ("costs", "objective"),
    [
        ([[INF, 14, 9], [6, INF, 5]], 15),
        ([[0.25, 1e9], [0.5, 1e9]], 1000000000.25),
        ([[0.1, 5], [5, 0.2]], 0.3),
        (np.zeros((40, 40)), 0),
        (np.full((40, 40), 7), 280),
        ([[4.5]], 4.5),
        ([[1e30, 2, 1], [3, 1e30, 1.5], [1e30, 1, 4]], 5),
    ],
)
def test_cases_that_trip_assignment_solvers(algorithm, engine, costs, objective):
    result = solve(Instance(costs, 1), algorithm, engine)
    assert (result.objective, result.lower_bound) == (objective, objective)
    assert result.optimal and result.precision == 0


@pytest.mark.parametrize("costs", [[[3, INF], [5, INF]], [[1, 2], [INF, INF]], [[np.nan]], [[-1]]])
def test_bad_costs_make_no_instance(costs):
    with pytest.raises(ValueError, match="row"):
        Instance(costs, 1)


@every_algorithm
def test_no_algorithm_is_reached_once_the_rows_no_longer_fit(algorithm):
    instance = Instance(np.ones((4, 4)), 2, 2)
    instance.m = 1
    with pytest.raises(ValueError, match="rows"):
        solve(instance, algorithm)


@every_algorithm
def test_full_precision_floats(algorithm):
    rng = np.random.default_rng(0)
    tables = [np.array([[0.1, 0.2], [0.2, 0.30000000000000004]]), rng.random((60, 70))]
    for costs in tables:
        result = solve(Instance(costs, 1), algorithm)
        chosen = costs[np.arange(len(costs)), result.matching].tolist()
        assert result.exact_objective == sum(Decimal(repr(cost)) for cost in chosen)
        assert result.lower_bound <= matching_weight(costs) <= result.objective + 1e-15
        is_optimal = result.objective - result.lower_bound <= result.precision < 1e-10
        assert is_optimal == ("optimal to within" in str(result))
        assert is_optimal or algorithm == "pm-regret"  # a greedy matching need not be the lightest
    costs = rng.random((6, 6))
    result = solve(Instance(costs, 2), algorithm)
    assert result.lower_bound <= optimum(costs, 2, 6) <= result.objective + 1e-15


@every_algorithm
@pytest.mark.parametrize("engine", ["fast", "literal"])
def test_a_wide_table_needs_memory_for_the_table_only(algorithm, engine):
    costs = np.random.default_rng(1).integers(1, 10**6, (20, 50_000)).astype(float)
    instance = Instance(costs, 1)
    solve(instance, algorithm, engine)
    tracemalloc.start()
    result = solve(instance, algorithm, engine)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.objective == matching_weight(costs)
    assert peak < 4 * costs.nbytes


@every_algorithm
def test_more_parts_than_rows(algorithm):
    result = solve(Instance([[1, 9], [2, 5]], m=10**30, capacity=10**30), algorithm)
    assert (result.objective, sorted(result.loads), result.optimal) == (5, [1, 5], True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "mp-kmm"}, "did you mean 'mp-km-m'"),
        ({"algorithm": "nowhere:f"}, "cannot import 'nowhere'"),
        ({"algorithm": "math:pi"}, "no function 'pi'"),
        ({"engine": "slow"}, "fast, literal"),
        ({"ties": "any"}, "canonical, first-found"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"effort": -1}, "effort"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(Instance([[1]], 1), **options)


def test_a_function_of_ones_own_is_verified_and_bounded():
    def diagonal(instance, time_limit):
        assert time_limit == 3
        return range(instance.n), [0, 1]

    result = solve(Instance([[4, 1], [1, 3]], 2), diagonal, time_limit=3)
    assert (result.objective, result.lower_bound, result.optimal) == (4, 1, False)
    with pytest.raises(ValueError, match="must return"):
        solve(Instance([[1]], 1), lambda instance: None)


def test_phases_lie_within_the_total_time():
    result = solve(generate("BPS70", 100, 4), "mp-km-m")
    assert 0 < result.first_matching_seconds < result.matching_seconds
    assert 0 < result.partition_seconds <= result.seconds - result.matching_seconds


def test_the_clock_stands_still_while_a_kernel_is_compiled():
    before, wall = clock(), time.perf_counter()
    assert numba.njit(lambda: 7)() == 7
    assert clock() - before < (time.perf_counter() - wall) / 2


def test_solving_again_without_a_huge_cost_shares_the_limit_and_never_worsens(monkeypatch):
    run, stops, results = solver._run, [], []

    def hurried_the_second_time(instance, algorithm, context, progress):
        stops.append(context.stop)
        context = context._replace(stop=Stop(deadline=0)) if results else context
        results.append(replace(run(instance, algorithm, context, progress), seconds=100.0))
        return results[-1]

    monkeypatch.setattr(Stages, "search_once", lambda _: None)  # or a hurried run is as good
    monkeypatch.setattr(solver, "_run", hurried_the_second_time)
    costs = np.random.default_rng(0).integers(1, 1000, (30, 30)).astype(float)
    costs[0, 0], costs[1, 1] = 1e13, 0.001
    result = solve(Instance(costs, 6), time_limit=100, effort=0.1)
    first, hurried = results
    assert stops[0] == stops[1]
    assert result.objective == first.objective < hurried.objective
    loads = np.bincount(result.partition, costs[np.arange(30), result.matching])
    assert loads.max() == pytest.approx(result.objective)
    assert result.seconds == 200


def test_the_time_limit_does_not_weaken_a_bound_that_is_outside_the_clock():
    full = solve(generate("PLANE", 60, 30, 2), "mp").lower_bound
    assert solve(generate("PLANE", 60, 30, 2), "mp", time_limit=1e-9).lower_bound == full


@pytest.mark.parametrize("engine", ["fast", "literal"])
def test_a_long_matching_pauses_for_the_clock(engine):
    weights = generate("SKILL", 1500 if engine == "fast" else 60, 1).weights
    with pytest.raises(OutOfTime):
        Matcher(weights, int(weights.max()), engine).match(Stop(deadline=0))


@pytest.mark.parametrize("algorithm", ["pm-reweight", "pm-regret", "tabu", "genetic"])
def test_the_other_heuristics_repeat_and_gain_from_effort(algorithm):
    instance = generate("PLANE", 40, 20, 2)
    hurried, first, second = (
        solve(instance, algorithm, effort=effort) for effort in (1e-9, 0.2, 0.2)
    )
    assert [*first.matching, *first.partition] == [*second.matching, *second.partition]
    assert first.iterations > hurried.iterations and first.objective <= hurried.objective
    assert solve(instance, algorithm, time_limit=1e-9).timed_out


def test_an_algorithm_that_counts_from_one_is_told_so():
    with pytest.raises(InvalidSolutionError, match="seems to count from 1"):
        solve(Instance([[1, 2], [3, 4]], 2), lambda _: ([1, 2], [1, 2]))
