"""Other people's algorithms: a function from an instance to a matching and a partition."""

import copy
import hashlib
import inspect
import sys
import sysconfig
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import InputError, InvalidSolutionError
from ...problem.instance import Instance
from ..context import Context
from ..outcome import ExternalAnswer
from ..parameters import Signature
from .overrun import within_its_limit
from .trace import Trace

_GIVEN_BY_US = ("time_limit", "seed", "progress")
"""A function gets each of these keywords if it names it."""


def _module(name: str) -> ModuleType:
    """Import a file as a module of its folder, so that it finds the modules beside it."""
    folder = Path(name).resolve().parent if name.endswith(".py") else Path.cwd()
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    if not name.endswith(".py"):
        return import_module(name)
    path = Path(name).resolve()
    # Named after its contents, since two files may have one name, and a file may be edited.
    source = path.read_bytes()
    key = f"{path.stem}_{hashlib.sha256(bytes(path) + source).hexdigest()[:12]}"
    if key not in sys.modules:
        module = sys.modules[key] = ModuleType(key)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[key]
            raise
    return sys.modules[key]


def source_digest(spec: str, function: Callable[..., Any]) -> str:
    """Return a digest of the function's name and of the files that name and define it."""
    module_name, _, function_name = spec.rpartition(":")
    modules = _module(module_name), inspect.getmodule(inspect.unwrap(function))
    files = dict.fromkeys(getattr(module, "__file__", None) for module in modules)
    sources = [Path(file).read_bytes() for file in files if file and Path(file).is_file()]
    return hashlib.sha256(b"\0".join([function_name.encode(), *sources])).hexdigest()


def place_of(error: BaseException) -> str:
    """Say where in someone's own code the error was raised, such as " at mine.py, line 12"."""
    libraries = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib")]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).is_file()
        and Path(__file__).parents[2] not in Path(frame.filename).parents
    ]
    in_their_code = [
        frame for frame in frames if not any(map(Path(frame.filename).is_relative_to, libraries))
    ]
    if not in_their_code:
        return ""
    last = in_their_code[-1]
    return f" at {Path(last.filename).name}, line {last.lineno}"


def import_function(name: str) -> Callable[..., Any]:
    """Return the function that `module:function` or `file.py:function` names."""
    module_name, _, function_name = name.rpartition(":")
    try:
        module = _module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"algorithm {name!r}: cannot import {module_name!r} "
            f"({type(error).__name__}{place_of(error)}: {error})"
        ) from error
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"algorithm {name!r}: {module_name} has no function {function_name!r}")
    return function


def signature_of(function: Callable[..., Any]) -> Signature:
    """Return the function's keywords, without the instance and those that we give it."""
    others = list(inspect.signature(function).parameters.values())[1:]
    kind = inspect.Parameter
    keywords = [
        parameter
        for parameter in others
        if parameter.kind in (kind.POSITIONAL_OR_KEYWORD, kind.KEYWORD_ONLY)
        and parameter.name not in _GIVEN_BY_US
    ]
    return Signature(
        keys=[parameter.name for parameter in keywords],
        required=[parameter.name for parameter in keywords if parameter.default is kind.empty],
        takes_any_key=any(parameter.kind is kind.VAR_KEYWORD for parameter in others),
    )


def adapt(function: Callable[..., Any]) -> Callable[[Instance, Context], ExternalAnswer]:
    """Make an algorithm of a user's function.

    Only the matching, the partition and its progress are taken from it.
    """
    parameters = inspect.signature(function).parameters

    def run(instance: Instance, context: Context) -> ExternalAnswer:
        trace = Trace()
        offered = {
            "time_limit": context.settings.time_limit,
            "seed": context.seed,
            "progress": trace.note,
        }
        options = {name: value for name, value in offered.items() if name in parameters}
        with within_its_limit(context.settings.time_limit):
            # A copy, so that the solution is verified against the m and capacity that were asked.
            answer = function(copy.copy(instance), **(options | dict(context.params)))
        if hasattr(answer, "matching") and hasattr(answer, "partition"):
            return ExternalAnswer(answer.matching, answer.partition, trace)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InvalidSolutionError(
                f"an algorithm must return (matching, partition), not {type(answer).__name__}"
            )
        return ExternalAnswer(answer[0], answer[1], trace)

    return run
