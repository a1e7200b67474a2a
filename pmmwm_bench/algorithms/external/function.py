"""Other people's algorithms: a function from an instance to a matching and a partition."""

import copy
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...errors import InvalidSolutionError
from ...problem.instance import Instance
from ...stop import BREAKS, clock
from ..context import Context
from ..parameters import Signature
from ..processor_time import own_cpu_seconds
from .answer import ExternalAnswer
from .trace import Trace

_BY_KEYWORD = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
_GIVEN_BY_US = "time_limit", "seed", "progress"


def signature_of(function: Callable[..., Any]) -> Signature:
    """Return the keywords that a call can give, after the instance.

    A decorator's wrapper decides that. What it wraps counts only if the wrapper hands any keyword
    on, and even then nothing there is required, because the wrapper may supply it.
    """
    layers = _layers_of(function)
    keywords: dict[str, inspect.Parameter] = {}
    for layer in reversed(layers):
        keywords |= {one.name: one for one in layer[1:] if one.kind in _BY_KEYWORD}
    given = [name for name in keywords if name in _GIVEN_BY_US]
    outermost = layers[0][1:] if layers else []
    required = [one.name for one in outermost if one.default is one.empty]
    keys = [name for name in keywords if name not in given]
    return Signature(
        keys=keys,
        required=[name for name in required if name in keys],
        takes_any_key=bool(layers) and _takes_any_key(layers[-1]),
        given=given,
    )


def _layers_of(function: Callable[..., Any]) -> list[list[inspect.Parameter]]:
    """Return the parameters of the function, and of each inner one that its keywords reach."""
    layers = []
    layer: Any = function
    while layer is not None:
        try:
            parameters = list(inspect.signature(layer, follow_wrapped=False).parameters.values())
        except (TypeError, ValueError):  # compiled code need not have a signature
            pass
        else:
            layers.append(parameters)
            if not _takes_any_key(parameters):
                break
        layer = getattr(layer, "__wrapped__", None)
    return layers


def _takes_any_key(parameters: list[inspect.Parameter]) -> bool:
    return any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)


def keywords_for(signature: Signature, context: Context) -> dict[str, Any]:
    """Return the keywords of a call. `call` puts the hook in the place of `progress`."""
    offered = {"time_limit": context.options.time_limit, "seed": context.seed, "progress": ...}
    return {name: offered[name] for name in signature.given} | dict(context.params)


def call(
    function: Callable[..., Any],
    instance: Instance,
    keywords: Mapping[str, Any],
    now: Callable[[], float],
) -> ExternalAnswer:
    """Call the function under the clock `now`. Only its solution and its progress are taken."""
    cpu_started = own_cpu_seconds()
    trace = Trace(now())
    if keywords.get("progress") is ...:
        keywords = {**keywords, "progress": lambda objective: trace.note(objective, now())}
    answer = function(instance, **keywords)
    seconds = now() - trace.started
    cpu_seconds = own_cpu_seconds() - cpu_started
    if hasattr(answer, "matching") and hasattr(answer, "partition"):
        answer = answer.matching, answer.partition
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise InvalidSolutionError(
            f"an algorithm must return (matching, partition), not {type(answer).__name__}"
        )
    return ExternalAnswer(_integers(answer[0]), _integers(answer[1]), trace, seconds, cpu_seconds)


def _integers(values: object) -> np.ndarray | None:
    """Return a plain array, so that none of the entrant's classes need be known to read it."""
    try:
        array = np.asarray(values)
    except ValueError:
        return None
    return array if array.dtype.kind in "iu" else None


def call_here(
    function: Callable[..., Any], signature: Signature, instance: Instance, context: Context
) -> ExternalAnswer:
    """Run the function in this process, as `solve` does for its own caller.

    That process is not ours to end, so the function is only told its time limit.
    """
    _ = instance.costs  # built now, outside the clock
    compiling = BREAKS.cpu_seconds
    # A copy, so that the solution is verified against the m and capacity that were asked.
    answer = call(function, copy.copy(instance), keywords_for(signature, context), clock)
    return answer._replace(cpu_seconds=answer.cpu_seconds - (BREAKS.cpu_seconds - compiling))
