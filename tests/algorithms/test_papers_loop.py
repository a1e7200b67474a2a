import numpy as np
import pytest
from support.oracles import papers_loop, random_costs

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms.paper import loop, match_partition, pausing
from pmmwm_bench.generators.grid import SETS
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
