"""What the releases promised. Every expected value here was printed by one of them."""

import json
import shutil
from decimal import Decimal

import numpy as np
import pytest
from support.running import TESTS, TINY

import pmmwm_bench
from pmmwm_bench import Instance, generate, read, solve

VERSION_1 = TESTS / "fixtures" / "v1"

JSON_KEYS = (
    "instance set n m capacity seed replicate algorithm status objective lower_bound optimal "
    "precision iterations best_iteration timed_out seconds cpu_seconds matching_seconds "
    "first_matching_seconds partition_seconds position machine error check"
)
EXPECTED_RUNS = [
    ("bare.csv-m2-4f4eeea8", 3.0),
    ("edges.csv-m2-3001ebfc", 9000000000.0),
    ("rounded.csv-m2-e809cef9", 0.2),
    ("yard.csv-m2-264672a8", 38.0),
    ("yard.csv-m4-2535e153", 21.0),
]


def test_the_errors_keep_their_family():
    assert issubclass(pmmwm_bench.InfeasibleError, pmmwm_bench.InputError)
    assert issubclass(pmmwm_bench.InputError, ValueError)
    assert issubclass(pmmwm_bench.InvalidSolutionError, ValueError)


@pytest.mark.parametrize("algorithm", ["mp-ls", "mp-km-m", "mp", "mp-balance", "exact"])
def test_instances_and_results_keep_their_attributes(algorithm):
    instance = Instance([[np.inf, 1.5, 9], [6, np.inf, 5]], 2, 1, name="a", row_names="xy")
    assert (instance.n, instance.columns, instance.m, instance.capacity) == (2, 3, 2, 1)
    assert (instance.name, instance.row_names, instance.column_names) == ("a", ("x", "y"), None)
    assert (instance.weights.tolist(), instance.decimals) == ([[-1, 15, 90], [60, -1, 50]], 1)
    assert instance.costs.dtype == np.float64 and not instance.costs.flags.writeable

    result = solve(instance, algorithm)
    assert isinstance(result, pmmwm_bench.Result)
    assert (result.matching.tolist(), result.partition.tolist()) == ([1, 2], [1, 0])
    assert (result.objective, result.lower_bound, result.loads) == (5.0, 5.0, [5.0, 1.5])
    assert result.exact_objective == result.exact_lower_bound == Decimal(5)
    assert result.exact_loads == (Decimal(5), Decimal("1.5"))
    assert (result.optimal, result.precision, result.timed_out) == (True, 0, False)
    assert result.iterations >= result.best_iteration == 1
    for clock in ("", "cpu_", "matching_", "first_matching_", "partition_"):
        assert getattr(result, f"{clock}seconds") >= 0
    assert str(result).startswith(f"{algorithm}: objective 5, lower bound 5, proven optimal")


def test_tables_and_their_plans_keep_their_names_and_json_keys(cli):
    def run(*arguments):
        return json.loads(cli("run", *arguments, "--json").stdout)

    tables = VERSION_1 / "tables"
    settings = "--effort", 2, "--time-limit", 30, "--ties", "first-found", "--engine", "literal"
    runs = run(tables, "--m", 2) + run(tables / "yard.csv", "--m", 4, "--capacity", 3, *settings)
    assert [(found["instance"], found["objective"]) for found in runs] == EXPECTED_RUNS
    for found in runs:
        assert {*JSON_KEYS.split(), "matching", "partition", "loads", "plan"} <= found.keys()
        assert found["plan"] == f"results/local/solutions/{found['instance']}-mp-balance.csv"
        assert (cli.folder / found["plan"]).with_suffix(".png").exists()
    plan = (cli.folder / runs[1]["plan"]).read_text("utf-8")
    assert plan == "\ufeffrow,column,cost,part\nZoé,'=a,1.5,2\nAl,b,9000000000,1\n"


def test_exit_statuses(cli):
    """130, for an interruption, is in test_long_runs.py."""
    runs = json.loads(cli.apart("run", *TINY, "--replicates", 1, "--json", status=0).stdout)
    assert [list(run)[: len(JSON_KEYS.split())] for run in runs] == [JSON_KEYS.split()] * 2
    (cli.folder / "trouble").touch()
    failing = "--algorithm", "support.troublemakers:raises"
    cli.apart("run", *TINY, "--replicates", 2, *failing, status=1)
    cli.apart("run", "--no-such-flag", status=2)


@pytest.mark.parametrize("name", ["BPS80", "RAND", "SPARSE70"])
def test_stored_instance_files_open_whole(name):
    stored = read(VERSION_1 / f"{name}-n6-m2-u3-s0-r0.npz")
    assert (stored.m, stored.capacity) == (2, 3)
    assert np.array_equal(stored.costs, generate(name, 6, 2, 3).costs)


def test_a_stored_results_folder_reports_and_continues(cli):
    shutil.copytree(VERSION_1 / "results", cli.results)
    stored = cli.rows()
    assert "identical on 4 of 4" in cli("report").stdout
    selection = "--set", "BPS80", "--set", "RAND", "--n", 20, "--m", 2, "--capacity", 10
    assert "4 to do, 8 stored" in cli("run", *selection, "--replicates", 3).stderr
    assert len(cli.rows()) == 12
    assert all(old.items() <= new.items() for old, new in zip(stored, cli.rows(), strict=False))


def test_a_results_folder_of_version_2_reports_and_continues(cli):
    shutil.copytree(TESTS / "fixtures/v2/results", cli.results)
    stored = cli.rows()
    assert "All 2 runs passed" in cli("report").stdout
    selection = "--set", "RAND", "--n", 20, "--m", 2, "--capacity", 10, "--replicates", 1
    cli("run", *selection, "--algorithm", "tabu", "--solver-seeds", 3)
    *kept, added = cli.rows()
    new_columns = "version", "late", "fault", "time_limit", "effort"
    assert kept == [row | dict.fromkeys(new_columns, "") for row in stored]
    assert added["solver_seed"] == "2"
