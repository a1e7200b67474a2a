"""Each exact method alone, against brute force or SciPy."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.optimize import linprog
from support.bound_checks import check_decomposition, check_methods, nasty_tables

from pmmwm_bench.bounds.knapsack import END
from pmmwm_bench.bounds.question import Question, SearchStatus
from pmmwm_bench.exact.compact_mip import solve_compact_mip
from pmmwm_bench.exact.dantzig_wolfe import Master
from pmmwm_bench.exact.gilmore_gomory import GilmoreGomoryLp
from pmmwm_bench.exact.highs import INFINITY, Entries, Program
from pmmwm_bench.stop import Stop

pytestmark = pytest.mark.kernels


def test_each_method_decides_the_optimum_and_one_less():
    small = [case for case in nasty_tables(9, 60) if case.whole.max() <= 30]
    assert sum(bool(check_methods(case)) for case in small) > 5
    assert sum(map(check_decomposition, small)) > 3


@pytest.mark.parametrize("seed", range(5))
def test_the_linear_program_is_that_of_bin_packing(seed):
    lengths = np.random.default_rng(seed).choice(np.arange(8, 30), 6, replace=False)
    patterns = [
        np.bincount(rows, minlength=6)
        for size in (1, 2, 3)
        for rows in combinations_with_replacement(range(6), size)
        if lengths[list(rows)].sum() <= 45
    ]
    expected = linprog(np.ones(len(patterns)), -np.transpose(patterns), -np.ones(6)).fun
    lp = GilmoreGomoryLp(Question(np.repeat(lengths[:, None], 6, axis=1), 6, 3, 45))
    assert lp.solve(Stop(), 10**6) and lp.value == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("places", "overload"), [([5, 3], 0), ([4, 3], 2), ([4, 1], 6)])
def test_the_master_measures_how_far_the_sizes_exceed_the_places(places, overload):
    master = Master(np.arange(7), 2, 3)
    master.add_matching(np.arange(4), np.array([5, 5, 3, 3]))
    master.add_patterns(np.array([[*places, END]]))
    assert master.solve(Stop()).overload == pytest.approx(overload)


def test_the_compact_program_keeps_fixed_rows_apart():
    weights = np.where(np.eye(4), [5, 5, 3, 3], -1)
    free = solve_compact_mip(Question(weights, 2, 2, 8), 1000, Stop())
    assert np.bincount(free.partition, [5, 5, 3, 3]).tolist() == [8, 8]
    together = Question(weights, 2, 2, 8, np.array([0, 0, -1, -1]))
    assert solve_compact_mip(together, 1000, Stop()) is SearchStatus.INFEASIBLE


def test_entries_in_one_place_add_up():
    program = Program([6], [INFINITY])
    program.add(np.ones(1), Entries(np.zeros(2, int), np.zeros(2, int), np.array([1.0, 2.0])))
    assert program.solve_linear(Stop(), 99)[0] and program.objective == pytest.approx(2)
