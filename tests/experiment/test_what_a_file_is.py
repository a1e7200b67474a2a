"""The writer keeps links and modes, and leaves a results folder whole."""

import os
import stat
from dataclasses import replace

import pytest
from support.invented_rows import rewrite_rows
from support.running import ROOT, TESTS, TINY

YARD = "run", ROOT / "examples/yard.csv", "--m", 3


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_out_is_written_through_a_link_and_stays_private(cli):
    target = cli.folder / "shared" / "today.csv"
    target.parent.mkdir()
    target.write_text("my notes")
    target.chmod(0o600)
    (cli.folder / "plan.csv").symlink_to(target)
    cli(*YARD, "--out", "plan.csv")
    aside = cli.folder / "plan.superseded-1.csv"
    assert (cli.folder / "plan.csv").is_symlink() and target.read_text("utf-8-sig")[:3] == "row"
    assert aside.read_text() == "my notes" and mode_of(target) == mode_of(aside) == 0o600


def test_a_plan_that_is_set_aside_and_written_anew_keeps_its_link_and_mode(cli):
    cli(*YARD)
    (plan,) = cli.results.glob("solutions/*balance.csv")
    target = plan.rename(cli.folder / "today.csv")
    plan.symlink_to(target)
    private = target, plan.with_suffix(".html"), cli.results / "runs.csv"
    rewrite_rows(cli.results, lambda row: replace(row, objective=row.objective + 1))
    for path in private:
        path.chmod(0o600)
    cli(*YARD)
    aside = cli.results / "solutions/superseded-1" / plan.name, cli.results / "superseded-1.csv"
    assert plan.is_symlink() and {mode_of(path) for path in (*private, *aside)} == {0o600}


def test_a_link_to_what_is_no_file_is_refused(cli):
    os.mkfifo(cli.folder / "pipe")
    (cli.folder / "plan.csv").symlink_to("pipe")
    assert "no ordinary file" in cli(*YARD, "--out", "plan.csv", status=2).stderr
    assert (cli.folder / "pipe").is_fifo()


@pytest.mark.parametrize("results", ["results/local", "another"])
def test_out_may_not_name_a_results_folders_own_file(cli, results):
    cli(*YARD)
    (plan,) = cli.results.glob("solutions/*balance.csv")
    (cli.folder / "link.csv").symlink_to(cli.results / "runs.csv")
    for own in (cli.results / "runs.csv", "link.csv", cli.results / "superseded-1.csv", plan):
        said = cli(*YARD, "--results", results, "--out", own, status=2).stderr
        assert "a results folder's own files" in said
    cli(*YARD, "--results", results, "--out", cli.results / "plan.csv")


def test_out_may_not_name_the_rows_of_a_folder_that_is_yet_to_be_made(cli):
    cli(*YARD, "--out", "results/local/runs.csv", status=2)
    assert not cli.results.exists()


def test_a_folder_that_is_moved_away_stops_the_run_and_is_not_made_anew(cli):
    entrant = f"mine={TESTS / 'support/script_entrants.py'}:moves_the_folder"
    command = "run", *TINY, "--replicates", 4, "--algorithm", entrant
    assert "was moved or deleted" in cli.apart(*command, status=2).stderr
    assert not cli.results.exists()
    cli(*command, "--results", "moved")
    assert len(cli.rows(cli.folder / "moved")) == 4
