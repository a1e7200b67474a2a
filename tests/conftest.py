import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from matplotlib.backends.backend_agg import FigureCanvasAgg

pytest.register_assert_rewrite("support")

if os.environ.get("NUMBA_DISABLE_JIT") == "1":
    from support.uncompiled import stand_in

    stand_in()

from support.running import Cli, wait_until  # noqa: E402

from pmmwm_bench.report.output import plots  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _unrendered(request, monkeypatch):
    """A report's figures are built, but take a second each to render, and most tests read text."""
    if request.node.get_closest_marker("renders") is None:
        monkeypatch.setattr(plots, "render", lambda figure, kind: b"")


@pytest.fixture
def drawn(monkeypatch):
    """The figures of a report's files by name, each with its caption, laid out but not saved."""
    found = {}
    rendered = plots.rendered

    def keeping(plot, width, kinds):
        def keep(figure, kind):
            if kind == "pdf":
                FigureCanvasAgg(figure).draw()
                found[plot.name] = plot.caption, figure
            return b""

        monkeypatch.setattr(plots, "render", keep)
        return rendered(plot, width, kinds)

    monkeypatch.setattr(plots, "rendered", keeping)
    return found


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes as a file, and returns its path."""

    def save(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))  # entrants' machine code
    command = Cli(tmp_path)
    yield command
    for process in command.started:
        process.kill()
        process.communicate()


@pytest.fixture
def cluster(cli):
    """A Dask scheduler and two workers on loopback, in a folder that is not the command's."""
    from distributed import Client

    folder, processes = cli.folder / "cluster", []
    folder.mkdir()
    env = cli.env | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"}

    def start(*arguments):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        call = [sys.executable, "-m", "dask", *arguments, *local]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(
            subprocess.Popen(call, cwd=folder, env=env, start_new_session=True, **quiet)
        )

    try:
        file = folder / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1")
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, folder=folder, processes=processes)
    finally:
        for process in processes:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture(params=["here", "on Dask"])
def place(request, cli):
    """The flags that send the work there, and the folder in which it is done."""
    if request.param == "here":
        return (), cli.folder
    cluster = request.getfixturevalue("cluster")
    return ("--scheduler", cluster.address), cluster.folder
