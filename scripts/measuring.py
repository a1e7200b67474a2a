"""What the benchmark scripts share."""

import io
import math
import os
import shlex
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from pmmwm_bench.formats.atomic import write
from pmmwm_bench.problem.result import Result
from pmmwm_bench.results.machine import this_machine

Value = TypeVar("Value")

_IS_TINY = bool(os.environ.get("TINY"))
"""With TINY=1 a benchmark only shows that it still runs, and its figures mean nothing."""
CHECKOUT = Path(__file__).parents[1]
LAST_RELEASE = "b672a68"
_FOLDER = CHECKOUT / "results" / "benchmarks"
_said: list[str] = []


def sized(full: Value, tiny: Value) -> Value:
    return tiny if _IS_TINY else full


def some(items: Iterable[Value]) -> list[Value]:
    """Return all the items, or with TINY=1 the first alone."""
    return list(islice(items, sized(None, 1)))


@contextmanager
def package_at(commit: str) -> Iterator[Path]:
    """Yield a folder from which Python imports that commit's package. With TINY=1 it is ours."""
    if _IS_TINY:
        yield CHECKOUT
        return
    call = ["git", "archive", commit, "pmmwm_bench", "configs", "results"]
    archive = io.BytesIO(subprocess.check_output(call, cwd=CHECKOUT))
    with TemporaryDirectory() as folder:
        with tarfile.open(fileobj=archive) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def seconds(call: Callable[[], object], repeats: int = 5, enough: float = 2.0) -> float:
    """The best of several calls; of fewer, once they have taken `enough` seconds together."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < enough:
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def against_the_fastest(times: Mapping[str, float], peers: Iterable[str]) -> float:
    """Our time ÷ the fastest peer's. NaN, and not 0, if no peer finished."""
    fastest = min(times[name] for name in peers)
    return times["ours"] / fastest if fastest < math.inf else math.nan


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


class Proofs(NamedTuple):
    """What a run has proven."""

    is_optimal: bool
    is_certified: bool
    gap: float
    """The distance from the objective to the bound, in percent of the objective."""


def proofs_of(result: Result) -> Proofs:
    gap = 100 * (1 - result.lower_bound / result.objective)
    return Proofs(result.optimal, result.proof == "certificate", gap)


def say(text: str) -> None:
    """Print a line of the benchmark's findings, and keep it for its file."""
    print(text, flush=True)
    _said.append(text)


def heading(title: str, *columns: str) -> None:
    say(f"\n## {title}\n")
    if columns:
        line(*columns)
        line(*["---"] * len(columns))


def line(*cells: object) -> None:
    say(f"| {' | '.join(map(str, cells))} |")


@contextmanager
def recorded() -> Iterator[None]:
    """Describe the machine, and write all that this block says to `results/benchmarks/`."""
    script = Path(sys.argv[0])
    machine = this_machine()[1]
    packages = ", ".join(f"{name} {version}" for name, version in machine["packages"].items())
    say(f"# `{shlex.join(['python', f'scripts/{script.name}', *sys.argv[1:]])}`\n")
    say(f"{machine['processor']}, {machine['cores']} cores, {machine['system']}; {packages}")
    yield
    if not _IS_TINY:
        write(_FOLDER / f"{script.stem.removeprefix('bench_')}.md", "\n".join(_said) + "\n")
