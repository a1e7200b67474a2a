"""The table of algorithms, and getting one ready to be timed."""

import inspect
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..errors import unknown
from ..problem.instance import Instance
from ..stop import off_the_clock
from .context import Context
from .external import command
from .external.plugin import adapt, import_function, source_digest
from .outcome import ExternalAnswer, Outcome
from .settings import ALGORITHMS, PAPERS_ALGORITHMS, WITH_FIXED_ROWS, Settings, label_and_spec

Run = Callable[[Instance, Context], Outcome | ExternalAnswer]

_BUILT_IN = {
    "mp-ls": "paper.match_partition:mp_ls",
    "mp-km-m": "paper.match_partition:mp_km_m",
    "mp": "paper.match_partition:mp",
    "mp-balance": "balance.mp_balance:mp_balance",
    "exact": "balance.mp_balance:exact",
    "ip": "baselines.integer_program:integer_program",
    "pm-reweight": "baselines.pm_reweight:pm_reweight",
    "pm-regret": "baselines.pm_regret:pm_regret",
    "tabu": "baselines.tabu:tabu",
    "genetic": "baselines.genetic:genetic",
}
"""By name, so that a run imports only the algorithm that it uses."""
_CHOICES = (*ALGORITHMS, "module:function", "file.py:function", "command:…")


class Algorithm(NamedTuple):
    name: str
    run: Run
    warm_up: Callable[[], None]
    """Called before the clock starts."""
    built_in: bool = False
    is_function: bool = False
    """Whether it is someone else's Python, which sees the instance itself."""
    takes_a_seed: bool = False
    digest: Callable[[], str] = str
    """Of the source file or the program of someone else's algorithm."""
    honours_fixed_rows: bool = False


def find(algorithm: str | Callable[..., Any], settings: Settings) -> Algorithm:
    """Find one of ours by name, or someone else's as a function, `module:function` or a command."""
    if callable(algorithm):
        return _function(getattr(algorithm, "__name__", "custom"), algorithm)
    if not isinstance(algorithm, str):
        raise unknown("algorithm", algorithm, _CHOICES)
    name, spec = label_and_spec(algorithm)
    if spec.startswith(command.PREFIX):
        words = command.arguments_of(spec)
        return Algorithm(
            name,
            partial(command.run_command, words),
            _nothing,
            takes_a_seed=any("{seed}" in word for word in words),
            digest=partial(command.digest_of, words),
        )
    if ":" in spec:
        return _function(name, import_function(spec), spec)
    if spec not in ALGORITHMS:
        raise unknown("algorithm", spec, _CHOICES)
    module, _, function_name = _BUILT_IN[spec].partition(":")
    with off_the_clock():
        run = getattr(import_module(f".{module}", __package__), function_name)
    warm_up = partial(_rehearse, run, settings.engine, settings.ties)
    return Algorithm(
        name,
        run,
        warm_up if spec in PAPERS_ALGORITHMS else _nothing,
        built_in=True,
        honours_fixed_rows=spec in WITH_FIXED_ROWS,
    )


def _function(name: str, function: Callable[..., Any], spec: str = "") -> Algorithm:
    return Algorithm(
        name,
        adapt(function),
        partial(_call_once, getattr(function, "warm_up", _nothing)),
        is_function=True,
        takes_a_seed="seed" in inspect.signature(function).parameters,
        digest=partial(source_digest, spec, function),
        honours_fixed_rows=True,  # it is told of them, and the verifier holds it to them
    )


def _nothing() -> None:
    """Prepare nothing, because compiling is off the clock in any case."""


@cache
def _call_once(function: Callable[[], object]) -> None:
    function()


@cache
def _rehearse(run: Run, engine: str, ties: str) -> None:
    """Warm the paper's algorithms up. They are compared by time, so neither may run cold."""
    run(Instance(np.arange(25).reshape(5, 5) % 7, m=2), Context(Settings(engine, ties)))
