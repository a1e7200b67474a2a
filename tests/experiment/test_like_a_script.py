"""An entrant's process behaves as under `python mine.py`. All processes here are real."""

import os
import signal
import time
from pathlib import Path

from support.running import TESTS, TINY, is_running, wait_until

from pmmwm_bench.algorithms.external import supervisor

ENTRANTS = TESTS / "support/script_entrants.py"


def entered(function, label="mine"):
    return "--algorithm", f"{label}={ENTRANTS}:{function}"


def runs(count):
    return "run", *TINY, "--replicates", count


def test_its_log_is_whole_and_its_shared_memory_gone_when_the_command_ends(cli, place):
    flags, folder = place
    cli.apart(*runs(4), *entered("keeps_a_log"), *flags)
    lines = (folder / "log").read_text().split()
    memories = [Path("/dev/shm", file.read_text()) for file in folder.glob("memory-*")]
    assert lines.count("solved") == 4 and lines.count("done") == len(memories) > 0
    assert not any(map(Path.exists, memories))


def test_one_that_does_not_exit_is_ended_and_not_charged(cli, place):
    flags, folder = place
    cli.apart(*runs(1), *entered("never_exits"), "--time-limit", 0.5, *flags)
    assert not is_running(folder / "calls")


def test_only_the_process_that_we_started_replies(cli, place):
    cli.apart(*runs(3), *entered("forks"), "--param", "child=exits,returns", *place[0])
    assert [row["status"] for row in cli.rows()] == ["ok"] * 6


def test_a_worker_with_no_further_work_frees_the_lock_of_its_copy(cli, place):
    cli.apart(*runs(2), *entered("shares_a_lock"), "--jobs", 2, *place[0])


def test_a_run_that_waits_for_a_suspended_copy_is_named_and_ended(cli, monkeypatch):
    monkeypatch.setattr(supervisor, "SECONDS_OF_SILENCE", 2)
    monkeypatch.setattr(supervisor, "MOST_SECONDS_OFF_THE_CLOCK", 4)
    both = *entered("shares_a_lock", "a"), *entered("shares_a_lock", "b")
    said = cli(*runs(3), *both, status=1).stderr
    assert said.count("Waiting for the idle run") == 1 and "suspended between their runs" in said
    assert sorted(row["fault"] for row in cli.rows()) == [*[""] * 3, "algorithm", *["harness"] * 2]


def throttled(process):
    """Stop and continue the command's group all the time, as cpulimit does, until it ends."""

    def has_ended():
        for send, seconds in ((signal.SIGSTOP, 0.02), (signal.SIGCONT, 0.06)):
            os.killpg(process.pid, send)
            time.sleep(seconds)
        return process.poll() is not None

    wait_until(has_ended)
    return process.communicate()[1]


def test_under_a_throttle_a_run_is_made_again_once_with_a_note(cli):
    said = throttled(cli.start(*runs(1), *entered("takes_a_moment")))
    assert len((cli.folder / "calls").read_text().split()) == 2
    assert "was paused, so it was made again" in said and cli.rows()[0]["status"] == "ok"


def test_under_a_throttle_a_users_table_is_solved_once(cli):
    (cli.folder / "t.csv").write_text("4,7\n6,2\n")
    throttled(cli.start("run", "t.csv", "--m", 2, *entered("takes_a_moment")))
    assert len((cli.folder / "calls").read_text().split()) == 1


def test_a_pause_is_off_the_clock_of_a_planners_search(cli):
    cli("generate", "--set", "FINEPLANE", "--n", 60, "--m", 12, "--capacity", 5, "--replicates", 1)
    (file,) = cli.folder.rglob("*.npz")
    process = cli.start("run", file, "--algorithm", "tabu", "--effort", 1e6, "--time-limit", 4)
    next(line for line in process.stderr if "objective" in line)
    os.killpg(process.pid, signal.SIGSTOP)
    time.sleep(5)
    os.killpg(process.pid, signal.SIGCONT)
    process.communicate(timeout=120)
    (row,) = cli.rows()
    assert row["timed_out"] == "true" and 4 <= float(row["seconds"]) < 5
