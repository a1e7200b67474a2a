"""The flags of a `run` command, sorted by what they choose, for the manifest to record."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..results.provenance import Invocation
from .command import typed_arguments

_OF_INSTANCES = ("config", "sets", "n", "m", "capacity", "replicates", "seed")
_OF_TERMS = ("time_limit", "effort", "gap", "engine", "ties")
_OF_ALGORITHMS = ("algorithms", "params", "solver_seeds")
_FLAGS = {"sets": "--set", "algorithms": "--algorithm", "params": "--param"}


def invocation_of(values: Mapping[str, Any], *, with_files: bool) -> Invocation:
    """`values` holds what click made of each flag."""
    selection = None if with_files else list(_words(values, (*_OF_INSTANCES, *_OF_TERMS)))
    return Invocation(typed_arguments(), selection, list(_words(values, _OF_ALGORITHMS)))


def _words(values: Mapping[str, Any], keys: tuple[str, ...]) -> Iterator[str]:
    for key in keys:
        for text in _texts(values[key]):
            yield _FLAGS.get(key, f"--{key.replace('_', '-')}")
            yield text


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [f"{key}={','.join(texts)}" for key, texts in value.items()]
    if isinstance(value, tuple):
        return [text for item in value for text in _texts(item)]
    if isinstance(value, range):
        return [f"{value.start}..{value.stop - 1}"]
    return [] if value is None else [str(value)]
