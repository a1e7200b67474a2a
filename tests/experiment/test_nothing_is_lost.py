"""Every place that deletes or overwrites, interrupted at each of its steps."""

import csv
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from support.running import ROOT, TINY, interrupting_at, wait_until

from pmmwm_bench import read
from pmmwm_bench.algorithms import solver
from pmmwm_bench.check_certificate import main
from pmmwm_bench.presentation import plan_output
from pmmwm_bench.results import store

GRID = "run", *TINY, "--replicates", 3, "--algorithm", "mp", "--save-solutions"
TABLE = "crew,A,B\nAnn,1,5\nBo,6,2\n"


def interrupted_everywhere(cli, *command):
    """Yield after Ctrl-C at the first, second, … replacement or deletion, each from the start."""
    before = cli.folder.with_name(f"{cli.folder.name}-before")
    shutil.copytree(cli.folder, before)
    for step in count():
        with interrupting_at(cli, step):
            status = cli(*command, status=None).returncode
        if status != 130:
            assert step > 0 and status == 0
            return
        assert not list(cli.folder.rglob("*.partial"))
        yield
        shutil.rmtree(cli.folder)
        shutil.copytree(before, cli.folder)


def mark_as_old(cli):
    """Give the stored rows a machine that no new row has."""
    path = cli.results / "runs.csv"
    path.write_text(path.read_text().replace(cli.rows()[0]["machine"], "old"))


def new_rows(cli):
    return [row for row in cli.rows() if row["machine"] != "old"]


@pytest.mark.parametrize("flags", [(), ("--rerun", "mp")])
def test_after_an_interrupted_rerun_a_plain_run_goes_on_and_a_rerun_starts_afresh(cli, flags):
    cli(*GRID)
    mark_as_old(cli)
    unfinished = 0
    for _ in interrupted_everywhere(cli, *GRID, "--rerun", "mp"):
        if 0 < len(new_rows(cli)) < 3:
            unfinished += 1
            mark_as_old(cli)
            first_attempt = cli.rows()
            cli(*GRID, *flags)
            assert len(cli.rows()) == 3
            assert [row for row in cli.rows() if row in first_attempt] == (
                [] if flags else first_attempt
            )
            assert len(list(cli.results.glob("solutions/*.*"))) == 6
    assert unfinished


def test_a_rerun_on_part_of_a_folder_keeps_the_edited_algorithms_other_rows(cli):
    mine = cli.folder / "mine.py"
    mine.write_text((ROOT / "examples/greedy.py").read_text())
    command = "run", *TINY, "--algorithm", "mine=mine.py:solve", "--save-solutions"
    cli(*command, "--replicates", 3)
    outside = sorted(cli.rows(), key=lambda row: row["instance"])
    mine.write_text(mine.read_text() + "# edited")
    rerun = *command, "--replicates", 1, "--rerun", "mine"
    assert "3 rows of mine" in cli(*rerun, "--dry-run").stderr and len(cli.rows()) == 3

    def set_aside():
        files = cli.results.glob("superseded-*.csv")
        return [row for file in files for row in csv.DictReader(file.read_text().splitlines())]

    for _ in interrupted_everywhere(cli, *rerun):
        assert all(row in cli.rows() + set_aside() for row in outside)
    assert set_aside() == outside and len(cli.rows()) == 1
    assert len(list(cli.results.glob("solutions/superseded-1/*"))) == 6


def test_a_finished_rerun_is_done_again(cli):
    cli(*GRID, "--rerun", "mp")
    assert "3 to do" in cli(*GRID, "--rerun", "mp").stderr


def test_retrying_a_failure_keeps_the_other_rows(cli):
    command = "run", *TINY, "--replicates", 3
    cli("generate", *command[1:])
    damaged = next(cli.folder.rglob("*.npz"))
    damaged.write_bytes(b"")
    command += "--algorithm", "mp"
    cli(*command, status=1)
    damaged.unlink()
    finished = [row for row in cli.rows() if row["status"] == "ok"]
    for _ in interrupted_everywhere(cli, *command):
        assert finished and all(row in cli.rows() for row in finished)
        assert len(cli.rows()) == 3


def test_a_failed_row_stays_while_its_retry_is_under_way(cli):
    cli(*GRID)
    (cli.folder / "mine.py").write_text(
        "import pathlib, time\ndef solve(instance):\n    pathlib.Path('started').touch()\n"
        "    while pathlib.Path('wait').exists():\n        time.sleep(0.05)\n    return 1 / 0\n"
        "solve.warm_up = lambda: solve(None)\n"  # a start-up that fails is retried
    )
    command = "run", *TINY, "--replicates", 3, "--algorithm", "mine=mine.py:solve"
    cli(*command, status=1)
    before = cli.rows()
    (cli.folder / "started").rename(cli.folder / "wait")
    process = cli.start(*command)
    wait_until((cli.folder / "started").exists)
    process.terminate()
    assert process.wait(60) == 130 and cli.rows() == before
    cli("report", status=1)


def test_retries_that_are_stored_in_batches_all_arrive(cli, monkeypatch):
    command = "run", *TINY, "--replicates", 4, "--algorithm", "mine=mine.py:solve"
    (cli.folder / "mine.py").write_text("def solve(instance):\n    return 1 / 0\n")
    cli(*command, status=1)
    shutil.copy(ROOT / "examples/greedy.py", cli.folder / "mine.py")
    monkeypatch.setattr(store, "_FREE_SECONDS_OF_REWRITING", -1e9)
    assert "set aside 4 rows of mine" in cli(*command).stderr
    assert [row["status"] for row in cli.rows()] == ["ok"] * 4


