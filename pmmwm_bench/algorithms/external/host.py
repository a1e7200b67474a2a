"""What runs in a function's own process: it imports the function, and calls it when it is asked.

Each request is the name of a method of `_Host` with its arguments. Each reply is a `Reply`.
At any time the process may also tell of a `Break`, during which the function's clock stands still.
"""

import os
import pickle
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from time import perf_counter
from types import ModuleType
from typing import Any, NamedTuple

from ...errors import InputError
from ...problem.instance import Instance
from ...stop import BREAK_OBSERVERS, off_the_clock
from ..parameters import Signature
from .answer import ExternalAnswer
from .function import call, signature_of
from .importing import cause_of, import_function
from .version import Code, code_of_function


class Description(NamedTuple):
    signature: Signature
    code: Code
    version: str
    """That of the code as it was imported."""
    pid: int
    """The interpreter's. On Windows, the process that was started may be a launcher."""


class Reply(NamedTuple):
    value: Any = None
    failure: str | None = None
    is_refusal: bool = False
    """Whether the failure is an `InputError`."""


class _Host:
    def load(self, spec: str) -> Description:
        before = set(sys.modules)
        module, self._function = import_function(spec)
        imported = [found for name, found in list(sys.modules.items()) if name not in before]
        code = code_of_function(spec.rpartition(":")[2], module, self._function, imported)
        self._files = code.files
        return Description(signature_of(self._function), code, code.version(), os.getpid())

    def warm_up(self) -> None:
        # Our package loads its solver on first use, and that is no work of the function's.
        if any(b"pmmwm_bench" in file.read_bytes() for file in self._files):
            import_module("..solver", __package__)
        if warm_up := getattr(self._function, "warm_up", None):
            warm_up()

    def take(self, instance: Instance) -> None:
        self._instance = instance
        _ = instance.costs  # built now, outside the clock

    def run(self, keywords: dict[str, Any]) -> ExternalAnswer:
        try:
            return call(self._function, self._instance, keywords, perf_counter)
        finally:
            del self._instance  # an idle entrant holds no table


class _NumbaFinder:
    """Has numba report its compiling as soon as anyone imports it.

    Importing it for every function would cost those that never use it time and memory.
    """

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == "numba" else None
        if spec is None:
            return None
        loader: Any = spec.loader
        execute = loader.exec_module

        def execute_and_listen(module: ModuleType) -> None:
            with off_the_clock():
                execute(module)
                import_module("...kernels.breaks", __package__)

        loader.exec_module = execute_and_listen
        return spec


def serve() -> None:
    """Answer the requests on standard input, until it ends."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    # The function reads nothing, and what it prints must mix with neither replies nor results.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    def send(message: object) -> None:
        replies.write(pickle.dumps(message))  # in one piece, since other threads may send too
        replies.flush()

    BREAK_OBSERVERS.append(send)
    sys.meta_path.insert(0, _NumbaFinder())
    host = _Host()
    while requests.peek(1):
        reply = _reply_to(host, *pickle.load(requests))
        sys.stderr.flush()
        send(reply)


def _reply_to(host: _Host, method: str, arguments: tuple[Any, ...]) -> Reply:
    """Only this process replies. A child that the function has forked ends, as after a script."""
    pid = os.getpid()
    try:
        value = getattr(host, method)(*arguments)
    except BaseException as error:
        if os.getpid() != pid:
            if isinstance(error.__cause__, SystemExit):  # an import has turned it into a refusal
                raise error.__cause__ from None
            raise
        return Reply(failure=cause_of(error), is_refusal=isinstance(error, InputError))
    if os.getpid() != pid:
        sys.exit()
    return Reply(value)
