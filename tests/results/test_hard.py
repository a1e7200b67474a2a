"""The published results of `hard` and `frontier` are whole, and their solutions and bounds hold."""

import csv
import gzip
import json
import random
from decimal import Decimal

import pandas as pd
import pytest
from support.running import ROOT

from pmmwm_bench import load_results
from pmmwm_bench.algorithms.catalogue import ALGORITHMS
from pmmwm_bench.check_certificate import check
from pmmwm_bench.experiment.certifying import plain_table
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.problem.scaling import in_units
from pmmwm_bench.report.published import published_for
from pmmwm_bench.report.ranking.records import records_table
from pmmwm_bench.results.benchmarks import record_folders
from pmmwm_bench.results.folder import Results, read_results

RESULTS = ROOT / "results"
SIZES = {"hard": 315, "frontier": 96}


def best_known(name):
    lines = (RESULTS / name / "best.csv").read_text().splitlines()
    return {row["instance"]: row for row in csv.DictReader(lines)}


def unpacked(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def test_the_quick_sample_is_part_of_hard():
    assert set(load_config("hard-quick").specs()) < set(load_config("hard").specs())


@pytest.mark.parametrize("name", SIZES)
def test_every_algorithm_has_a_row_for_every_instance(name):
    rows = load_results(RESULTS / name)
    assert set(rows["instance"]) == {spec.name for spec in load_config(name).specs()}
    assert set(rows["algorithm"]) == set(ALGORITHMS) - {"ip"} and set(rows["status"]) == {"ok"}
    assert len(rows) == SIZES[name] * (len(ALGORITHMS) - 1)


@pytest.mark.parametrize("name", SIZES)
def test_the_best_known_values_are_those_of_all_published_runs(name):
    long = load_results(RESULTS / name / "long")
    earlier = [load_results(one) for one in record_folders(RESULTS / name) if one.exists()]
    assert len(long) == SIZES[name] and set(long["status"]) == {"ok"} and all(map(len, earlier))
    by_instance = pd.concat([load_results(RESULTS / name), long, *earlier]).groupby("instance")
    objectives = by_instance["objective"].min()
    bounds = by_instance["lower_bound"].max()
    assert set(best_known(name)) == set(objectives.index)
    for instance, best in best_known(name).items():
        assert float(best["lower_bound"]) == bounds[instance] <= objectives[instance]
        assert float(best["objective"]) == objectives[instance]


@pytest.mark.parametrize("name", SIZES)
def test_the_checker_accepts_a_sample_of_the_stored_solutions_and_certificates(name):
    solutions = unpacked(RESULTS / name / "solutions.json.gz")
    certificates = unpacked(RESULTS / name / "certificates.json.gz")
    small = [spec for spec in load_config(name).specs() if spec.n <= 600]
    for spec in random.Random(0).sample(small, 20):
        instance = build(spec)
        solution = list(zip(*solutions[spec.name], strict=True))
        weights = check(plain_table(instance), solution, certificates[spec.name])
        objective, bound = (in_units(weight, instance.decimals) for weight in weights)
        best = best_known(name)[spec.name]
        assert objective == Decimal(best["objective"])
        assert (bound == Decimal(best["lower_bound"])) == (best["bound_proof"] == "certificate")


def test_the_report_compares_with_the_published_rows(cli):
    cli("run", "--config", "hard-quick", "--n", 30, "--set", "YARD", "--algorithm", "mp")
    cli("report")
    table = (cli.results / "report/tables/reference.csv").read_text("utf-8")
    assert "mp,3,0," in table and "3 of 3" in table


def test_what_the_long_runs_found_is_no_new_record():
    rows = read_results(RESULTS / "hard/long").rows
    assert records_table(rows, read_results(RESULTS / "hard").rows, RESULTS).rows
    assert (
        records_table(rows, published_for(Results({"settings": {}}, rows)).rows, RESULTS).rows == []
    )
