"""Column generation with whole matchings, the gap, the effort, and Ctrl-C on a user's table."""

import json
import signal
from functools import partial

import numpy as np
import pytest
from scipy.sparse import coo_array
from support.bound_checks import check_decomposition, nasty_tables
from support.oracles import INF, matching_weight, random_costs
from support.running import wait_until

from pmmwm_bench import InputError, Instance, generate, solve
from pmmwm_bench.algorithms.balance import decomposition
from pmmwm_bench.algorithms.balance.stages import Stage, Stages
from pmmwm_bench.algorithms.context import Context
from pmmwm_bench.check_certificate import main
from pmmwm_bench.exact import pricing
from pmmwm_bench.exact.pricing import Core, sizes_of
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec
from pmmwm_bench.kernels.random import new_stream
from pmmwm_bench.problem import edges
from pmmwm_bench.problem.storage import Sparse
from pmmwm_bench.stop import Stop


@pytest.fixture(params=["dense", "sparse"])
def stored(request, monkeypatch):
    monkeypatch.setattr(edges.EdgeCosts, "suits_a_matrix", request.param == "dense")

    def instance(costs, *shape):
        places = np.nonzero(costs < INF)
        return Instance(coo_array((costs[places], places), costs.shape), *shape)

    return instance


def test_its_bounds_hold_against_brute_force_and_are_certified(monkeypatch):
    """This has a coarser unit than `make check-bounds`, which keeps the knapsacks small."""
    monkeypatch.setattr(decomposition, "_MOST_SPACE", 400)
    monkeypatch.setattr(decomposition, "_EXACT_UP_TO", (1200, 10**8))
    assert sum(map(check_decomposition, nasty_tables(5, 80))) > 15


def test_coarse_sizes_give_way_to_fine_ones_after_the_first_rounds():
    stages = Stages(generate("FINEPLANE", 36, 18, 2, 2027), Context(stop=Stop()))
    units = []
    for is_early in (True, False):
        stages.run(Stage(partial(stages.generate_columns, is_early), 1))
        units.append(stages._decomposition.unit)
    assert units[0] > 4 * units[1]
    assert 2 * units[0] <= stages.best.gap / 8  # two rows lose at most a unit each


@pytest.mark.parametrize("columns", [40, 55])
def test_the_core_comes_to_scipys_lightest_matching(stored, columns):
    rng = np.random.default_rng(columns)
    costs = random_costs(rng, 40, columns, 99, 0.6)
    value = np.cumsum(rng.integers(0, 2, 100) * 2000)
    instance = stored(costs, 1)
    core = Core(sizes_of(instance.storage, 1, 99), solve(instance).matching, new_stream(0), Stop())
    found = core.lightest(value)
    while (priced := core.price(value, found)).added:
        found = core.lightest(value)
    worth = np.where(costs < INF, value[np.minimum(costs, 99).astype(int)], INF)
    assert found.total == matching_weight(worth) >= priced.labelled.total >= found.total - 95
    assert (worth >= priced.labelled.row_label[:, None] + priced.labelled.column_label).all()


def test_a_large_table_is_closed_with_a_certificate(stored):
    """The simple bound is 139, and re-splitting its matching gives 143."""
    instance = stored(build(Spec("SKILL", 240, 120, 2, 1, 0, 25)).costs, 120, 2)
    result = solve(instance, effort=0.1)
    assert checked(instance, result) == (140, 140) and result.certificate["argument"] == "steps"


def test_pairs_of_jobs_are_as_good_as_sorting_and_pairing():
    lengths = np.sort(np.random.default_rng(0).integers(200, 1001, 5000))
    instance = Instance(coo_array((lengths, (np.arange(5000),) * 2)), 2500, 2)
    result = solve(instance)
    assert isinstance(instance.storage, Sparse) and result.proof == "certificate"
    assert result.objective == (lengths + lengths[::-1]).max()


def stays_open():
    points = np.random.default_rng(1).random((2, 120, 2)) * 1000
    return np.linalg.norm(points[0, :, None] - points[1], axis=2).round(2)


def test_a_search_that_stops_at_its_gap_is_not_called_optimal():
    result = solve(Instance(stays_open(), 40, 3), gap=2)
    assert 0.004 < 1 - result.lower_bound / result.objective <= 0.02
    assert not result.optimal and not result.timed_out
    assert solve(generate("PLANE", 12, 6, 2), gap=0).optimal
    with pytest.raises(InputError, match="gap must be"):
        solve(generate("PLANE", 12, 6, 2), gap=-1)


def test_a_spent_effort_repeats_exactly_and_another_seed_differs():
    instance = Instance(stays_open(), 40, 3)
    first, second, other = (solve(instance, effort=0.03, seed=seed) for seed in (0, 0, 1))
    assert not first.optimal and not first.timed_out
    assert first.partition.tolist() == second.partition.tolist() != other.partition.tolist()
    assert first.objective <= solve(instance, "mp-km-m").objective


def test_ctrl_c_on_a_users_table_writes_the_best_plan_so_far(cli):
    np.savetxt(cli.folder / "t.csv", stays_open(), "%.2f", ",")
    process = cli.start("run", "t.csv", "--m", 40, "--capacity", 3, "--effort", 100, "--json")
    wait_until(lambda: ", gap " in process.stderr.readline())
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=120)
    (run,) = json.loads(out)
    assert process.returncode == 130 and "stopped by Ctrl-C" in err and "continue" not in err
    assert main(*(cli.folder / run[key] for key in ("table", "plan", "certificate"))) == 3
    assert cli.rows() == []


def test_a_pruned_core_still_comes_to_the_lightest_matching(monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_EDGES_PER_ROW", 2)
    costs = random_costs(np.random.default_rng(3), 30, 30, 99)
    instance = Instance(costs, 1)
    core = Core(sizes_of(instance.storage, 1, 99), np.arange(30), new_stream(0), Stop())
    value = np.arange(100) * 2000
    found = core.lightest(value)
    while core.price(value, found).added:
        found = core.lightest(value)
    edges = len(core._keys)
    core.prune(value, found, [])
    assert len(core._keys) < edges and core.lightest(value).total == 2000 * matching_weight(costs)
