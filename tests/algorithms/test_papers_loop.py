import numpy as np
import pytest
from support.oracles import papers_loop, random_costs

from pmmwm_bench import InputError, Instance, generate, solve
from pmmwm_bench.algorithms.paper import loop, match_partition, pausing
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.matching import km, matcher


@pytest.mark.parametrize("high", [0, 2, 12, 1000, 2_684_354, 2_684_355, 10**9])
def test_the_loop_equals_a_plain_python_one(high):
    rng = np.random.default_rng(high)
    for _ in range(12):
        rows, m = int(rng.integers(2, 13)), int(rng.integers(1, 5))
        capacity = -(-rows // m) + int(rng.choice([0, 1, rows]))
        costs = random_costs(rng, rows, rows + rng.choice([0, 0, 3]), high, rng.choice([0.4, 1]))
        costs[costs == costs[costs < np.inf].max()] = high
        instance = Instance(costs, m, capacity)
        expected = papers_loop(costs, m, capacity)
        for algorithm in ("mp-ls", "mp-km-m"):
            for engine in ("fast", "literal"):
                result = solve(instance, algorithm, engine)
                assert (result.objective, result.iterations) == expected
        result = solve(instance, "mp")
        assert (result.objective, result.iterations) == papers_loop(costs, m, capacity, False)


@pytest.mark.parametrize(
    ("patience", "penalty"), [(1, 100), (5, 1), (45, 1.5), (20, 2), (7, 10**6), (30, 10**9)]
)
def test_the_loop_equals_a_plain_python_one_at_other_values(patience, penalty):
    """The last two penalties need cells of 64 bits, where the costs alone do not."""
    rng = np.random.default_rng(patience)
    params = {"patience": patience, "penalty": penalty}
    for high in (3, 12, 1000) * 4:
        rows = int(rng.integers(2, 13))
        m = int(rng.integers(1, 5))
        capacity = -(-rows // m) + int(rng.choice([0, 1]))
        costs = random_costs(rng, rows, rows + rng.choice([0, 3]), high, rng.choice([0.4, 1]))
        instance = Instance(costs, m, capacity)
        expected = papers_loop(costs, m, capacity, **params)
        for algorithm in ("mp-ls", "mp-km-m"):
            for engine in ("fast", "literal"):
                result = solve(instance, algorithm, params=params | {"engine": engine})
                assert (result.objective, result.iterations) == expected


@pytest.mark.parametrize("penalty", [1, 1.25])
def test_a_small_penalty_changes_the_search_as_it_does_in_plain_python(penalty):
    rng = np.random.default_rng(0)
    changed = 0
    for _ in range(60):
        costs = random_costs(rng, 12, 12, 1000, 0.3)
        instance = Instance(costs, 4, 3)
        result = solve(instance, "mp-km-m", params={"penalty": penalty})
        usual = solve(instance, "mp-km-m")
        found = result.objective, result.iterations
        if found != (usual.objective, usual.iterations):
            changed += 1
            assert found == papers_loop(costs, 4, 3, penalty=penalty)
    assert changed


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("penalty", [1, 1.01, 10**9])
def test_both_algorithms_give_one_solution_at_other_penalties(name, penalty):
    instance = generate(name, 60, 7, 9)
    params = {"penalty": penalty, "patience": 60}
    ls, km_m = (solve(instance, algorithm, params=params) for algorithm in ("mp-ls", "mp-km-m"))
    assert [*ls.matching, *ls.partition] == [*km_m.matching, *km_m.partition]
    assert ls.iterations == km_m.iterations == ls.best_iteration + 60
    assert ls.algorithm == f"mp-ls[patience=60,penalty={penalty}]"


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ({"penalty": 0.99}, "KM-M's proof"),
        ({"penalty": float("nan")}, "finite number"),
        ({"penalty": 1e18}, "outgrow 64 bits"),
        ({"patience": 0}, "at least 1"),
        ({"patience": [5, 20]}, "whole number"),
        ({"patience": 2**63}, "at most"),
        ({"ties": "last"}, "canonical, first-found"),
        ({"patients": 5}, "did you mean 'patience'"),
        ("patience=5", "params is a dict"),
    ],
)
def test_bad_parameters_are_refused(params, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("RAND", 8, 2), "mp-km-m", params=params)


@pytest.mark.parametrize("name", SETS)
def test_both_algorithms_and_engines_give_one_solution(name):
    instance = generate(name, 50, 6, 9)
    results = [solve(instance, a, e) for a in ("mp-ls", "mp-km-m") for e in ("fast", "literal")]
    assert len({(*result.matching, *result.partition) for result in results}) == 1


@pytest.mark.parametrize("algorithm", ["mp-ls", "mp-km-m"])
def test_only_mp_ls_matches_from_nothing_every_iteration(algorithm, monkeypatch):
    instance, cold = generate("RAND", 40, 4), []
    compiled = solve(instance, algorithm)
    # The loop's own source, run by the interpreter, so that its calls can be counted.
    monkeypatch.setattr(match_partition, "iterate", loop.iterate.py_func)
    monkeypatch.setattr(loop, "match_or_pause", pausing.match_or_pause.py_func)
    monkeypatch.setattr(pausing, "match_step", matcher.match_step.py_func)
    monkeypatch.setattr(
        matcher, "start_labels", lambda *state: cold.append(km.start_labels(*state))
    )
    solve(instance, algorithm)  # loads the kernels that the interpreter now calls
    cold.clear()
    result = solve(instance, algorithm)
    assert (result.objective, result.iterations) == (compiled.objective, compiled.iterations)
    assert len(cold) == (result.iterations if algorithm == "mp-ls" else 1)
    assert result.iterations == result.best_iteration + 20


def test_a_time_limit_returns_the_first_solution():
    result = solve(generate("BPS80", 100, 4), "mp-ls", time_limit=1e-9)
    assert (result.iterations, result.timed_out) == (1, True)
