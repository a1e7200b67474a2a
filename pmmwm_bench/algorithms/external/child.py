"""A function in a process of its own, as its supervisor sees it. `host.py` is the other side."""

import pickle
import threading
from contextlib import suppress
from subprocess import PIPE
from typing import Any

from ...errors import InputError
from ...problem.instance import Instance
from ..context import Context
from . import host
from .answer import ExternalAnswer
from .function import keywords_for, overrun_hint
from .importing import DescribedError
from .janitor import python_calling
from .process_tree import ProcessTree

_VARIABLES = {"PYTHONDONTWRITEBYTECODE": "1"}
"""Stored bytecode could hide a quick edit of a helper, and then the version would be wrong."""


class Child:
    """It serves many runs, because a start can take seconds. Once it has ended, make another."""

    def __init__(self, spec: str) -> None:
        call = python_calling(host.__name__, "serve")
        self._tree = ProcessTree(call, stdin=PIPE, variables=_VARIABLES)
        self._is_warm = False
        self._others_cpu_seconds = 0.0
        threading.Thread(target=self._end_with_the_root, daemon=True).start()
        try:
            self.description: host.Description = self._value_of(self._ask("load", spec))
        except BaseException as error:
            self.end()
            if isinstance(error, DescribedError):
                raise InputError(f"algorithm {spec!r}: cannot import it ({error})") from error
            raise

    @property
    def has_ended(self) -> bool:
        return self._tree.root.returncode is not None

    def run(self, instance: Instance, context: Context) -> ExternalAnswer:
        if not self._is_warm:
            self._value_of(self._ask("warm_up"))
            self._is_warm = True
            self._new_cpu_seconds_of_others()
        self._value_of(self._ask("take", instance))
        signature = self.description.signature
        with self._tree.deadline(context.options.time_limit, "function", overrun_hint(signature)):
            reply = self._ask("run", keywords_for(signature, context))
        of_others = self._new_cpu_seconds_of_others()
        answer: ExternalAnswer = self._value_of(reply)
        return answer._replace(cpu_seconds=answer.cpu_seconds + of_others)

    def end(self) -> None:
        self._tree.end()
        for pipe in (self._tree.root.stdin, self._tree.root.stdout):
            assert pipe is not None
            with suppress(OSError):
                pipe.close()

    def _end_with_the_root(self) -> None:
        """After a crash, end what is left, such as a pool that would hold the pipes open."""
        self._tree.root.wait()
        self._tree.end()

    def _new_cpu_seconds_of_others(self) -> float:
        """Return the processor time that the function's living helpers took since the last call.

        If one has been waited for since, this is negative, as the function reports all its time.
        """
        before = self._others_cpu_seconds
        self._others_cpu_seconds = self._tree.cpu_seconds(besides=self.description.pid)
        return self._others_cpu_seconds - before

    def _ask(self, method: str, *arguments: object) -> host.Reply | None:
        """Return the reply, or None if the process ended first."""
        requests = self._tree.root.stdin
        replies = self._tree.root.stdout
        assert requests is not None and replies is not None
        try:
            pickle.dump((method, arguments), requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            reply: host.Reply = pickle.load(replies)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            return None
        return reply

    def _value_of(self, reply: host.Reply | None) -> Any:
        if reply is None:
            self.end()
            raise DescribedError(f"the function's process {self._tree.how_it_ended()}")
        if reply.failure is not None:
            raise (InputError if reply.is_refusal else DescribedError)(reply.failure)
        return reply.value
