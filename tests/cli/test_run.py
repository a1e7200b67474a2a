"""`run` on generated instances."""

import json
import subprocess
import sys
from collections import Counter

import pytest
from support.running import TINY

from pmmwm_bench import generate, solve


def objectives(rows):
    return {(row["instance"], row["algorithm"]): row["objective"] for row in rows}


def test_help_imports_nothing_heavy():
    for command in ([], ["generate"], ["run"], ["report"]):
        call = [sys.executable, "-X", "importtime", "-m", "pmmwm_bench", *command, "--help"]
        done = subprocess.run(call, capture_output=True, text=True, check=True)
        imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        assert "click" in imported
        assert not imported & {"numba", "numpy", "pandas", "matplotlib"}


def test_files_seeds_and_the_python_interface_agree(cli):
    selection = "--n", 30, "--m", 3, "--capacity", 10, "--replicates", 2
    listed = json.loads(cli.apart("run", *selection, "--json").stdout)
    cli("generate", *selection)
    cli("run", *selection, "--results", "from-files")
    cli("run", "instances", "--results", "folder", "--algorithm", "mp-ls", "--algorithm", "mp-km-m")
    for other in ("from-files", "folder"):
        assert objectives(cli.rows(cli.folder / other)) == objectives(cli.rows())
    assert len(listed) == 28
    for run in listed:
        result = solve(generate(run["set"], 30, 3, 10, 0, run["replicate"]), run["algorithm"])
        assert (run["objective"], run["lower_bound"]) == (result.objective, result.lower_bound)
    assert set(Counter((run["algorithm"], run["position"]) for run in listed).values()) == {7}


def test_a_folder_takes_more_work_and_repeats_none(cli):
    cli("run", *TINY, "--replicates", 2)
    before = cli.rows()
    assert "0 to do" in cli("run", *TINY, "--replicates", 2).stderr
    cli(
        "run",
        *TINY,
        "--set",
        "BPS70",
        "--replicates",
        2,
        "--algorithm",
        "mp",
        "--algorithm",
        "mp-ls",
    )
    assert cli.rows()[:4] == before
    assert len(cli.rows()) == len(objectives(cli.rows())) == 10

    cli("run", *TINY, "--replicates", 2, "--save-solutions")
    assert len(list((cli.results / "solutions").glob("*.csv"))) == 4
    assert cli.rows()[:4] == before and len(cli.rows()) == 10


def test_settings_that_make_rows_incomparable_are_refused(cli):
    cli("run", *TINY, "--replicates", 1)
    before = cli.rows()
    changes = {"seed": 1, "engine": "literal", "ties": "first-found", "time-limit": 5, "effort": 2}
    for key, value in changes.items():
        message = cli("run", *TINY, f"--{key}", value, status=2).stderr
        assert key.replace("-", "_") in message and "--results" in message
    assert cli.rows() == before


def test_the_documented_example_algorithm(cli):
    algorithms = "--algorithm", "examples.greedy:solve", "--algorithm", "mp-balance"
    cli("run", "--set", "RAND", "--n", 100, "--replicates", 1, *algorithms)
    theirs = [row for row in cli.rows() if row["algorithm"] == "examples.greedy:solve"]
    assert [row["status"] for row in theirs] == ["ok"] * 12
    assert all(float(row["objective"]) > float(row["lower_bound"]) > 0 for row in theirs)
    cli("report")
    assert (
        "examples.greedy:solve,RAND,12,12,0,"
        in (cli.results / "report/tables/quality.csv").read_text()
    )


def test_an_algorithm_in_the_working_folder_may_print(cli):
    (cli.folder / "mine.py").write_text("print('hello')\nfrom support.troublemakers import slow\n")
    done = cli.apart("run", *TINY, "--replicates", 1, "--algorithm", "mine:slow", "--json")
    assert json.loads(done.stdout)[0]["seconds"] >= 0.05


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("run", "--algorithm", "mpls"), "mp-ls, mp-km-m"),
        (("run", "--config", "quik"), "did you mean 'quick'"),
        (("generate", "--set", "DENSE"), "SPARSE70"),
        (("run", "--m", "0"), "at least 1"),
        (("run", "--time-limit", "nan"), "time_limit"),
        (("run", "a.csv", "--set", "RAND"), "do not go with FILE"),
        (("run", "--transpose"), "need a FILE"),
        (("run", "a.csv", "--m", "1"), "no such file"),
        (("run", ".", "--m", "1"), "holds no file"),
        (("report",), "no results in"),
    ],
)
def test_bad_usage_leaves_nothing_behind(cli, arguments, cause):
    assert cause in cli(*arguments, status=2).stderr
    assert not list(cli.folder.iterdir())


@pytest.mark.parametrize("command", ["run", "generate"])
@pytest.mark.parametrize("words", [("--n", "100", "200"), ("--set", "RAND", "BPS80")])
def test_two_values_after_one_flag_are_told_to_repeat_it(cli, command, words):
    flag, first, second = words
    assert f"{flag} {first} {flag} {second}" in cli(command, *words, status=2).stderr
