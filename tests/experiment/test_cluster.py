"""A real Dask scheduler and two worker processes, on loopback."""

import os
import signal
import socket

import pytest
from support.running import ROOT, TINY, wait_until

SELECTION = ("--set", "BPS", "--set", "RAND", "--n", 30, "--m", 3, "--replicates", 4)


def objectives(rows):
    return sorted((row["instance"], row["algorithm"], row["objective"]) for row in rows)


def test_objectives_equal_the_local_ones_although_a_worker_is_killed(cli, cluster):
    command = "run", *SELECTION, "--algorithm", "mp-ls", "--algorithm", "mp-km-m"
    command += "--algorithm", "support.troublemakers:hangs"
    cli(*command, "--results", "here")
    (cluster.folder / "trouble").touch()
    process = cli.start(*command, "--scheduler", cluster.address)
    hanging = cluster.folder / "hanging"
    wait_until(lambda: hanging.exists() and hanging.read_text())
    os.killpg(os.getpgid(int(hanging.read_text())), signal.SIGKILL)
    (cluster.folder / "trouble").unlink()
    _, err = process.communicate(timeout=240)
    assert process.returncode == 0, err
    assert len(cli.rows()) == 108
    assert objectives(cli.rows()) == objectives(cli.rows(cli.folder / "here"))

    done = cli.apart("run", ROOT / "examples/yard.csv", "--m", 3, "--scheduler", cluster.address)
    assert "Objective    25.5" in done.stdout


def test_an_instance_that_kills_every_worker_fails_alone(cli, cluster):
    (cluster.folder / "trouble").touch()
    command = (
        "run",
        *TINY,
        "--replicates",
        12,
        "--algorithm",
        "support.troublemakers:kills_its_worker",
    )
    cli.apart(*command, "--scheduler", cluster.address, status=1)
    statuses = {row["replicate"]: row["status"] for row in cli.rows()}
    assert statuses == {str(replicate): "ok" for replicate in range(12)} | {"1": "failed"}


@pytest.mark.parametrize("victim", ["command", "scheduler"])
def test_a_cluster_run_that_is_cut_off_ends_with_a_message(cli, cluster, victim):
    (cluster.folder / "trouble").touch()
    command = "run", *TINY, "--replicates", 5, "--algorithm", "support.troublemakers:hangs"
    process = cli.start(*command, "--scheduler", cluster.address)
    wait_until((cluster.folder / "hanging").exists)
    if victim == "command":
        process.send_signal(signal.SIGINT)
    else:
        cluster.processes[0].kill()
    _, err = process.communicate(timeout=60)
    assert process.returncode == (130 if victim == "command" else 1)
    assert "same command" in err and "Traceback" not in err, err


def test_an_unreachable_scheduler(cli):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        done = cli.apart("run", *TINY, "--scheduler", address, status=2)
    assert "cannot reach" in done.stderr
    assert not cli.results.exists()
