"""The report says what its data shows, whoever made the rows and whatever else is there."""

import shutil
from decimal import Decimal

import pytest
from support.invented_rows import SEED, invented, report, row, table
from support.running import ROOT

from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.build import build_report

SPECS = load_config(None, n=(100,), sets=("RAND",), seed=SEED).specs()
OF_A_TABLE = {"set": None, "seed": None, "replicate": None}


def slowed(share):
    """MP_LS takes 4 times the processor time of MP_KM-M, and waits for other work besides."""
    rows = [row(spec, "mp-ls", seconds=4 * (1 + share), cpu_seconds=4.0) for spec in SPECS]
    return rows + [row(spec, "mp-km-m", seconds=1.0, cpu_seconds=1.0) for spec in SPECS]


@pytest.mark.parametrize(
    ("share", "system", "ratio", "is_busy"),
    [(0.02, "Linux", 4.1, False), (0.25, "Linux", 4.0, True), (0.25, "Windows AMD64", 5.0, True)],
)
def test_a_busy_machine_is_timed_by_its_processor(tmp_path, share, system, ratio, is_busy):
    text, _ = report(tmp_path, slowed(share), system=system)
    assert table(tmp_path, "speed-up")[0]["speed-up"] == str(ratio)
    assert ("machine was busy" in text) == is_busy


def test_own_tables_do_not_hide_the_papers_claims(tmp_path):
    tables = [row(SPECS[0], "mp-balance", instance=f"t{at}.csv", **OF_A_TABLE) for at in range(400)]
    text, _ = report(tmp_path, [*invented(sizes=(100,)), *tables])
    assert text.splitlines()[1].startswith("Objectives identical on 84 of 84") and "C2 held" in text
    assert "rule for ties" in table(tmp_path, "claims")[0]["outcome"]


def test_two_algorithms_that_agree_are_not_ranked(tmp_path):
    text, _ = report(tmp_path, invented(sizes=(100,)))
    names = {path.stem for path in tmp_path.glob("report/*/*")}
    assert "claims" in names and not names & {"ranking", "profile", "scatter"}
    assert "tied" not in text and "leader" not in text


def test_the_published_run_is_not_compared_with_itself(tmp_path):
    shutil.copytree(ROOT / "results/frontier", tmp_path / "elsewhere")
    lines, _ = build_report(tmp_path / "elsewhere", tmp_path / "report")
    assert "This is our published run." in lines
    assert not (tmp_path / "report/tables/reference.csv").exists()


def test_the_users_algorithm_comes_first_and_stands_out(tmp_path):
    objectives = {"mp-balance": 9, "tabu": 9, "mine": 10, "mp-ls": 12}
    rows = [
        row(spec, name, objective=Decimal(value))
        for name, value in objectives.items()
        for spec in SPECS[:20]
    ]
    text, _ = report(tmp_path, rows)
    assert text.splitlines()[0] == (
        "mine has rank 3 of 4 on 20 instances, with a mean gap of 10.0%; it wins 0, ties 0 and "
        "loses 20 against the best rival, mp-balance, and wins 20, ties 0 and loses 0 against "
        "MP_LS."
    )
    page = (tmp_path / "report/index.html").read_text("utf-8")
    assert "Above the line, mine is better" in page and 'class="entrant"' in page
    assert "| **mine** |" in (tmp_path / "report/tables/ranking.md").read_text("utf-8")
    assert r"\textbf{mine}" in (tmp_path / "report/tables/ranking.tex").read_text("utf-8")


@pytest.mark.parametrize("name", ["mp-balance", "mine"])
def test_a_late_run_scores_the_same_whoever_made_it(tmp_path, name):
    times = 2.09, 2.11
    rows = [row(spec, name, seconds=time) for spec, time in zip(SPECS, times, strict=False)]
    report(tmp_path, rows, time_limit=1)
    (ranked,) = table(tmp_path, "ranking")
    assert (ranked["mean gap (%)"], ranked["late"]) == ("55.0", "1")


def test_too_little_data_is_no_tie_and_gets_no_p_value(tmp_path):
    rows = [row(spec, f"a{at}", objective=Decimal(9 + at)) for at in range(6) for spec in SPECS[:3]]
    text, _ = report(tmp_path, rows, compare=("a0", "a5"))
    assert "too few for the tests to tell" in text and "are tied" not in text
    assert "a0 wins 3, ties 0 and loses 0 (they differ on" in text and "p =" not in text


def test_enough_equal_results_are_a_tie(tmp_path):
    text, _ = report(tmp_path, [row(spec, name) for name in "abc" for spec in SPECS[:30]])
    assert "a, b and c are tied" in text


def test_two_that_beat_all_others_are_said_to(tmp_path):
    rows = [row(spec, name) for name in "ab" for spec in SPECS[:30]]
    text, _ = report(
        tmp_path, rows + [row(spec, "c", objective=Decimal(11)) for spec in SPECS[:30]]
    )
    assert "a and b are tied, ahead of all the others" in text
