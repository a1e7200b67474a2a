"""What runs in a function's own process: it imports the function, and calls it when it is asked.

Each request is the name of a method of `_Host` with its arguments. Each reply is a `Reply`.
"""

import os
import pickle
import sys
from importlib import import_module
from typing import Any, NamedTuple

from ...errors import InputError
from ...problem.instance import Instance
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
        return call(self._function, self._instance, keywords)


def serve() -> None:
    """Answer the requests on standard input, until it ends."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    # The function reads nothing, and what it prints must mix with neither replies nor results.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    host = _Host()
    while requests.peek(1):
        method, arguments = pickle.load(requests)
        try:
            reply = Reply(getattr(host, method)(*arguments))
        except BaseException as error:
            reply = Reply(failure=cause_of(error), is_refusal=isinstance(error, InputError))
        sys.stderr.flush()
        replies.write(pickle.dumps(reply))
        replies.flush()
