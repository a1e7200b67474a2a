"""Finding an algorithm, ours or someone else's, and getting it ready to be timed."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..errors import unknown
from ..problem.instance import Instance
from ..stop import off_the_clock
from .catalogue import ALGORITHMS, OURS
from .context import Context
from .external import command
from .external.plugin import adapt, import_function, signature_of, source_digest
from .names import label_and_spec
from .outcome import ExternalAnswer, Outcome
from .parameters import OF_THE_LOOP, Signature
from .settings import Settings

Run = Callable[[Instance, Context], Outcome | ExternalAnswer]

_CHOICES = (*ALGORITHMS, "module:function", "file.py:function", "command:…")


class Algorithm(NamedTuple):
    name: str
    run: Run
    warm_up: Callable[[Mapping[str, Any]], None]
    """Called with the parameters before the clock starts."""
    signature: Signature
    built_in: bool = False
    is_function: bool = False
    """Whether it is someone else's Python, which sees the instance itself."""
    takes_a_seed: bool = False
    digest: Callable[[], str] = str
    """Returns a digest of the source file or the program of someone else's algorithm."""
    honours_fixed_rows: bool = False


def find(algorithm: str | Callable[..., Any]) -> Algorithm:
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
            command.signature_of(words),
            takes_a_seed=any("{seed}" in word for word in words),
            digest=partial(command.digest_of, words),
        )
    if ":" in spec:
        return _function(name, import_function(spec), spec)
    if spec not in ALGORITHMS:
        raise unknown("algorithm", spec, _CHOICES)
    record = OURS[spec]
    module, _, function_name = record.home.partition(":")
    with off_the_clock():
        run = getattr(import_module(f".{module}", __package__), function_name)
    return Algorithm(
        name,
        run,
        partial(_rehearse, run) if record.papers_name else _nothing,
        Signature.declaring(record.parameters),
        built_in=True,
        honours_fixed_rows=record.honours_fixed_rows,
    )


def _function(name: str, function: Callable[..., Any], spec: str = "") -> Algorithm:
    warm_up = getattr(function, "warm_up", None)
    return Algorithm(
        name,
        adapt(function),
        (lambda _: _call_once(warm_up)) if warm_up else _nothing,
        signature_of(function),
        is_function=True,
        takes_a_seed="seed" in inspect.signature(function).parameters,
        digest=partial(source_digest, spec, function),
        honours_fixed_rows=True,  # it is told of them, and the verifier holds it to them
    )


def _nothing(_params: Mapping[str, Any]) -> None:
    """Prepare nothing, because compiling is off the clock in any case."""


@cache
def _call_once(function: Callable[[], object]) -> None:
    function()


def _rehearse(run: Run, params: Mapping[str, Any]) -> None:
    """Warm the paper's algorithms up. They are compared by time, so neither may run cold."""
    _rehearse_once(run, params["engine"], params["ties"])


@cache
def _rehearse_once(run: Run, engine: str, ties: str) -> None:
    params = Signature.declaring(OF_THE_LOOP).defaults(Settings(engine, ties))
    run(Instance(np.arange(25).reshape(5, 5) % 7, m=2), Context(params=params))
