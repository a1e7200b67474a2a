"""Interruptions, deaths and bad disks, with real processes."""

import ctypes
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from support.running import TINY, alive, wait_until

import pmmwm_bench
from pmmwm_bench.experiment.workers import in_workers

SLOW = (
    "run",
    *TINY,
    "--replicates",
    40,
    "--algorithm",
    "support.troublemakers:slow",
    "--algorithm",
    "mp",
)


def assert_complete(cli, count):
    rows = cli.rows()
    assert len(rows) == len({(row["instance"], row["algorithm"]) for row in rows}) == count
    assert {row["status"] for row in rows} == {"ok"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_no_worker_and_continues(cli, stop):
    process = cli.start(*SLOW, "--jobs", 2)
    wait_until(lambda: len(cli.rows()) >= 6)
    workers = psutil.Process(process.pid).children(recursive=True)
    # A terminal sends Ctrl-C to the whole group; a job scheduler may signal the parent alone.
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    _, err = process.communicate(timeout=30)
    wait_until(lambda: not alive(workers), 30)
    if stop != signal.SIGKILL:
        assert process.returncode == 130
        assert "same command" in err and "Traceback" not in err and "Warning" not in err
    kept = cli.rows()
    assert len(kept) < 80
    cli(*SLOW)
    assert cli.rows()[: len(kept)] == kept
    assert_complete(cli, 80)


def test_ctrl_c_while_workers_start(cli):
    process = cli.start(*SLOW)
    wait_until(lambda: len(psutil.Process(process.pid).children()) >= 3)  # two are trackers
    time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    _, err = process.communicate(timeout=30)
    assert process.returncode == 130 and "Traceback" not in err


def test_a_ctrl_c_that_lands_in_a_destructor_still_stops_the_run(cli):
    call = [sys.executable, "-m", "support.loses_ctrl_c"]
    done = subprocess.run(call, capture_output=True, text=True, env=cli.env)
    assert done.returncode == 130 and "Interrupted" in done.stderr


def test_a_folder_in_use_is_refused_and_a_stuck_run_can_be_stopped(cli):
    (cli.folder / "trouble").touch()
    command = (
        "run",
        *TINY,
        "--replicates",
        3,
        "--algorithm",
        "support.troublemakers:hangs",
        "--jobs",
        1,
    )
    process = cli.start(*command)
    wait_until((cli.folder / "hanging").exists)
    assert "in use by another run" in cli(*command, status=2).stderr
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=30)
    assert process.returncode == 130


def test_a_kill_frees_the_folder(cli):
    (cli.folder / "trouble").touch()
    hanging = "--algorithm", "support.troublemakers:hangs"
    process = cli.start("run", *TINY, "--replicates", 3, *hanging, "--jobs", 1)
    wait_until((cli.folder / "hanging").exists)
    cli("run", *TINY, "--replicates", 1, status=2)
    process.kill()
    process.wait()
    assert "identical on 1 of 1" in cli("run", *TINY, "--replicates", 1).stdout


def test_a_half_written_row_is_run_again(cli):
    cli("run", *TINY, "--replicates", 3)
    runs = cli.results / "runs.csv"
    kept = cli.rows()[:-1]
    runs.write_bytes(runs.read_bytes()[:-70])
    assert "1 to do" in cli("run", *TINY, "--replicates", 3).stderr
    assert cli.rows()[:-1] == kept
    assert_complete(cli, 6)


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        ("dies", "the function's process died with signal 9"),
        ("kills_its_worker", "the worker died with SIGKILL"),
        ("raises", "RuntimeError: =boom on two lines"),
        ("exits", "SystemExit"),
        ("cheats", "the capacity is 10"),
    ],
)
def test_a_failure_costs_one_instance_and_only_ours_is_retried(cli, algorithm, cause):
    command = "run", *TINY, "--replicates", 6, "--algorithm", f"support.troublemakers:{algorithm}"
    (cli.folder / "trouble").touch()
    run = cli.apart if algorithm == "kills_its_worker" else cli
    assert cause in run(*command, "--algorithm", "mp", status=1).stderr
    failed = [row for row in cli.rows() if row["status"] != "ok"]
    assert len(cli.rows()) == 12 and [row["replicate"] for row in failed] == ["1"]
    assert cause in failed[0]["error"]
    (cli.folder / "trouble").unlink()
    if algorithm != "kills_its_worker":
        assert "0 to do" in cli(*command, "--algorithm", "mp", status=1).stderr
        command += "--rerun", f"support.troublemakers:{algorithm}"
    cli(*command, "--algorithm", "mp")
    assert_complete(cli, 12)


def test_a_full_disk_keeps_whole_rows(cli):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    # Under that limit Python would store cut-off bytecode, which breaks every later import.
    cli.env["PYTHONDONTWRITEBYTECODE"] = "1"
    cli.env.pop("COVERAGE_PROCESS_CONFIG", None)  # `make coverage` could not store its counts
    cli("run", *TINY, "--replicates", 1)
    done = cli.apart("run", *TINY, "--replicates", 30, status=2, preexec_fn=little_room)
    assert "runs.csv: File too large" in done.stderr and "same command" in done.stderr
    assert 2 < len(cli.rows()) < 60
    assert_complete(cli, len(cli.rows()))
    cli("run", *TINY, "--replicates", 30)
    assert_complete(cli, 60)

    cli("generate", *TINY, "--replicates", 1)
    done = cli.apart("generate", "--set", "RAND", "--n", 90, status=2, preexec_fn=little_room)
    assert "File too large" in done.stderr
    assert len(list((cli.folder / "instances").rglob("*.npz"))) == 1


def obey_permissions():
    """Root may write anywhere, unless it gives up CAP_DAC_OVERRIDE (1) by PR_CAPBSET_DROP (24)."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0


def make_read_only(folder):
    for path in (*folder.rglob("*"), folder):
        path.chmod(0o555)


def test_a_read_only_folder(cli):
    cli("run", *TINY, "--replicates", 2, "--algorithm", "mp")
    make_read_only(cli.results)
    for command in (("run", *TINY), ("report",), ("generate", *TINY, "--instances", cli.results)):
        done = cli.apart(*command, status=2, preexec_fn=obey_permissions)
        assert "Permission denied" in done.stderr
    cli.apart("report", "--out", "elsewhere", preexec_fn=obey_permissions)
    assert_complete(cli, 2)


def test_a_read_only_installation(cli):
    site = cli.folder / "site"
    package = Path(pmmwm_bench.__file__).parent
    shutil.copytree(package, site / "pmmwm_bench", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(package.parent / "configs", site / "pmmwm_bench/data/configs")
    make_read_only(site)
    cli.env |= dict.fromkeys(("PYTHONPATH", "HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(site))
    one_part = "--set", "RAND", "--n", 20, "--m", 1, "--replicates", 2  # the least to compile
    command = "run", *one_part, "--algorithm", "mp-balance", "--jobs", 2
    done = cli.apart(*command, preexec_fn=obey_permissions)
    assert done.stderr.count("Compiling") == 1 and not list(site.rglob("*.nbi"))
    assert_complete(cli, 2)


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_workers_can_be_ended_right_after_they_are_given_a_job():
    for _ in range(10):
        stream = in_workers(abs, range(-9, 0), 1, on_death=None)
        assert next(stream) == (-9, 9)
        stream.close()
        assert not multiprocessing.active_children()


def test_a_joblib_without_its_pool_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "joblib.externals.loky", None)
    with pytest.raises(ChildProcessError, match="version of joblib"):
        next(in_workers(abs, [1], 1, on_death=None))
