"""What the benchmark scripts share."""

import math
import os
import time
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import TypeVar

from pmmwm_bench.results.machine import this_machine

Value = TypeVar("Value")

_IS_TINY = bool(os.environ.get("TINY"))
"""With TINY=1 a benchmark only shows that it still runs, and its figures mean nothing."""


def sized(full: Value, tiny: Value) -> Value:
    return tiny if _IS_TINY else full


def some(items: Iterable[Value]) -> list[Value]:
    """Return all the items, or with TINY=1 the first alone."""
    return list(islice(items, sized(None, 1)))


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


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    if columns:
        line(*columns)
        line(*["---"] * len(columns))


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def describe_machine() -> None:
    machine = this_machine()[1]
    packages = ", ".join(f"{name} {version}" for name, version in machine["packages"].items())
    print(f"{machine['processor']}, {machine['cores']} cores, {machine['system']}; {packages}")
