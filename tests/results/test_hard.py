"""The published results of `hard` are whole, and its stored solutions hold."""

import csv
import gzip
import json
import random

import pandas as pd
from support.running import ROOT

from pmmwm_bench import load_results, solve
from pmmwm_bench.algorithms.settings import ALGORITHMS
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.report.reference import records_table, reference_rows
from pmmwm_bench.results.folder import read_results

HARD = ROOT / "results" / "hard"
SPECS = load_config("hard").specs()
BEST = {
    row["instance"]: row for row in csv.DictReader((HARD / "best.csv").read_text().splitlines())
}


def test_every_algorithm_has_a_row_for_every_instance():
    rows = load_results(HARD)
    assert len(SPECS) == 315 and set(load_config("hard-quick").specs()) < set(SPECS)
    assert set(rows["algorithm"]) == set(ALGORITHMS) - {"ip"} and set(rows["status"]) == {"ok"}
    assert len(rows) == len(SPECS) * (len(ALGORITHMS) - 1)


def test_the_best_known_values_are_those_of_the_short_and_the_long_runs():
    long = load_results(HARD / "long")
    assert len(long) == len(SPECS) and set(long["status"]) == {"ok"}
    by_instance = pd.concat([load_results(HARD), long]).groupby("instance")
    objectives, bounds = by_instance["objective"].min(), by_instance["lower_bound"].max()
    for spec in SPECS:
        best = BEST[spec.name]
        assert float(best["lower_bound"]) == bounds[spec.name] <= objectives[spec.name]
        assert float(best["objective"]) == objectives[spec.name]


def test_a_sample_of_the_stored_solutions_is_verified():
    solutions = json.loads(gzip.decompress((HARD / "solutions.json.gz").read_bytes()))
    for spec in random.Random(0).sample(SPECS, 40):
        stored = solve(build(spec), lambda _, plan=solutions[spec.name]: plan, time_limit=1e-9)
        assert stored.objective == float(BEST[spec.name]["objective"])


def test_the_report_compares_with_the_published_rows(cli):
    cli("run", "--config", "hard-quick", "--n", 30, "--set", "YARD", "--algorithm", "mp")
    cli("report")
    table = (cli.results / "report/tables/reference.csv").read_text("utf-8")
    assert "mp,3,0," in table and "3 of 3" in table


def test_what_the_long_runs_found_is_no_new_record(tmp_path):
    rows = read_results(HARD / "long").rows
    assert records_table(rows, read_results(HARD).rows).rows
    assert records_table(rows, reference_rows(tmp_path, rows)).rows == []
