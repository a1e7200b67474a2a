"""Running the command in a test."""

import csv
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import Future
from contextlib import chdir, contextmanager
from itertools import count
from pathlib import Path
from unittest.mock import patch

import psutil
from click.testing import CliRunner

from pmmwm_bench.cli import main
from pmmwm_bench.experiment import entrants, workers

TESTS = Path(__file__).parents[1]
ROOT = TESTS.parent
TINY = ("--set", "RAND", "--n", "20", "--m", "2", "--capacity", "10")
"""One instance per replicate."""


class InlinePool:
    """A worker in this process. Jobs and answers are pickled, as for a real one."""

    def __init__(self, *_, **__):
        pass

    def submit(self, *call):
        function, *arguments = pickle.loads(pickle.dumps(call))
        job = Future()
        try:
            job.set_result(pickle.loads(pickle.dumps(function(*arguments))))
        except Exception as error:
            job.set_exception(error)
        return job

    def shutdown(self, **_):
        for command_id, _ in list(entrants._entrants):
            entrants.dismiss(command_id)


class Cli:
    """The command, in a folder of its own.

    A call runs it in this process, since starting it and a worker takes seconds. `apart` and
    `start` run it as real processes, for the tests that are about those.
    """

    def __init__(self, folder):
        self.folder = folder
        self.results = folder / "results" / "local"
        self.env = os.environ | {"PYTHONPATH": os.pathsep.join([str(TESTS), str(ROOT)])}
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)  # every start would compile our source
        self.env["LOKY_MAX_CPU_COUNT"] = "1"  # one worker, unless a test asks for more
        self.started = []

    def start(self, *arguments, **options):
        process = subprocess.Popen(
            [sys.executable, "-m", "pmmwm_bench", *map(str, arguments)],
            cwd=self.folder,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            **options,
        )
        self.started.append(process)
        return process

    def __call__(self, *arguments, status=0):
        with chdir(self.folder), patch.object(workers, "_loky", lambda: InlinePool):
            done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        ended = subprocess.CompletedProcess(arguments, done.exit_code, done.stdout, done.stderr)
        return expecting(status, ended)

    def apart(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=240)
        ended = subprocess.CompletedProcess(arguments, process.returncode, out, err)
        return expecting(status, ended)

    def rows(self, folder=None):
        path = (folder or self.results) / "runs.csv"
        return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def expecting(status, ended):
    assert "Traceback" not in ended.stderr, ended.stderr
    assert status in (None, ended.returncode), ended.stdout + ended.stderr
    return ended


@contextmanager
def interrupting_at(cli, step):
    """Press Ctrl-C at that replacement or deletion of a file in the command's folder, from 0."""
    steps = count()

    def interrupting(change):
        def call(path, *others, **options):
            is_ours = cli.folder in Path(path).resolve().parents and Path(path).exists()
            if is_ours and next(steps) == step:
                raise KeyboardInterrupt
            return change(path, *others, **options)

        return call

    with patch.multiple(os, replace=interrupting(os.replace), unlink=interrupting(os.unlink)):
        yield


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def alive(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, processes))


def is_running(pid_file):
    try:
        return bool(alive([psutil.Process(int(pid_file.read_text()))]))
    except psutil.NoSuchProcess:
        return False


def script(folder, body):
    path = folder / "my solver"
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return f"command:'{path}' {{instance}} {{solution}} {{time_limit}}"
