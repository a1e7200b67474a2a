"""Every algorithm gets the same budget. The processes are real, locally and on Dask."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest
from support.invented_rows import row
from support.running import TESTS, TINY, alive, script, wait_until

from pmmwm_bench import generate, solve
from pmmwm_bench.algorithms.external import descendants, memory, supervisor
from pmmwm_bench.generators.grid import Spec
from pmmwm_bench.report.comparison import scored_rows
from pmmwm_bench.results.folder import Results

ENTRANTS = TESTS / "support/budget_entrants.py"
ONE = "run", *TINY, "--replicates", 1
ANSWER = "for i in $(seq 0 19); do echo $i $((i % 2)); done > $2"


def entered(*functions):
    return [word for name in functions for word in ("--algorithm", f"{name}={ENTRANTS}:{name}")]


def by_name(cli):
    return {row["algorithm"]: row for row in cli.rows()}


def test_processor_time_decides_who_is_late(cli, place):
    names = entered("on_time", "takes_nearly_double", "works_in_orphans", "needs_local_terms")
    burner = "--algorithm", "program=" + script(cli.folder, "while :; do :; done")
    cli.apart(*ONE, *names, *burner, "--time-limit", 0.4, *place[0], status=1)
    rows = by_name(cli)
    assert rows["on_time"]["status"] == rows["needs_local_terms"]["status"] == "ok"
    assert 0.4 <= float(rows["on_time"]["cpu_seconds"]) < 0.45
    for name in ("takes_nearly_double", "works_in_orphans", "program"):
        assert rows[name]["late"] == "0.54" and "of processor time" in rows[name]["error"]


def test_a_run_that_keeps_to_the_wall_clock_is_charged_for_every_core(cli):
    cli.apart(*ONE, *entered("on_every_core"), "--time-limit", 1, status=None)
    (stored,) = cli.rows()
    if stored["status"] == "ok" and float((cli.folder / "used").read_text()) <= 1.2:
        pytest.skip("by the entrant's own count, the machine had no second core to give")
    assert stored["late"] == "1.2"


@pytest.mark.parametrize(
    ("seconds", "cpu_seconds", "late"),
    [(1, 1, None), (2, 1.2, None), (1.9, 1.9, 1.2), (1, 8, 1.2), (2.2, 0.1, 2.1), (2.2, None, 2.1)],
)
@pytest.mark.parametrize("name", ["mine", "tabu"])
def test_stored_rows_are_judged_by_the_same_rule(name, seconds, cpu_seconds, late):
    stored = replace(
        row(Spec("RAND", 20, 2, 10, 0, 0), name), seconds=seconds, cpu_seconds=cpu_seconds
    )
    (scored,) = scored_rows(Results({"settings": {"time_limit": 1}}, [stored]))
    assert scored.late == late


def test_an_idle_entrant_does_nothing_and_holds_no_instance(cli, place):
    names = entered("leaves_a_writer", "sees_no_writing", "notes_its_release", "sees_the_release")
    cli.apart(*ONE, *names, *place[0])
    assert [row["status"] for row in cli.rows()] == ["ok"] * 4


def test_compiling_is_off_the_clock(cli, place):
    cli.apart(*ONE, *entered("compiles_first"), "--time-limit", 0.2, *place[0])
    (stored,) = cli.rows()
    assert float(stored["cpu_seconds"]) < 0.2


def test_a_paused_run_is_made_again(cli):
    command = "-m", "pmmwm_bench", *map(str, ONE), *entered("waits_for_a_pause")
    # A group of its own in our session, as a shell makes one, or Ctrl-Z would be ignored.
    process = subprocess.Popen(
        [sys.executable, *command, "--time-limit", "0.5"], cwd=cli.folder, process_group=0
    )
    cli.started.append(process)
    calls = cli.folder / "calls"
    wait_until(lambda: calls.exists() and calls.read_text())
    os.killpg(process.pid, signal.SIGTSTP)
    entrant = psutil.Process(int(calls.read_text()))
    wait_until(lambda: entrant.status() == psutil.STATUS_STOPPED, 5)
    time.sleep(1.7)
    (cli.folder / "paused").touch()
    os.killpg(process.pid, signal.SIGCONT)
    assert process.wait(60) == 0
    assert [row["status"] for row in cli.rows()] == ["ok"] and len(calls.read_text().split()) == 2


def test_a_paused_dask_worker_makes_its_run_again(cli, cluster):
    flags = *entered("waits_for_a_pause"), "--time-limit", 0.5, "--scheduler", cluster.address
    process = cli.start(*ONE, *flags)
    calls = cluster.folder / "calls"
    wait_until(lambda: calls.exists() and calls.read_text())
    worker = psutil.Process(int(calls.read_text())).parent()
    worker.suspend()
    time.sleep(1.7)
    worker.resume()
    wait_until(lambda: len(calls.read_text().split()) == 2, 30)
    (cluster.folder / "paused").touch()
    assert process.wait(60) == 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_suspended_process_outlives_the_command(cli, place, stop):
    flags, folder = place
    process = cli.start(*ONE, *entered("leaves_a_writer", "waits_for_a_pause"), *flags)
    calls = folder / "calls"
    wait_until(lambda: calls.exists() and calls.read_text())
    entrants = psutil.Process(int(calls.read_text())).parent().children(recursive=True)
    stopped = [one for one in entrants if one.status() == psutil.STATUS_STOPPED]
    os.killpg(process.pid, stop)
    process.communicate(timeout=30)
    assert len(stopped) >= 2
    wait_until(lambda: not alive(stopped), 10)


def test_a_programs_lines_are_stamped_when_they_are_printed(cli):
    command = f"command:sh {TESTS / 'fixtures/progress.sh'} {{instance}} {{solution}}"
    cli(*ONE, "--algorithm", command, "--time-limit", 3)
    (stored,) = cli.rows()
    first, second, third = (float(step.partition("=")[0]) for step in stored["trace"].split())
    assert first + 0.3 < second < third - 0.3 < float(stored["seconds"]) - 0.6


def test_too_much_memory_fails_that_run_alone(cli, place):
    names = *entered("takes_two_gigabytes", "diagonal"), "--memory-limit", "0.5GB"
    hog = f"{sys.executable} -c 'import time; held = b\"x\" * 300_000_000; time.sleep(9)'"
    program = "--algorithm", "two=" + script(cli.folder, f"{hog} & {hog}; {ANSWER}")
    cli.apart(*ONE, *names, *program, *place[0], status=1)
    rows = by_name(cli)
    assert rows["diagonal"]["status"] == "ok"
    for name in ("takes_two_gigabytes", "two"):
        assert "more than 0.5 GB" in rows[name]["error"] and "--memory-limit" in rows[name]["error"]
        assert not rows[name]["late"]


@pytest.mark.parametrize("file", ["memory/job/memory.limit_in_bytes", "job/step/memory.max"])
def test_the_usual_memory_limit_is_a_share_of_what_the_container_can_spare(cli, monkeypatch, file):
    (cli.folder / file).parent.mkdir(parents=True)
    (cli.folder / file).write_text("1700000000\n")
    (cli.folder / "cgroup").write_text("4:memory:/job/step\n0::/job/step\n")
    monkeypatch.setattr(memory, "_CONTROL_GROUPS", cli.folder)
    monkeypatch.setattr(memory, "_OWN_GROUPS", cli.folder / "cgroup")
    done = cli(
        "run", *TINY, "--replicates", 2, "--jobs", 2, *entered("takes_two_gigabytes"), status=1
    )
    assert "more than 0.4 GB" in done.stderr


@pytest.mark.parametrize("size", ["512", "0GB", "-1GB", "lots", "nanGB"])
def test_a_memory_limit_needs_a_size_and_a_unit(cli, size):
    assert "such as 0.5GB" in cli(*ONE, "--memory-limit", size, status=2).stderr


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(supervisor, "SECONDS_OF_SILENCE", 2)
    monkeypatch.setattr(supervisor, "MOST_SECONDS_OFF_THE_CLOCK", 4)


def test_a_warm_up_that_hangs_is_waited_for_once(cli, impatient):
    names = entered("hangs_in_warm_up", "diagonal")
    said = cli("run", *TINY, "--replicates", 3, *names, status=1).stderr
    assert said.count("Waiting for the warm_up of hangs_in_warm_up") == 1
    errors = sorted(row["error"] for row in cli.rows())
    assert errors == [""] * 3 + ["its warm_up had not finished after 4 s and was ended"] * 3


def test_an_import_that_hangs_is_ended(cli, impatient):
    (cli.folder / "mine.py").write_text("import time\ntime.sleep(3600)\n")
    said = cli(*ONE, "--algorithm", "mine=mine.py:solve", status=2).stderr
    assert "Waiting for the import of mine" in said and "had not finished after 4 s" in said


def test_a_wait_on_dask_is_told_to_the_command(cli, cluster):
    process = cli.start(*ONE, *entered("hangs_in_warm_up"), "--scheduler", cluster.address)
    said = (line for line in process.stderr if line.strip() and "working" not in line)
    assert next(said).startswith("Waiting for the warm_up")


def test_the_deadline_holds_where_psutil_raises_a_system_error(cli, monkeypatch):
    def gone(_):
        raise SystemError

    monkeypatch.setattr(psutil.Process, "environ", gone)
    monkeypatch.setattr(psutil.Process, "cpu_times", gone)
    cli(*ONE, "--algorithm", script(cli.folder, "sleep 100"), "--time-limit", 0.1, status=1)
    assert cli.rows()[0]["late"] == "1.11"


def test_an_older_process_is_no_child_of_a_member_that_has_its_parents_number(monkeypatch):
    tree = descendants.Descendants("NO_SUCH_MARK")
    stranger = subprocess.Popen(["sleep", "100"], start_new_session=True)
    time.sleep(0.05)
    member = subprocess.Popen(["sleep", "100"], start_new_session=True)
    tree.add_root(member.pid)
    usual = psutil.Process.ppid
    monkeypatch.setattr(
        psutil.Process, "ppid", lambda one: member.pid if one.pid == stranger.pid else usual(one)
    )
    found = [process.pid for process in tree.find()]
    for process in (stranger, member):
        process.kill()
        process.wait()
    assert found == [member.pid]


def test_a_file_that_another_program_holds_gets_a_message(cli, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    cli(*ONE)
    monkeypatch.setattr(os, "replace", refuse)
    assert "such as Excel, close it" in cli(*ONE, status=2).stderr


def test_pm_regret_cuts_its_exchanges_short_at_the_limit():
    instance = generate("PLANE", 120, 24, 5)
    one_pass = solve(instance, "pm-regret", effort=1e-9)
    no_time = solve(instance, "pm-regret", time_limit=1e-9)
    assert one_pass.iterations == no_time.iterations == 1
    assert no_time.objective > one_pass.objective