def test_an_interrupted_report_leaves_every_file(cli):
    cli("run", *TINY, "--replicates", 2)
    cli("report")
    files = set(cli.results.rglob("*"))
    steps = zip(range(6), interrupted_everywhere(cli, "report"), strict=False)
    assert all(set(cli.results.rglob("*")) == files for _ in steps)


def test_generating_replaces_a_damaged_file_whole_or_not_at_all(cli):
    cli("generate", *TINY, "--replicates", 2)
    whole, damaged = sorted(cli.folder.rglob("*.npz"))
    damaged.write_bytes(b"cut")
    for _ in interrupted_everywhere(cli, "generate", *TINY, "--replicates", 2):
        assert read(whole).n == 20 and damaged.read_bytes() == b"cut"


@pytest.fixture
def solving(cli, monkeypatch):
    """Run on a small table, as if the search ended with the good plan or with the bad one."""
    (cli.folder / "t.csv").write_text(TABLE)
    monkeypatch.setattr(plan_output, "load_chart", lambda *_: (b"", set()))
    solve = solver.solve

    def run(matching, interrupted):
        def found(instance, *_, **__):
            result = solve(instance, lambda _: (np.array(matching), np.arange(2)))
            return replace(result, interrupted=interrupted)

        monkeypatch.setattr(solver, "solve", found)
        done = cli("run", "t.csv", "--m", 2, "--json")
        return cli.folder / json.loads(done.stdout)[0]["plan"], done.stderr

    return run


GOOD, BAD = (0, 1), (1, 0)


@pytest.mark.parametrize("finished_before", [False, True])
def test_a_short_interrupted_run_keeps_the_better_plan_of_a_long_one(solving, finished_before):
    if finished_before:
        solving(BAD, interrupted=False)
    better, _ = solving(GOOD, interrupted=True)
    files = {path: path.read_bytes() for path in better.parent.glob(f"{better.stem}.*")}
    worse, said = solving(BAD, interrupted=True)
    assert worse != better and f"of 2, is kept in {better.relative_to(better.parents[3])}" in said
    assert len(files) > 2 and all(path.read_bytes() == kept for path, kept in files.items())
    assert solving(GOOD, interrupted=True)[0] == better


def test_a_finished_run_that_is_worse_sets_the_better_plan_aside(solving):
    plan, _ = solving(GOOD, interrupted=True)
    better = plan.read_bytes()
    again, said = solving(BAD, interrupted=False)
    aside = plan.parent / "superseded-1" / plan.name
    assert (
        again == plan
        and f"of 2, is kept in results/local/solutions/superseded-1/{plan.name}" in said
        and aside.read_bytes() == better
    )
    assert main(plan.with_suffix(".table.csv"), aside, aside.with_suffix(".certificate.json")) == 0


def test_a_plan_and_its_files_stay_whole(cli, solving):
    plan, _ = solving(BAD, interrupted=False)
    (cli.folder / "out.csv").write_text("mine")
    files = plan.with_suffix(".table.csv"), plan, plan.with_suffix(".certificate.json")
    for _ in interrupted_everywhere(cli, "run", "t.csv", "--m", 2, "--out", "out.csv"):
        assert main(*files) == 3 and len(cli.rows()) == 1
        assert (cli.folder / "out.csv").read_text() == "mine"
    assert (cli.folder / "out.superseded-1.csv").read_text() == "mine"


def test_an_edited_copy_of_the_table_is_set_aside(solving):
    plan, _ = solving(BAD, interrupted=False)
    plan.with_suffix(".table.csv").write_text("edited")
    solving(BAD, interrupted=False)
    assert plan.with_suffix(".table.superseded-1.csv").read_text() == "edited"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_out_replaces_our_own_file_and_sets_an_edited_one_aside(cli, solving, suffix):
    out = cli.folder / f"out{suffix}"
    command = "run", "t.csv", "--m", 2, "--out", out.name
    for matching in (BAD, GOOD):
        solving(matching, interrupted=False)
        assert "out.superseded" not in cli(*command).stderr
    out.write_text("edited")
    assert f"kept in out.superseded-1{suffix}" in cli(*command).stderr
    assert [path.read_text() for path in cli.folder.glob("out.superseded*")] == ["edited"]


@pytest.mark.parametrize("suffix", [".csv", ".html", ".png", ".certificate.json"])
def test_an_edited_file_of_a_plan_is_set_aside_and_the_row_stays(cli, solving, suffix):
    plan, _ = solving(GOOD, interrupted=False)
    rows = cli.rows()
    plan.with_suffix(suffix).write_text("edited")
    _, said = solving(GOOD, interrupted=False)
    (aside,) = plan.parent.glob("*superseded*")
    assert aside.name in said and aside.read_text() == "edited" and cli.rows() == rows


HOOK = """
import signal, sys

class Interrupting:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {error} from None

# As in a terminal: tests that a script starts in the background inherit an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupting())
sys.argv[1:] = ["report"]
from pmmwm_bench.__main__ import main
main()
"""


@pytest.mark.parametrize(
    ("module", "error"), [("click", "KeyboardInterrupt"), ("numpy", "ImportError")]
)
def test_ctrl_c_during_the_imports(cli, module, error):
    call = [sys.executable, "-c", HOOK.format(module=module, error=error)]
    done = subprocess.run(call, capture_output=True, text=True, cwd=cli.folder, env=cli.env)
    assert done.returncode == 130 and "Traceback" not in done.stderr
