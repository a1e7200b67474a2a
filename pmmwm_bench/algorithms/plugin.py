"""Other people's algorithms: a function from an instance to a matching and a partition."""

import copy
import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import InputError, InvalidSolutionError
from ..problem.instance import Instance
from .context import Context
from .outcome import Answer


def import_function(name: str) -> Callable[..., Any]:
    """The function that `module:function` names. The module may be in the working folder."""
    module_name, _, function_name = name.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"algorithm {name!r}: cannot import {module_name!r} ({type(error).__name__}: {error})"
        ) from error
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"algorithm {name!r}: {module_name} has no function {function_name!r}")
    return function


def adapt(function: Callable[..., Any]) -> Callable[[Instance, Context], Answer]:
    """Only the matching and the partition are taken from it; all else is worked out here."""
    takes_limit = "time_limit" in inspect.signature(function).parameters

    def run(instance: Instance, context: Context) -> Answer:
        options = {"time_limit": context.settings.time_limit} if takes_limit else {}
        # A copy, so that the solution is verified against the m and capacity that were asked for.
        answer = function(copy.copy(instance), **options)
        if hasattr(answer, "matching") and hasattr(answer, "partition"):
            return Answer(answer.matching, answer.partition)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InvalidSolutionError(
                f"an algorithm must return (matching, partition), not {type(answer).__name__}"
            )
        return Answer(*answer)

    return run
