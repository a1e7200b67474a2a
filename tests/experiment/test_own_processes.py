"""Every entrant runs in a process of its own. All processes here are real, locally and on Dask."""

import os
import shutil
import signal
import subprocess
import sys
from collections import Counter

import psutil
import pytest
from support.awkward_entrants import diagonal
from support.running import TESTS, TINY, alive, is_running, script, wait_until

from pmmwm_bench import generate, solve

AWKWARD = TESTS / "support/awkward_entrants.py"
ONE = "run", *TINY, "--replicates", 1
TWO = "run", *TINY, "--replicates", 2
DIAGONAL = "def solve(instance):\n    return range(20), [row % 2 for row in range(20)]\n"


def entered(*functions):
    return [word for name in functions for word in ("--algorithm", f"{name}={AWKWARD}:{name}")]


def shifted(shift):
    """The objective of the first instance's shifted diagonal, worked out without our verifier."""
    instance = generate("RAND", 20, 2, 10)
    loads = Counter()
    for row, (column, part) in enumerate(zip(*diagonal(instance, shift), strict=True)):
        loads[part] += instance.costs[row, column]
    return f"{max(loads.values()):.0f}"


def first_objectives(cli):
    return {row["algorithm"]: row["objective"] for row in cli.rows() if row["replicate"] == "0"}


def test_no_entrant_disturbs_another(cli, place):
    flags, folder = place
    for home in {cli.folder, folder}:
        shutil.copytree(TESTS / "fixtures/same-helper", home, dirs_exist_ok=True)
    versions = "--algorithm", "old=old/solver.py:solve", "--algorithm", "new=new/solver.py:solve"
    others = *entered("moves_away", "crashes", "in_a_pool"), "--param", "method=fork,spawn"
    cli.apart(*TWO, *others, *versions, "--algorithm", "mp", *flags, status=1)
    failed = [row for row in cli.rows() if row["status"] != "ok"]
    assert [row["algorithm"] for row in failed] == ["crashes"] * 2 and len(cli.rows()) == 14
    assert failed[0]["error"] == "the function's process exited with status 1"
    found = first_objectives(cli)
    assert (found["old"], found["new"]) == (shifted(0), shifted(3))
    assert found["in_a_pool[method=fork]"] == found["in_a_pool[method=spawn]"] == shifted(2)


def test_a_hang_is_ended_with_all_that_it_started(cli, place):
    flags, folder = place
    names = *entered("hangs"), "--algorithm", "mp"
    done = cli.apart(*ONE, *names, "--time-limit", 0.01, *flags, status=1)
    assert [row["status"] for row in cli.rows()] == ["failed", "ok"]
    assert "overran the time limit" in done.stderr and "no parameter time_limit" in done.stderr
    wait_until(lambda: not is_running(folder / "child") and not is_running(folder / "orphan"), 5)


@pytest.mark.parametrize(
    ("send", "stop", "kind"),
    [
        (os.killpg, signal.SIGINT, "function"),
        (os.kill, signal.SIGKILL, "program"),
        (os.killpg, signal.SIGKILL, "function"),
    ],
)
def test_a_stopped_command_leaves_no_process(cli, place, send, stop, kind):
    flags, folder = place
    body = "(setsid sleep 100 & echo $! > orphan); echo $$ > child; sleep 100"
    names = entered("hangs") if kind == "function" else ("--algorithm", script(cli.folder, body))
    process = cli.start(*ONE, *names, *flags)
    wait_until(lambda: (folder / "child").exists() and (folder / "child").read_text())
    ours = psutil.Process(process.pid).children(recursive=True)
    send(process.pid, stop)
    process.communicate(timeout=30)
    wait_until(lambda: not is_running(folder / "child") and not is_running(folder / "orphan"), 10)
    wait_until(lambda: not alive(ours), 10)


