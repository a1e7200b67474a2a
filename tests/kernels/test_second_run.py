"""Machine code is kept, so only the first run of an algorithm compiles."""

from pmmwm_bench.algorithms.catalogue import ALGORITHMS


def test_a_second_run_of_each_algorithm_compiles_nothing(cli):
    # The tight instance leaves a gap, so that every search reaches its later stages.
    command = "run", "--set", "FINEPLANE", "--n", 12, "--m", 4, "--capacity", 3, "--replicates", 2
    command += "--effort", 0.05, *(f"--algorithm={name}" for name in ALGORITHMS)
    cli.apart(*command, "--results", "first")
    assert "Compiling" not in cli.apart(*command, "--results", "second").stderr
    stages = {
        row["algorithm"] for row in cli.rows(cli.folder / "second") if row["iterations"] != "1"
    }
    assert {"tabu", "genetic", "mp-balance", "exact"} <= stages
