"""Finding an algorithm, ours or someone else's, and getting it ready to be timed."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np

from ..errors import unknown
from ..problem.instance import Instance
from ..stop import off_the_clock
from .algorithm import Algorithm, Procedure, no_warm_up
from .catalogue import CHOICES, OURS
from .context import Context
from .external.command import PREFIX, Command
from .external.function import call_here, signature_of
from .external.importing import import_function
from .names import label_and_spec
from .options import SolveOptions
from .parameters import OF_THE_LOOP, Signature


def find(algorithm: str | Callable[..., Any] | Algorithm) -> Algorithm:
    """Find one of ours by name, or someone else's as a function, `module:function` or a command.

    A function that is found here runs in this process.
    """
    if isinstance(algorithm, Algorithm):
        return algorithm
    if callable(algorithm):
        return _function(getattr(algorithm, "__name__", "custom"), algorithm)
    if not isinstance(algorithm, str):
        raise unknown("algorithm", algorithm, CHOICES)
    name, spec = label_and_spec(algorithm)
    if spec.startswith(PREFIX):
        command = Command.parse(spec)
        return Algorithm(name, command.run, command.signature)
    if ":" in spec:
        return _function(name, import_function(spec)[1])
    if spec not in OURS:
        raise unknown("algorithm", spec, CHOICES)
    record = OURS[spec]
    module, _, function_name = record.home.partition(":")
    with off_the_clock():
        run = getattr(import_module(f".{module}", __package__), function_name)
    return Algorithm(
        name,
        run,
        Signature.declaring(record.parameters),
        # The others need none, because compiling is off the clock in any case.
        partial(_rehearse, run) if record.papers_name else no_warm_up,
        built_in=True,
        honours_fixed_rows=record.honours_fixed_rows,
    )


def _function(name: str, function: Callable[..., Any]) -> Algorithm:
    signature = signature_of(function)
    warm_up = getattr(function, "warm_up", None)
    return Algorithm(
        name,
        partial(call_here, function, signature),
        signature,
        (lambda _: _call_once(warm_up)) if warm_up else no_warm_up,
        honours_fixed_rows=True,
    )


@cache
def _call_once(function: Callable[[], object]) -> None:
    function()


def _rehearse(run: Procedure, params: Mapping[str, Any]) -> None:
    """Warm the paper's algorithms up. They are compared by time, so neither may run cold."""
    _rehearse_once(run, params["engine"], params["ties"])


@cache
def _rehearse_once(run: Procedure, engine: str, ties: str) -> None:
    params = Signature.declaring(OF_THE_LOOP).defaults(SolveOptions(engine, ties))
    run(Instance(np.arange(25).reshape(5, 5) % 7, m=2), Context(params=params))
