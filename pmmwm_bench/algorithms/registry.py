"""The table of algorithms, and getting one ready to be timed."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..errors import unknown
from ..problem.instance import Instance
from ..stop import off_the_clock
from . import command
from .context import Context
from .outcome import Answer, Outcome
from .plugin import adapt, import_function
from .settings import ALGORITHMS, PAPERS_ALGORITHMS, WITH_FIXED_ROWS, Settings, usual_spelling

Run = Callable[[Instance, Context], Outcome | Answer]

_BUILT_IN = {
    "mp-ls": "match_partition:mp_ls",
    "mp-km-m": "match_partition:mp_km_m",
    "mp": "match_partition:mp",
    "mp-balance": "mp_balance:mp_balance",
    "exact": "mp_balance:exact",
    "ip": "integer_program:integer_program",
    "pm-reweight": "pm_reweight:pm_reweight",
    "pm-regret": "pm_regret:pm_regret",
    "tabu": "tabu:tabu",
    "genetic": "genetic:genetic",
}
"""By name, so that a run imports only the algorithm that it uses."""


class Algorithm(NamedTuple):
    name: str
    run: Run
    warm_up: Callable[[], None]
    """Called before the clock starts."""
    built_in: bool = False
    is_function: bool = False
    """Whether it is someone else's Python, which sees the instance itself."""

    @property
    def honours_fixed_rows(self) -> bool:
        """A function is told of them, and the verifier holds it to them."""
        return self.is_function or self.name in WITH_FIXED_ROWS


def find(algorithm: str | Callable[..., Any], settings: Settings) -> Algorithm:
    """One of ours by name, or someone else's as a function, `module:function` or a command."""
    if isinstance(algorithm, str):
        algorithm = usual_spelling(algorithm)
    if callable(algorithm):
        function, name = algorithm, getattr(algorithm, "__name__", "custom")
    elif isinstance(algorithm, str) and algorithm.startswith(command.PREFIX):
        words = command.arguments_of(algorithm)
        return Algorithm(algorithm, partial(command.run_command, words), _nothing)
    elif isinstance(algorithm, str) and ":" in algorithm:
        function, name = import_function(algorithm), algorithm
    elif algorithm in ALGORITHMS:
        module, _, function_name = _BUILT_IN[algorithm].partition(":")
        with off_the_clock():
            run = getattr(import_module(f".{module}", __package__), function_name)
        warm_up = partial(_rehearse, run, settings.engine, settings.ties)
        return Algorithm(
            algorithm, run, warm_up if algorithm in PAPERS_ALGORITHMS else _nothing, built_in=True
        )
    else:
        raise unknown("algorithm", algorithm, (*ALGORITHMS, "module:function", "command:…"))
    warm_up = partial(_call_once, getattr(function, "warm_up", _nothing))
    return Algorithm(name, adapt(function), warm_up, is_function=True)


def _nothing() -> None:
    """Compiling is off the clock in any case."""


@cache
def _call_once(function: Callable[[], object]) -> None:
    function()


@cache
def _rehearse(run: Run, engine: str, ties: str) -> None:
    """The paper's algorithms are compared by time, so neither may be the one that runs cold."""
    run(Instance(np.arange(25).reshape(5, 5) % 7, m=2), Context(Settings(engine, ties)))
