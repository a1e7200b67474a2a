import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
ROOT = TESTS.parent
TINY = ("--set", "RAND", "--n", "20", "--m", "2", "--capacity", "10")
"""One instance a replicate."""


class Cli:
    """The real command, in a process and a folder of its own."""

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

    def __call__(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        out, err = process.communicate(timeout=240)
        assert "Traceback" not in err, err
        assert process.returncode == status, out + err
        return subprocess.CompletedProcess(arguments, status, out, err)

    def rows(self, folder=None):
        path = (folder or self.results) / "runs.csv"
        return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


@pytest.fixture
def cli(tmp_path):
    command = Cli(tmp_path)
    yield command
    for process in command.started:
        process.kill()
        process.communicate()
