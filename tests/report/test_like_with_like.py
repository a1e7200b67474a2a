"""Every pair is counted, stopped pairs are not compared, and times come from one machine."""

import re
import shlex
from decimal import Decimal

import numpy as np
import pytest
from support.invented_rows import SEED, invented, report, row, table

from pmmwm_bench.experiment.config import load_config

SPECS = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()


def pairs(specs, ratio, **values):
    rows = [row(spec, "mp-ls", seconds=float(ratio), **values) for spec in specs]
    return rows + [row(spec, "mp-km-m", **values) for spec in specs]


def speed_ups(folder):
    return {(line["sets"], line["n"]): line["speed-up"] for line in table(folder, "speed-up")}


def test_pairs_off_the_grid_have_a_speed_up_in_groups_of_their_own(tmp_path, drawn):
    other_m = load_config(None, n=(100,), m=(50,), sets=("RAND",), seed=SEED).specs()[:3]
    variants = [spec.__class__(**vars(spec) | {"missing": 70}) for spec in SPECS[:3]]
    tables = [
        run
        for at in range(2)
        for run in pairs(SPECS[:1], 9, instance=f"t{at}.csv", set=None, seed=None, replicate=None)
    ]
    text, _ = report(tmp_path, [*pairs(SPECS, 3), *pairs(other_m, 5), *pairs(variants, 7), *tables])
    assert speed_ups(tmp_path) == {
        ("RAND", "100 (small)"): "3.0",
        ("RAND", "100 (off the grid)"): "5.0",
        ("RAND (70% missing)", "100 (off the grid)"): "7.0",
        ("own tables", "100 (off the grid)"): "9.0",
    }
    assert "identical on 20 of 20" in text and "leave out 8 of the 20 finished pairs" in text
    assert sum(int(line["pairs"]) for line in table(tmp_path, "runtimes")) == 20
    assert len(drawn["ratio-other"][1].axes[0].lines) == 3
    assert "3.0, where the paper" in table(tmp_path, "claims")[1]["ours"]


def test_run_prints_the_speed_up_off_the_grid_and_on_users_tables(cli):
    ran = cli("run", "--set", "RAND", "--n", 30, "--m", 10, "--replicates", 2).stdout
    assert re.search(r"RAND +30 \(off the grid\) +\d+ +\d+\.\d", ran)
    np.savetxt(cli.folder / "t.csv", np.random.default_rng(0).integers(1, 99, (9, 9)), "%d", ",")
    both = "--algorithm", "mp-ls", "--algorithm", "mp-km-m"
    assert re.search(r"own tables +9 ", cli("run", "t.csv", "--m", 3, *both).stdout)


def test_stopped_pairs_fail_nothing_and_the_suggested_run_has_no_limit(cli):
    selection = "--set", "BPS70", "--n", 100, "--replicates", 1
    ran = cli("run", *selection, "--time-limit", 1e-6).stdout
    reported = cli("report").stdout
    for text in (ran, reported):
        assert "A time limit stopped 12 pairs" in text and "did not hold" not in text
    suggested = shlex.split(re.search("run `(.*)`", reported)[1])
    assert "--time-limit" not in suggested
    assert "to do, 0 stored" in cli(*suggested[1:], "--dry-run").stdout


def with_a_visitor(machine_of_the_pair=lambda at: "one"):
    rows = []
    for at, spec in enumerate(SPECS):
        rows += pairs([spec], 4, machine=machine_of_the_pair(at))
        rows.append(row(spec, "tabu", objective=Decimal(9), seconds=0.01, machine="faster"))
    return rows


@pytest.mark.parametrize("machine", [lambda at: "one", lambda at: f"worker {at % 3}"])
def test_another_machines_rows_have_objectives_and_no_times(tmp_path, drawn, machine):
    report(tmp_path, with_a_visitor(machine))
    ranking = {line["algorithm"]: line for line in table(tmp_path, "ranking")}
    times = {name: line["mean time (s)"] for name, line in ranking.items()}
    assert times == {"tabu": "other machine", "mp-km-m": "1.00", "mp-ls": "4.00"}
    assert ranking["tabu"]["mean gap (%)"] == "0"
    assert table(tmp_path, "quality")[-1]["mean time (ms)"] == "other machine"
    assert [len(axes.lines) for axes in drawn["profile"][1].axes] == [3, 2]
    legend = [text.get_text() for text in drawn["gap-over-time"][1].legends[0].get_texts()]
    assert " tabu (other machine)" in legend


def test_a_pair_from_two_machines_has_no_speed_up(tmp_path):
    apart = [row(SPECS[0], "mp-ls", seconds=99.0), row(SPECS[0], "mp-km-m", machine="two")]
    text, _ = report(tmp_path, [*apart, *pairs(SPECS[1:], 4)])
    assert list(speed_ups(tmp_path).values()) == ["4.0"] and "no speed-up for 1 pair" in text


def test_an_entrant_that_was_kept_waiting_is_named(tmp_path):
    rows = [row(spec, "mine", seconds=0.91, cpu_seconds=0.37) for spec in SPECS]
    text, _ = report(tmp_path, rows + [row(spec, "tabu", cpu_seconds=1.0) for spec in SPECS])
    assert "mine got 4.44 s of processor in 10.92 s" in text


def test_a_report_in_processor_time_ranks_by_it_too(tmp_path):
    rows = [row(spec, "tabu", seconds=3.0, cpu_seconds=1.0) for spec in SPECS]
    rows += [row(spec, "mp", objective=Decimal(11), seconds=2.0, cpu_seconds=2.0) for spec in SPECS]
    text, _ = report(tmp_path, rows)
    assert "in processor time" in text
    assert [line["mean time (s)"] for line in table(tmp_path, "ranking")] == ["1.00", "2.00"]


@pytest.mark.parametrize(("ratio", "side"), [(1.2, "below"), (20, "above")])
def test_a_claim_that_fails_says_on_which_side(tmp_path, ratio, side):
    report(tmp_path, invented(lambda *_: ratio, (100,)))
    ours = table(tmp_path, "claims")[1]["ours"]
    assert f"our ratio is {side} the paper's" in ours
    assert ("--param ties=first-found" in ours) == (side == "below")


def test_the_bars_of_the_ratio_by_parts_are_whole(tmp_path, drawn):
    slow = [row(spec, "mp-ls", seconds=3.0 ** (at % 3)) for at, spec in enumerate(SPECS)]
    report(tmp_path, slow + [row(spec, "mp-km-m") for spec in SPECS])
    for axes in drawn["ratio-by-parts"][1].axes:
        tops = [bar[1, 1] for bars in axes.collections for bar in bars.get_segments()]
        assert max(tops) <= axes.get_ylim()[1]


def test_our_own_algorithm_is_introduced_once_and_its_lead_is_one_sentence(tmp_path):
    rows = invented()
    specs = load_config(None, n=(100, 150, 190, 1000, 1200, 1400), replicates=1, seed=SEED).specs()
    report(tmp_path, rows + [row(spec, "mp-balance", objective=Decimal(9)) for spec in specs])
    page = (tmp_path / "report/index.html").read_text("utf-8")
    assert page.count("mp-balance is ours") == 1 and "mp-balance leads in all of them" in page
    assert "Over seeds" not in page
