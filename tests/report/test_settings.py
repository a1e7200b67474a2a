"""A report compares the settings of a sweep, and shows what the user chooses."""

from decimal import Decimal

import pytest
from support.invented_rows import SEED, report, row, table

from pmmwm_bench.experiment.config import load_config

SPECS = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()


def pairs(setting, ratio, objectives=(10, 10), specs=SPECS):
    ls, km = map(Decimal, objectives)
    rows = [row(spec, f"mp-ls{setting}", seconds=float(ratio), objective=ls) for spec in specs]
    return rows + [row(spec, f"mp-km-m{setting}", objective=km) for spec in specs]


def test_each_setting_has_a_line_and_the_default_gives_the_headline(tmp_path, drawn):
    rows = pairs("", 4) + pairs("[patience=5]", 1.5, (12, 12)) + pairs("[patience=80]", 6, (9, 9))
    text, passed = report(tmp_path, rows)
    assert passed and "identical on 12 of 12 instances, with the default parameters" in text
    assert table(tmp_path, "speed-up")[0]["speed-up"] == "4.0"
    wanted = "setting", "identical", "speed-up", "mean gap (%)", "did not hold"
    assert [tuple(map(line.get, wanted)) for line in table(tmp_path, "by-setting")] == [
        ("patience=5", "12 of 12", "1.5", "25.0", "C2"),
        ("patience=20 (default)", "12 of 12", "4.0", "10.0", "–"),
        ("patience=80", "12 of 12", "6.0", "0", "–"),
    ]
    speed_ups, gaps, times = drawn["parameter-patience"][1].axes
    assert gaps.lines[0].get_xydata().tolist() == [[5, 25], [20, 10], [80, 0]]
    assert speed_ups.lines[0].get_ydata().tolist() == [1.5, 4, 6]
    assert times.lines[0].get_ydata().tolist() == [1.5, 4, 6]


def test_settings_are_compared_on_the_instances_that_all_have(tmp_path):
    usual = pairs("", 4, specs=SPECS[:8]) + pairs("", 40, specs=SPECS[8:])
    report(tmp_path, usual + pairs("[penalty=2]", 5, specs=SPECS[:8]))
    found = [(line["identical"], line["speed-up"]) for line in table(tmp_path, "by-setting")]
    assert found == [("8 of 8", "5.0"), ("8 of 8", "4.0")]


@pytest.mark.parametrize(("setting", "passes"), [("ties=first-found", True), ("penalty=2", False)])
def test_only_a_study_of_ties_may_have_objectives_that_differ(tmp_path, setting, passes):
    _, passed = report(tmp_path, pairs("", 4) + pairs(f"[{setting}]", 4, (10, 11)))
    assert passed == passes
    assert "0 of 12" in [line["identical"] for line in table(tmp_path, "by-setting")]


def test_an_entrants_parameter_is_drawn_and_its_lines_are_heavier(tmp_path, drawn):
    rows = [
        row(spec, f"sa[heat={heat}]", objective=Decimal(objective))
        for heat, objective in (("0.01", 12), ("0.1", 10), ("1", 18))
        for spec in SPECS
    ]
    report(tmp_path, rows + [row(spec, "tabu", trace="0.1=11 0.5=10") for spec in SPECS])
    line = drawn["parameter-heat"][1].axes[0].lines[0]
    assert line.get_xydata().tolist() == [[0.01, 25], [0.1, 10], [1, 50]]
    *entrants, ours = drawn["gap-over-time"][1].axes[0].lines
    assert len(entrants) == 3
    for entrant in entrants:  # it reported nothing, so it appears when it ends
        assert entrant.get_linewidth() > ours.get_linewidth()
        assert entrant.get_xdata()[0] == pytest.approx(1, rel=0.1)


def ranked(folder):
    return {line["algorithm"] for line in table(folder, "ranking")}


def test_a_selection_changes_what_is_shown_and_not_what_is_checked(cli):
    specs = load_config(None, n=(100, 110), sets=("RAND", "BPS70"), replicates=1, seed=SEED).specs()
    names = "sa[heat=1]", "sa[heat=2]", "sauce", "tabu"
    rows = [row(spec, name, objective=Decimal(9 + len(name))) for name in names for spec in specs]
    failed = {"status": "failed", "error": "bang", "objective": None, "seconds": None}
    report(cli.results, [*rows, row(specs[0], "genetic", **failed)])
    chosen = "--algorithm", "sa", "--algorithm", "tabu", "--set", "RAND", "--n", 110
    text = cli("report", *chosen, status=1).stdout
    assert ranked(cli.results) == {"sa[heat=1]", "sa[heat=2]", "tabu"}
    assert "on 12 instances" in text and "genetic failed: bang" in text
    page = (cli.results / "report/index.html").read_text("utf-8")
    assert "leaves out 157 of the folder" in text and "leaves out 157 of the folder" in page
    assert "sauce" in cli("report", "--algorithm", "souce", status=2).stderr
    assert "only BPS70" in cli("report", "--set", "YARD", status=2).stderr
    assert "only n = 100" in cli("report", "--n", 120, status=2).stderr


def test_a_published_rival_can_be_chosen(cli):
    cli("run", "--config", "hard-quick", "--n", 30, "--set", "YARD", "--algorithm", "mp")
    cli("report", "--algorithm", "mp", "--algorithm", "tabu")
    assert ranked(cli.results) == {"mp", "tabu (published)"}
