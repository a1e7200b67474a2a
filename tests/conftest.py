import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

from support.running import Cli  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def cli(tmp_path, request):
    command = Cli(tmp_path, request.node.get_closest_marker("processes") is not None)
    yield command
    for process in command.started:
        process.kill()
        process.communicate()
