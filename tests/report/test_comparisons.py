"""What is compared, on rows that `run` wrote, in a folder that holds other runs too."""

import random
import re
import shlex
from dataclasses import replace
from decimal import Decimal

import pytest
from support.invented_rows import SEED, report, row, table
from support.running import TESTS, TINY

from pmmwm_bench.algorithms.lateness import wall_allowance
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.results.rows import new_row

SPECS = load_config(None, n=(100,), sets=("RAND", "BPS70"), replicates=1, seed=SEED).specs()
SMALL = "--n", 20, "--m", 4, "--capacity", 20, "--replicates", 2


def entered(label, function):
    return "--algorithm", f"{label}={TESTS / 'support/awkward_entrants.py'}:{function}"


def test_other_runs_and_other_sweeps_change_no_sweep(cli):
    cli("run", "--set", "RAND", *SMALL, "--param", "patience=5,20,80")
    cli("report")
    first = {name: table(cli.results, name) for name in ("parameter-patience", "by-setting")}
    assert [line["patience"] for line in first["parameter-patience"]] == ["5", "20", "80"] * 2

    cli("run", *SMALL)
    cli("run", "--set", "BPS70", *SMALL, "--param", "patience=2,20")
    cli("run", "--set", "RAND", *SMALL, "--replicates", 1, "--param", "patience=10")
    cli("run", "--set", "SPARSE20", *SMALL, "--param", "penalty=2,100")
    cli("report")
    for name, lines in first.items():
        assert all(line in table(cli.results, name) for line in lines)
    values = {line["patience"] for line in table(cli.results, "parameter-patience")}
    assert values == {"2", "5", "10", "20", "80"}


def test_a_sweep_shows_words_and_the_entrants_own_default(cli, drawn):
    command = "run", "--set", "RAND", *SMALL, *entered("mine", "with_a_word")
    cli(*command)
    cli(*command, "--param", "window=1,10,2,auto")
    cli("report")
    values = ["1", "2", "10", "auto", "default"]
    assert [line["window"] for line in table(cli.results, "parameter-window")] == values
    axes = drawn["parameter-window"][1].axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == values


def random_rows(rng, names, specs):
    return [
        row(
            spec,
            name,
            objective=Decimal(rng.randint(10, 13)),
            seconds=(seconds := rng.uniform(0.01, 2)),
            cpu_seconds=0.98 * seconds,
            solver_seed=seed,
            trace="0.005=14",
        )
        for name in names
        for spec in specs
        for seed in range(2 if name.startswith("sa") else 1)
    ]


NAMES = "sa[heat=1]", "sa[heat=2]", "greedy", "mp-ls", "mp-km-m", "tabu"


@pytest.mark.parametrize("seed", range(3))
def test_unrelated_rows_change_no_comparison(tmp_path, seed):
    rng = random.Random(seed)
    rows = random_rows(rng, NAMES, SPECS[:14])
    elsewhere = random_rows(rng, ("genetic", "tabu", "other[heat=1]", "other[heat=3]"), SPECS[14:])
    # They are from a busy machine of their own, too.
    elsewhere = [replace(one, machine="two", cpu_seconds=0.001) for one in elsewhere]
    report(tmp_path / "alone", rows, time_limit=1)
    report(tmp_path / "beside", rows + elsewhere, time_limit=1)
    for name in ("ranking", "pairs", "ranking-by-set", "seeds", "speed-up", "runtimes"):
        assert table(tmp_path / "alone", name) == table(tmp_path / "beside", name)
    sweeps = [table(tmp_path / folder, "parameter-heat") for folder in ("alone", "beside")]
    assert sweeps[0] == [line for line in sweeps[1] if line["algorithm"] == "sa"]


