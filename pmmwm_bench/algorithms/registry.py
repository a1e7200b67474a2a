"""The table of algorithms, and getting one ready to be timed."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from ..errors import unknown
from ..matching.cells import NARROW_LIMIT
from ..problem.instance import Instance
from ..stop import Stop
from .exact import exact, load_cp_sat
from .match_partition import PENALTY_FACTOR, match_partition
from .mp_balance import mp_balance
from .outcome import Answer, Outcome
from .plugin import adapt, import_function
from .settings import ALGORITHMS, Settings

Run = Callable[[Instance, Settings, Stop], Outcome | Answer]

_BUILT_IN: dict[str, Run] = {
    "mp-ls": partial(match_partition, incremental=False, search=True),
    "mp-km-m": partial(match_partition, incremental=True, search=True),
    "mp": partial(match_partition, incremental=False, search=False),
    "mp-balance": mp_balance,
    "exact": exact,
}


class Algorithm(NamedTuple):
    name: str
    run: Run
    warm_up: Callable[[Instance], None]
    """Compiles whatever `run` needs for an instance, so that the clock does not see it."""
    built_in: bool


def find(algorithm: str | Callable[..., Any], settings: Settings) -> Algorithm:
    """One of ours by name, or someone else's as `module:function` or as the function itself."""
    if callable(algorithm):
        function, name = algorithm, getattr(algorithm, "__name__", "custom")
    elif isinstance(algorithm, str) and ":" in algorithm:
        function, name = import_function(algorithm), algorithm
    elif algorithm in ALGORITHMS:
        if algorithm == "exact":
            load_cp_sat()
        warm_up = partial(_warm_up, algorithm, settings)
        return Algorithm(algorithm, _BUILT_IN[algorithm], warm_up, True)
    else:
        raise unknown("algorithm", algorithm, (*ALGORITHMS, "module:function"))
    return Algorithm(
        name, adapt(function), lambda _: _call_once(getattr(function, "warm_up", None)), False
    )


@cache
def _call_once(function: Callable[[], object] | None) -> None:
    if function is not None:
        function()


def _warm_up(name: str, settings: Settings, instance: Instance) -> None:
    # These three stand for the ranges of weights that differ in the cell widths that they need.
    tops = NARROW_LIMIT // PENALTY_FACTOR, NARROW_LIMIT, 2**40
    heavy = next((top for top in tops if instance.max_weight <= top), tops[-1])
    _compile("mp-balance" if name == "exact" else name, settings.engine, settings.ties, heavy)


@cache
def _compile(name: str, engine: str, ties: str, heavy: int) -> None:
    """Solve a tiny instance whose bound (20) is below its optimum (21), so every stage runs."""
    tiny = Instance(np.where(np.eye(5), np.diag([1, 7, 8, 10, 14]), heavy), m=2)
    _BUILT_IN[name](tiny, Settings(engine, ties), Stop())
