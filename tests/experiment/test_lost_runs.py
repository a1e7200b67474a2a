"""A run that the algorithm lost is a result. One that it never got is made again."""

import re
import shlex
import shutil
from dataclasses import replace

import pytest
from support.invented_rows import rewrite_rows
from support.running import ROOT, TESTS, TINY

from pmmwm_bench import load_results

ENTRANTS = TESTS / "support/script_entrants.py"
ONE = "run", *TINY, "--replicates", 1
YARD = "run", ROOT / "examples/yard.csv", "--m", 3
LOSER = "--algorithm", f"mine={ENTRANTS}:loses_at_first"


@pytest.mark.parametrize("how", ["late", "crash", "error", "memory", "invalid"])
def test_a_lost_run_stands_until_the_advised_command_starts_afresh(cli, how):
    limit = ("--time-limit", 0.2) if how == "late" else ("--memory-limit", "0.5GB")
    command = *ONE, *LOSER, "--param", f"how={how}", *limit
    cli(*command, status=1)
    lost = cli.rows()
    (cli.folder / "lucky").touch()
    said = cli(*command, "--replicates", 2, status=1).stderr
    assert cli.rows()[0] == lost[0] and lost[0]["fault"] == "algorithm"
    assert [row["status"] for row in cli.rows()] == ["failed", "ok"]
    assert "passed the checks" not in cli("report", status=1).stdout
    advice = re.search("1 lost run will stand.*`pmmwm-bench (.*)`", said)[1]
    cli(*shlex.split(advice))
    assert [row["status"] for row in cli.rows()] == ["ok", "ok"]


def test_a_lost_run_stands_on_a_users_table_too(cli):
    (cli.folder / "t.csv").write_text("4,7\n6,2\n")
    command = "run", "t.csv", "--m", 2, *LOSER, "--param", "how=crash"
    cli(*command, status=1)
    (cli.folder / "lucky").touch()
    assert "1 lost run will stand" in cli(*command, status=1).stderr
    assert "Objective" in cli(*command, "--rerun", "mine").stdout


def test_a_start_up_that_failed_is_tried_again(cli, place):
    flags, folder = place
    command = *ONE, "--algorithm", f"mine={ENTRANTS}:cannot_start_at_first", *flags
    assert "will stand" not in cli.apart(*command, status=1).stderr
    assert cli.rows()[0]["fault"] == "harness"
    (folder / "lucky").touch()
    cli.apart(*command)


def test_a_damaged_instance_file_is_tried_again(cli):
    cli("generate", *ONE[1:])
    (file,) = cli.folder.rglob("*.npz")
    file.write_bytes(file.read_bytes()[:200])
    cli(*ONE, status=1)
    file.unlink()
    cli(*ONE)


def test_of_an_older_folders_failures_the_late_ones_stand(cli):
    shutil.copytree(TESTS / "fixtures/v3-failures", cli.folder, dirs_exist_ok=True)
    before = load_results(cli.results)
    assert set(before["time_limit"]) == {0.2} and before["fault"].isna().all()
    (cli.folder / "lucky").touch()
    flags = "--algorithm", "mine=mine.py:solve", "--param", "how=late,crash", "--time-limit", 0.2
    assert "superseded" in cli(*ONE, *flags, status=1).stderr
    statuses = {row["algorithm"]: (row["status"], row["time_limit"]) for row in cli.rows()}
    assert statuses == {"mine[how=late]": ("failed", "0.2"), "mine[how=crash]": ("ok", "0.2")}
    assert not list(cli.results.glob("runs.superseded*"))


def test_a_folder_of_version_4_opens_whole():
    rows = load_results(TESTS / "fixtures/v4/results")
    assert rows["fault"].tolist()[:2] == ["algorithm"] * 2
    assert rows["time_limit"].tolist() == [0.2, 0.2, 5] and rows["effort"].tolist() == [1, 1, 2]


def test_a_users_own_column_named_like_a_new_one_is_kept(cli):
    shutil.copytree(TESTS / "fixtures/v3-failures", cli.folder, dirs_exist_ok=True)
    head, *lines = (cli.results / "runs.csv").read_text().splitlines()
    edited = [f"effort,{head}", *(f"high,{line}" for line in lines), ""]
    (cli.results / "runs.csv").write_text("\n".join(edited))
    assert set(load_results(cli.results)["effort (added)"]) == {"high"}


@pytest.fixture
def overrun(cli):
    """A row of `mp-ls` on a user's table, which took twice its allowance."""
    cli(*YARD, "--algorithm", "mp-ls", "--algorithm", "tabu", "--time-limit", 1)

    def slowed(row):
        return replace(row, seconds=2.4, cpu_seconds=2.4) if row.algorithm == "mp-ls" else row

    rewrite_rows(cli.results, slowed)


def test_ours_are_judged_by_their_own_limit_on_a_users_table(cli, overrun):
    cli(*YARD, "--m", 2, "--algorithm", "mp-ls", "--algorithm", "tabu", "--time-limit", 9)
    cli("report")
    assert "1 late of mp-ls" in (cli.results / "report/index.html").read_text("utf-8")


def test_our_late_row_stands_and_the_planner_still_gets_a_plan(cli, overrun):
    rewrite_rows(cli.results, lambda row: replace(row, objective=row.objective + 1))
    stored = cli.rows()[0]
    said = cli(*YARD, "--algorithm", "mp-ls", "--time-limit", 1).stdout
    assert cli.rows()[0] == stored
    assert (cli.folder / re.search(r"Plan +(.*-again.csv)", said)[1]).exists()
