import os

import pytest
from hypothesis import HealthCheck, settings
from matplotlib.backends.backend_agg import FigureCanvasAgg

pytest.register_assert_rewrite("support")

if os.environ.get("NUMBA_DISABLE_JIT") == "1":
    from support.uncompiled import stand_in

    stand_in()

from support.invented_rows import DRAWING  # noqa: E402
from support.running import Cli  # noqa: E402

from pmmwm_bench.pages.style import Picture  # noqa: E402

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

    def blank(name, caption, figure):
        return Picture(name, caption, png=b"", pdf=b"")

    if request.node.get_closest_marker("renders") is None:
        for module in DRAWING:
            monkeypatch.setattr(module, "picture", blank)


@pytest.fixture
def drawn(monkeypatch):
    """The figures of a report by name, each with its caption, laid out but not saved."""
    found = {}

    def keep(name, caption, figure):
        FigureCanvasAgg(figure).draw()
        found[name] = caption, figure
        return Picture(name, caption, b"", b"")

    for module in DRAWING:
        monkeypatch.setattr(module, "picture", keep)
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
def cli(tmp_path):
    command = Cli(tmp_path)
    yield command
    for process in command.started:
        process.kill()
        process.communicate()
