"""The report, on invented rows whose right verdict is known."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
from support.invented_rows import (
    SEED,
    SIZES,
    as_in_the_paper,
    claims_of,
    invented,
    report,
    row,
    table,
)

from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.checks import find_problems
from pmmwm_bench.report.comparison import Runs
from pmmwm_bench.report.pairs import pair_up, pairs_by_setting
from pmmwm_bench.report.paper.claims import assess
from pmmwm_bench.report.ranking.records import records_table, reference_table


def outcomes(rows, outcome):
    return [claim.name for claim in assess(pair_up(rows)) if claim.outcome.startswith(outcome)]


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        ({}, []),
        ({(1, 190): 12.1}, ["C2"]),
        ({(4, 100): 4}, ["C3"]),
        ({(1, 100): 5.9}, ["C4"]),
        ({(2, 150): 9.5}, ["C4"]),
        ({(3, 1200): 7.9}, ["C5"]),
        ({(4, 1400): 12}, ["C6"]),
        ({(2, 1000): 12, (2, 1200): 16, (2, 1400): 16}, ["C6"]),
        ({(2, 1000): 11.9}, ["C7"]),
        ({(3, n): 14 for n in SIZES[3:]}, ["C7"]),
    ],
)
def test_each_claim_can_fail_alone(changes, failing):
    rows = invented(lambda group, n: changes.get((group, n), as_in_the_paper(group, n)))
    assert outcomes(rows, "did not hold") == failing
    assert len(outcomes(rows, "held")) == 8 - len(failing)


def test_c8_fails_when_km_m_is_cubic():
    assert outcomes(invented(step_power=3), "did not hold") == ["C8"]


def test_c8_fails_when_km_is_little_worse_than_km_m():
    assert outcomes(invented(cold_power=2.3), "did not hold") == ["C8"]


def test_one_clear_failure_is_not_made_narrow_by_a_close_one():
    rows = invented(lambda group, _: 20 if group == 1 else 12.1, (100,))
    assert claims_of(rows)["C2"].outcome.startswith("did not hold (")


def test_a_single_instance_judges_no_ratio():
    assert list(claims_of(invented(sizes=(100,))[:2])) == ["C1"]


def test_groups_are_ranked_within_one_size():
    assert claims_of(invented(lambda group, n: (6 if group == 1 else 5) * n / 100))["C4"].held


def test_claims_that_the_runs_do_not_touch_are_not_judged():
    assert list(claims_of(invented(sizes=(100,)))) == ["C1", "C2", "C4"]
    assert not claims_of(invented(sizes=(104, 200, 400)))
    assert "C4" not in claims_of([row for row in invented() if row.set == "RAND"])
    assert not claims_of([row for row in invented() if row.set == "BPS70"]).keys() & {"C4", "C7"}
    assert not claims_of(invented()[::2])


def test_a_part_of_a_claim_is_judged_and_named():
    rows = [row for row in invented(lambda *_: 7.1, (1000,)) if row.set in ("RAND", "SPARSE20")]
    claim = claims_of(rows)["C7"]
    assert claim.ours.startswith(
        "on RAND and SPARSE20 at n = 1000: RAND 7.1, where the paper has at"
    )
    assert claim.outcome == "did not hold (judged in part)"
    assert "for some m and ū" in claims_of([row for row in rows if row.m == 2])["C7"].ours
    whole = claims_of(invented(sizes=(1000, 1100, 1200, 1300, 1400)))
    assert whole["C5"].whole and not whole["C1"].whole


@pytest.mark.parametrize(
    ("ratio", "outcome"),
    [
        (7, "held ("),
        (11.8, "held, narrowly"),
        (12.4, "did not hold, narrowly"),
        (15, "did not hold ("),
    ],
)
def test_a_verdict_near_its_limit_is_called_narrow(ratio, outcome):
    assert claims_of(invented(lambda *_: ratio, (100,)))["C2"].outcome.startswith(outcome)


def test_a_verdict_within_its_interval_is_inconclusive():
    specs = load_config(None, n=(100,), sets=("RAND",), replicates=1).specs()[:3]
    rows = [row(spec, "mp-ls", seconds=time) for spec, time in zip(specs, (4, 7, 10), strict=True)]
    assert claims_of(rows + [row(spec, "mp-km-m") for spec in specs])["C2"].held is None


def test_times_that_a_limit_cut_short_give_no_speed_up(tmp_path):
    specs = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()
    rows = [row(spec, "mp-km-m") for spec in specs]
    rows += [row(spec, "mp-ls", seconds=5.0) for spec in specs[1:]]
    text, _ = report(tmp_path, [*rows, row(specs[0], "mp-ls", timed_out=True)])
    (line,) = table(tmp_path, "speed-up")
    assert (line["pairs"], line["speed-up"]) == ("11", "5.0")
    assert "A time limit stopped 1 pair" in text


@pytest.mark.renders
def test_a_whole_report(tmp_path):
    text, passed = report(tmp_path, invented())
    assert passed and "identical on 504 of 504" in text and "504 of 18,900" in text
    names = "runtime-small", "runtime-large", "ratio-small", "ratio-large", "phases"
    names += ("ratio-by-parts",)
    for name in names:
        assert (tmp_path / f"report/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / f"report/figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert {path.suffix for path in tmp_path.glob("report/tables/claims.*")} == {
        ".csv",
        ".md",
        ".tex",
    }
    page = (tmp_path / "report/index.html").read_text("utf-8")
    assert re.findall(r'(?:src|href)="(?!#)(.{5})', page) == ["data:"] * len(names)

    (tmp_path / "runs.csv").unlink()
    report(tmp_path, invented(sizes=(100,))[:1])
    assert not list(tmp_path.glob("report/figures/*large*"))


def test_one_altered_objective_fails_the_report(cli):
    cli("run", "--set", "RAND", "--n", 20, "--replicates", 1)
    cli("report")
    victim, runs = cli.rows()[3], cli.results / "runs.csv"
    lines = runs.read_text().splitlines(keepends=True)
    lines[4] = lines[4].replace(f",ok,{victim['objective']},", f",ok,{victim['objective']}.001,")
    runs.write_text("".join(lines))
    done = cli("report", status=1)
    assert "identical on 3 of 4" in done.stdout
    assert f"{victim['instance']}: the objectives differ" in done.stdout
    assert victim["instance"] in (cli.results / "report/index.html").read_text("utf-8")


def test_unpaired_failed_and_foreign_runs_are_said(tmp_path):
    specs = load_config(None, n=(100,), seed=SEED).specs()
    failed = {"status": "failed", "error": "<b>bang</b>", "objective": None, "seconds": None}
    rows = [row(specs[0], "mp-ls"), row(specs[0], "mp-km-m", machine="two"), row(specs[1], "mp-ls")]
    text, passed = report(tmp_path, rows)
    assert (
        passed
        and "1 of 1 instances" in text
        and "lack of the other: 1" in text
        and "2 machines" in text
    )
    text, passed = report(tmp_path, [row(specs[1], "mp-km-m", **failed)])
    assert not passed and "1 of 1 instances" in text
    assert f"{specs[1].name}: mp-km-m failed: <b>bang</b>" in text


@pytest.mark.parametrize(
    ("config", "timed_out", "excused"),
    [("hard", True, True), ("hard", False, False), ("smoke", True, True)],
)
def test_a_time_limit_excuses_a_difference_on_any_set(config, timed_out, excused):
    specs = load_config(config).specs()
    rows = [row(spec, "mp-ls", objective=Decimal(11), timed_out=timed_out) for spec in specs]
    rows += [row(spec, "mp-km-m", timed_out=False) for spec in specs]
    assert len(find_problems(rows, [], pairs_by_setting(Runs(rows)))) == (
        0 if excused else len(specs)
    )


@pytest.mark.renders
def test_nothing_but_failures_still_gives_a_report(tmp_path):
    spec = load_config(None, seed=SEED).specs()[0]
    failed = dict.fromkeys(("objective", "lower_bound", "seconds", "optimal"))
    text, passed = report(tmp_path, [row(spec, "mp-ls", status="failed", error="x", **failed)])
    assert not passed and "mp-ls failed 1 of 1 runs" in text


def test_quality_and_the_comparison_with_best_known_values(tmp_path):
    first, second = load_config("smoke", seed=SEED).specs()[:2]
    rows = [
        row(first, "mp", objective=Decimal(12), best_iteration=3),
        row(second, "mp", objective=Decimal(9), optimal=True, seconds=3.0),
        row(first, "theirs", objective=Decimal(10)),
        row(second, "theirs", status="failed"),
    ]
    report(tmp_path, rows)
    assert ",".join(table(tmp_path, "quality")[1].values()) == "mp,BPS70,2,2,1,1,12.5,25.0,2000"
    assert ",".join(table(tmp_path, "penalties")[0].values()) == "mp,BPS70,2,1,50.0"
    profiles = table(tmp_path, "profile", "data")[:5]
    assert [(float(one["within"]), float(one["instances_percent"])) for one in profiles] == [
        pytest.approx(corner) for corner in ((0, 50), (30, 50), (0, 50), (20, 100), (30, 100))
    ]

    reference = [row(spec, "mp", objective=Decimal(12)) for spec in (first, second)]
    reference.append(row(second, "exact", lower_bound=Decimal(10)))
    assert reference_table(rows, reference).rows[1][:5] == ["mp", 2, 1, 1, 0]
    problems = find_problems(rows[:3], reference, {})
    assert problems == [(second.name, "mp is below the proven lower bound 10")]


@pytest.mark.renders
def test_other_algorithms_get_a_ranking_and_no_claims(tmp_path):
    specs = load_config(None, n=(100,), replicates=1, seed=SEED).specs()[:10]
    rows = [row(spec, "mine", objective=Decimal(9 + 3 * (spec is specs[0]))) for spec in specs]
    text, passed = report(
        tmp_path, rows + [row(spec, "<b>theirs", objective=Decimal(11)) for spec in specs]
    )
    assert passed and "mine leads on 10 instances, with a mean gap of 2.50%" in text
    assert "wins 9, ties 0 and loses 1 (Wilcoxon" in text and "p = 0.0039" in text
    page = (tmp_path / "report/index.html").read_text("utf-8")
    assert "claims" not in text + page.partition("<body>")[2] and "<b>theirs" not in page
    assert (tmp_path / "report/figures/scatter.png").exists()


def test_records_are_named():
    first, second = load_config(None, n=(100,), replicates=1).specs()[:2]
    published = [row(spec, "tabu", objective=Decimal(12)) for spec in (first, second)]
    mine = [row(first, "mine"), row(second, "mine", objective=Decimal(12))]
    assert records_table(mine, published, Path()).rows == [
        [first.name, "mine", "solution", 12, 10, "not stored"]
    ]


def test_a_tiny_chance_is_given_as_a_limit(tmp_path):
    specs = load_config(None, n=(100,), seed=SEED).specs()[:50]
    rows = [
        row(spec, name, objective=Decimal(9 + len(name))) for name in ("a", "bb") for spec in specs
    ]
    assert "correction, p < 0.0001)." in report(tmp_path, rows)[0]
