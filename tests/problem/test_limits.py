"""The edges of 32 and 64 bits, high part numbers, and what we ask of HiGHS."""

import json

import highspy
import numpy as np
import pytest
from support.oracles import exact_optimum
from support.running import TESTS

from pmmwm_bench import Instance, read, solve
from pmmwm_bench.algorithms.catalogue import ALGORITHMS, WITH_FIXED_ROWS
from pmmwm_bench.bounds.question import Question, SearchStatus
from pmmwm_bench.exact.compact_mip import solve_compact_mip
from pmmwm_bench.exact.highs import Entries, HighsUnavailableError, Program
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.problem import edges
from pmmwm_bench.problem.scaling import weight_limit
from pmmwm_bench.problem.storage import Sparse
from pmmwm_bench.stop import NEVER

CASES = TESTS / "fixtures" / "solver"
TOPS = [2**28, 2**31 - 2, 2**31 - 1, 2**31, 2**32 - 1, 2**32, weight_limit(5), 2**53, 2**63 - 1]


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("top", TOPS)
def test_weights_at_the_edge_of_their_type(top, sparse, monkeypatch):
    monkeypatch.setattr(edges.EdgeCosts, "suits_a_matrix", not sparse)
    for seed in range(4):
        rng = np.random.default_rng(seed)
        whole = top - rng.integers(top if seed % 2 else 3, size=(5, 5))
        whole[rng.random((5, 5)) < 0.3] = whole[:, 0] = -1
        whole[np.arange(5), np.arange(5)] = top
        places = np.nonzero(whole >= 0)
        fixed = [0, 1, -1, -1, 1] if seed > 1 else None
        instance = Instance(edges.EdgeCosts((5, 5), *places, whole[places]), 2, 3, fixed=fixed)
        assert isinstance(instance.storage, Sparse) == sparse
        best = exact_optimum(whole.astype(object), 2, 3, fixed)
        for algorithm in WITH_FIXED_ROWS if fixed else ALGORITHMS:
            result = solve(instance, algorithm, effort=1 if algorithm == "mp-balance" else 0.001)
            assert result.exact_lower_bound <= best <= result.exact_objective
            checked(instance, result)
            assert result.optimal or algorithm != "mp-balance"


@pytest.mark.parametrize("algorithm", WITH_FIXED_ROWS)
@pytest.mark.parametrize("free", [0, -1])
def test_a_high_part_number_changes_nothing(algorithm, free):
    costs = np.random.default_rng(1).random((6, 6)) * 9
    low, high = (
        Instance(costs, 10**6, fixed=[0, 0, free, part, part, part]) for part in (1, 999_999)
    )
    result = solve(high, algorithm)
    assert result.objective == solve(low, algorithm).objective
    assert checked(high, result)[1] == result.exact_lower_bound.scaleb(high.decimals) or (
        not result.certified
    )


def test_a_start_may_use_high_part_numbers():
    instance = Instance([[1, 9], [9, 1]], 1000)
    assert solve(instance, start=([1, 0], [999, 5])).objective == 1


def test_ip_goes_on_past_its_rounding():
    assert solve(read(CASES / "ip-gives-up/table.csv", 2), "ip").objective <= 17535 + 6


def test_a_planted_solution_is_never_called_impossible():
    """With its presolve on, highspy 1.14.0 calls the stored question impossible."""
    stored = json.loads((CASES / "presolve/question.json").read_text())
    shape = stored["parts"], stored["capacity"], stored["target"]
    questions = [Question(np.array(stored["weights"]), *shape, np.array(stored["fixed"]))]
    for seed in range(30):
        rng, part = np.random.default_rng(seed), np.arange(9) % 3
        weights = np.where(rng.random((9, 10)) < 0.3, rng.integers(1, 2000, (9, 10)), -1)
        weights[np.arange(9), np.arange(9)] = rng.integers(1, 2000, 9)
        target = int(np.bincount(part, weights.diagonal()).max())
        questions.append(Question(weights, 3, 3, target, np.where(rng.random(9) < 0.6, part, -1)))
    assert SearchStatus.INFEASIBLE not in [
        solve_compact_mip(one, 10**6, NEVER) for one in questions
    ]


def test_highs_runs_on_one_thread_without_presolve_beside_another_use_of_it():
    other = highspy.Highs()
    other.setOptionValue("threads", 2)
    other.silent()
    other.minimize(other.addVariable())
    program = Program([1], [2])
    program.add(np.ones(1), Entries(np.zeros(1, int), np.zeros(1, int), np.ones(1)))
    assert program.solve_linear(NEVER, 100)[0] and program.objective == 1
    options = program._highs.getOptions()
    assert (options.threads, options.presolve) == (1, "off")


def test_an_option_that_highs_refuses_is_an_error():
    with pytest.raises(HighsUnavailableError, match="no_such_option"):
        Program([0], [1], no_such_option=1)