def test_a_program_can_be_interrupted_by_its_own_script(cli, place):
    body = "timeout -s INT 0.1 sleep 100; for i in $(seq 0 19); do echo $i $((i % 2)); done > $2"
    cli.apart(*ONE, "--algorithm", script(cli.folder, body), "--time-limit", 5, *place[0])
    assert list(first_objectives(cli).values()) == [shifted(0)]


def test_one_process_serves_all_values_and_seeds_and_ends_with_the_command(cli, place):
    flags, folder = place
    sweep = "--param", "heat=1,2", "--solver-seeds", 3
    cli.apart(*ONE, *entered("names_its_process"), *sweep, *flags)
    ((pid, runs),) = Counter((folder / "processes").read_text().split()).items()
    assert runs == 6 and (folder / f"warm-{pid}").exists()
    (folder / "pid").write_text(pid)
    wait_until(lambda: not is_running(folder / "pid"), 10)


def test_the_work_of_other_processes_is_counted(cli):
    cli.apart(*TWO, *entered("in_a_subprocess", "in_a_lasting_pool"))
    assert all(0.25 < float(row["cpu_seconds"]) < 0.55 for row in cli.rows())


def test_decorators_and_compiled_functions_run(cli):
    plain = ("without_a_signature",)
    others = "decorated", "decorated_with_a_seed", "calls_ours"
    cli.apart(*ONE, *entered(*plain, *others), "--algorithm", "mp-km-m")
    found = first_objectives(cli)
    assert {found[name] for name in plain} == {shifted(0)}
    assert found["decorated"] == found["decorated_with_a_seed"] == shifted(1)
    assert found["calls_ours"] == found["mp-km-m"]


@pytest.mark.parametrize(
    "name", ["my-solver.py", "solver.v2.py", "random.py", "fractions.py", "tqdm.py"]
)
def test_any_name_of_a_file_works(cli, name):
    (cli.folder / "mine").mkdir()
    imports = (
        "from random import shuffle\nfrom fractions import Fraction\nfrom tqdm import trange\n"
    )
    (cli.folder / "mine" / name).write_text(imports + DIAGONAL)
    cli(*ONE, "--algorithm", f"mine=mine/{name}:solve")
    assert first_objectives(cli) == {"mine": shifted(0)}


def test_an_entrants_compiled_code_serves_its_own_script_afterwards(cli):
    (cli.folder / "mine.py").write_text(
        "from numba import njit\n@njit(cache=True)\ndef twice(x):\n    return 2 * x\n"
        f"{DIAGONAL}solve.warm_up = lambda: twice(1)\n"
        "if __name__ == '__main__':\n    print(twice(2))\n"
    )
    cli.apart(*ONE, "--algorithm", "mine.py:solve")
    assert list(cli.folder.rglob("*.nbi"))
    assert subprocess.check_output([sys.executable, "mine.py"], cwd=cli.folder) == b"4\n"


def test_a_crash_while_importing_is_a_message(cli):
    (cli.folder / "mine.py").write_text("import os\nos.abort()\n")
    said = cli(*ONE, "--algorithm", "mine.py:solve", status=2).stderr
    assert "cannot import it (the function's process died with signal 6" in said


def test_what_was_not_passed_is_said(cli):
    redirected = "cat=command:cat < {instance} > {solution}"
    names = *entered("diagonal", "names_its_process"), "--algorithm", redirected
    said = cli(*ONE, *names, "--algorithm", "mp", "--solver-seeds", 2, status=1).stderr
    assert "diagonal has no parameter seed" in said and "cat has no {seed}" in said
    assert said.count("despite --solver-seeds") == 2
    assert "sh -c" in next(row["error"] for row in cli.rows() if row["algorithm"] == "cat")


def test_solve_keeps_a_function_in_the_callers_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    solve(generate("RAND", 4, 2), f"{AWKWARD}:names_its_process")
    assert (tmp_path / "processes").read_text() == f"{os.getpid()}\n"
