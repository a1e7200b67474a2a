"""The published results are whole, and today's code still gives them."""

import hashlib
import random
from collections import defaultdict
from functools import cache

import pytest
from support.running import ROOT

from pmmwm_bench import solve
from pmmwm_bench.algorithms.catalogue import PAPER_PAIR
from pmmwm_bench.algorithms.parameters import value_of
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import is_large
from pmmwm_bench.report.checks import find_problems
from pmmwm_bench.report.comparison import Runs
from pmmwm_bench.report.pairs import pair_up, pairs_by_setting
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.rows import key_of


@cache
def published(name):
    return {key_of(row): row for row in read_results(ROOT / "results" / name).rows}


def sample_of(config, small, large):
    """A few instances of each set and class of size. Above n = 1000, one takes seconds."""
    strata = defaultdict(list)
    for spec in load_config(config).specs():
        if spec.n <= 1000:
            strata[spec.set, is_large(spec.n)].append(spec)
    for (name, is_large_class), specs in strata.items():
        yield from random.Random(name).sample(specs, large if is_large_class else small)


def assert_solves_the_same(instance, row):
    label, setting = row.algorithm.label, row.algorithm.setting
    result = solve(instance, label, params={key: value_of(text) for key, text in setting})
    assert (result.exact_objective, result.exact_lower_bound) == (row.objective, row.lower_bound)
    assert label not in PAPER_PAIR or result.iterations == row.iterations


def test_every_run_of_the_grid_is_there_and_a_sample_solves_the_same():
    rows, algorithms = published("reference"), (*PAPER_PAIR, "mp-balance")
    specs = load_config("paper").specs()
    assert set(rows) == {(spec.name, name, 0) for spec in specs for name in algorithms}
    for spec in sample_of("paper", small=15, large=1):
        instance = build(spec)
        for name in algorithms:
            assert_solves_the_same(instance, rows[spec.name, name, 0])


def test_every_setting_of_the_study_solves_the_same_on_a_sample():
    rows = published("study").values()
    assert find_problems(list(rows), [], pairs_by_setting(Runs(rows))) == []
    for spec in sample_of("study", small=1, large=0):
        instance = build(spec)
        runs = [row for row in rows if row.instance == spec.name]
        assert len(runs) == 20
        for row in runs:
            assert_solves_the_same(instance, row)


def test_the_grid_and_the_study_are_from_one_machine():
    rows = *published("reference").values(), *published("study").values()
    assert len({row.machine for row in rows}) == 1


def test_the_reference_passes_its_checks():
    rows = list(published("reference").values())
    pairs = pair_up(rows)
    assert pairs.count == 18_900 and not pairs.differing
    assert find_problems(rows, [], pairs_by_setting(Runs(rows))) == []


@pytest.mark.parametrize(
    ("folder", "setting", "digest"),
    [("reference", "", "b7bc6394d52c1892"), ("study", "[ties=first-found]", "8f67f60ea5e7099b")],
)
def test_objectives_and_iteration_counts_are_those_of_the_first_release(folder, setting, digest):
    """The digests are of the rows that 74ed65c published, so a new run cannot move the pin."""
    lines = sorted(
        f"{row.instance} {label} {row.objective} {row.iterations}"
        for row in published(folder).values()
        for label in PAPER_PAIR
        if row.algorithm == label + setting
    )
    assert hashlib.sha256("\n".join(lines).encode()).hexdigest().startswith(digest)


def test_the_literal_engine_gave_the_references_objectives():
    literal = [row for row in published("study").values() if "literal" in row.algorithm]
    assert len(literal) == 2 * sum(not is_large(spec.n) for spec in load_config("study").specs())
    for row in literal:
        assert row.objective == published("reference")[row.instance, "mp-ls", 0].objective


def test_a_users_rows_are_compared_with_the_reference(cli):
    cli("run", "--set", "BPS70", "--n", 100, "--replicates", 1, "--algorithm", "mp-balance")
    cli("report")
    table = (cli.results / "report/tables/reference.csv").read_text("utf-8")
    assert "mp-balance,12,0,12,0,0,12 of 12" in table