@pytest.mark.parametrize("seed", range(6))
def test_making_a_run_late_improves_no_figure_of_its_algorithm(tmp_path, seed):
    rng = random.Random(seed)
    rows = random_rows(rng, NAMES, SPECS[9:15])
    # Its slowest run, which a mean would be glad to lose.
    victim = max((one for one in rows if one.algorithm == NAMES[seed]), key=lambda one: one.seconds)
    kept = {key: getattr(victim, key) for key in ("instance", "set", "n", "m", "capacity")}
    kept |= {key: getattr(victim, key) for key in ("algorithm", "solver_seed", "machine")}
    late = new_row(**kept, status="failed", late=wall_allowance(1).seconds)
    report(tmp_path / "before", rows, time_limit=1, by=["m"])
    report(
        tmp_path / "after", [late if one is victim else one for one in rows], time_limit=1, by=["m"]
    )
    checked = 0
    for name in ("ranking", "quality", "parameter-heat", "by-m"):
        before, after = (
            sorted(table(tmp_path / folder, name), key=lambda line: line["algorithm"])
            for folder in ("before", "after")
        )
        for old, new in zip(before, after, strict=True):
            if victim.algorithm.startswith(old["algorithm"]):
                for heading in filter(re.compile("gap|time").search, old):
                    assert float(new[heading] or 0) >= float(old[heading] or 0)
                    checked += "time" in heading and new[heading] != old[heading]
    assert checked >= 3


def test_published_rivals_are_ranked_only_on_their_own_terms(cli):
    selection = "--config", "hard-quick", "--n", 30, "--set", "YARD", "--time-limit", 0.05
    cli("run", *selection, "--algorithm", "mine=examples.greedy:solve")
    text = cli(
        "report", "--algorithm", "mine", "--algorithm", "mp", "--compare", "mine", "mp"
    ).stdout
    assert [line["algorithm"] for line in table(cli.results, "ranking")] == ["mine"]
    assert table(cli.results, "reference") and "simple lower bound" not in text
    cli(*shlex.split(re.search("To rank them, run `(.*)`", text)[1])[1:])
    cli("report")
    assert [line["algorithm"] for line in table(cli.results, "ranking")] == ["mp", "mine"]


def test_a_simple_bound_is_named_with_a_command_that_ends_the_doubt(cli):
    cli("run", "--set", "PLANE", "--n", 12, "--m", 4, "--capacity", 3, *entered("mine", "diagonal"))
    command = re.search("may be overstated.*`(.*)`", cli("report").stdout)[1]
    assert "overstated" in (cli.results / "report/tables/ranking.tex").read_text("utf-8")
    cli(*shlex.split(command)[1:])
    assert "overstated" not in cli("report").stdout


@pytest.mark.parametrize(
    ("name", "values", "remark"),
    [
        ("mine", {"seconds": 1.05}, None),
        ("tabu", {"seconds": 0.03}, "With --effort 40,"),
        ("tabu", {"seconds": 0.03, "optimal": True}, None),
        ("mp", {"seconds": 0.03}, None),
    ],
)
def test_a_budget_that_was_left_unused_is_said(tmp_path, name, values, remark):
    text, _ = report(tmp_path, [row(spec, name, **values) for spec in SPECS], time_limit=1)
    assert remark in text if remark else "usually" not in text


def test_a_comparison_with_an_entrant_keeps_to_wall_time(tmp_path):
    rows = [row(spec, name, seconds=3.0, cpu_seconds=1.0) for name in ("a", "mp") for spec in SPECS]
    text, _ = report(tmp_path, rows)
    assert "The machine was busy" in text and "in processor time" not in text
    assert [line["mean time (s)"] for line in table(tmp_path, "ranking")] == ["3.00"] * 2


def test_compare_takes_a_label_for_its_best_setting(cli):
    cli("run", *TINY, "--replicates", 3, *entered("mine", "diagonal"), "--param", "shift=1,2,3")
    cli("run", *TINY, "--replicates", 3, "--algorithm", "mp-ls")
    text = cli("report", "--compare", "mine", "MP_LS").stdout
    assert f"Against mp-ls, {table(cli.results, 'ranking')[1]['algorithm']} wins 0" in text
    assert "lack of the other" not in text


def test_the_caption_names_the_lines_without_progress(cli, drawn):
    cli("run", *TINY, "--replicates", 2, *entered("mine", "diagonal"), "--algorithm", "mp-ls")
    cli("report")
    assert "No progress is stored for mine, so" in drawn["gap-over-time"][0]
