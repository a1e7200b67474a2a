"""The published results are whole, and today's code still gives them."""

import hashlib
import random
from collections import defaultdict
from functools import cache

import pytest
from support.running import ROOT

from pmmwm_bench import solve
from pmmwm_bench.algorithms.catalogue import PAPER_PAIR
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import is_large
from pmmwm_bench.report.checks import find_problems
from pmmwm_bench.report.pairs import pair_up
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.rows import is_altered, key_of


@cache
def published(name):
    return {key_of(row): row for row in read_results(ROOT / "results" / name).rows}


@pytest.mark.parametrize(
    ("folder", "config", "algorithms"),
    [
        ("reference", "paper", (*PAPER_PAIR, "mp-balance")),
        ("first-found", "first-found", PAPER_PAIR),
        ("literal", "literal", PAPER_PAIR),
    ],
)
def test_every_run_is_there_and_a_sample_solves_the_same(folder, config, algorithms):
    rows, config, strata = published(folder), load_config(config), defaultdict(list)
    assert not any(map(is_altered, rows.values()))
    for spec in config.specs():
        assert all(rows[spec.name, algorithm, 0].status == "ok" for algorithm in algorithms)
        if spec.n <= (1000 if folder == "reference" else 190):  # a large one takes seconds
            strata[spec.set, is_large(spec.n)].append(spec)
    for (name, large), specs in strata.items():
        for spec in random.Random(name).sample(specs, 1 if large or folder == "literal" else 15):
            instance = build(spec)
            for algorithm in algorithms:
                result = solve(instance, algorithm, config.settings.engine, config.settings.ties)
                row = rows[spec.name, algorithm, 0]
                assert result.exact_objective == row.objective, (spec.name, algorithm)
                assert result.exact_lower_bound == row.lower_bound, (spec.name, algorithm)
                if algorithm in PAPER_PAIR:
                    assert result.iterations == row.iterations, (spec.name, algorithm)


def test_the_reference_passes_its_checks():
    rows = list(published("reference").values())
    pairs = pair_up(rows)
    assert pairs.count == 18_900 and not pairs.differing
    assert find_problems(rows, []) == []


@pytest.mark.parametrize(
    ("folder", "digest"), [("reference", "b7bc6394d52c1892"), ("first-found", "0e7827c34d7173a9")]
)
def test_objectives_and_iteration_counts_are_those_of_the_first_release(folder, digest):
    """The digests are of the rows that 74ed65c published, so a new run cannot move the pin."""
    lines = sorted(
        f"{row.instance} {row.algorithm} {row.objective} {row.iterations}"
        for row in published(folder).values()
        if row.algorithm in PAPER_PAIR
    )
    assert hashlib.sha256("\n".join(lines).encode()).hexdigest().startswith(digest)


def test_the_literal_engine_gave_the_references_objectives():
    reference, rows = published("reference"), published("literal")
    specs = [*load_config("literal").specs(), *load_config("literal-large").specs()]
    assert set(rows) == {(spec.name, algorithm, 0) for spec in specs for algorithm in PAPER_PAIR}
    assert all(row.objective == reference[key].objective for key, row in rows.items())


def test_a_users_rows_are_compared_with_the_reference(cli):
    cli("run", "--set", "BPS70", "--n", 100, "--replicates", 1, "--algorithm", "mp-balance")
    cli("report")
    table = (cli.results / "report/tables/reference.csv").read_text("utf-8")
    assert "mp-balance,12,0,12,0,0,12 of 12" in table
