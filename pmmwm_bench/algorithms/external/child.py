"""A function in a process of its own, as the worker sees it. `host.py` is the other side."""

import pickle
import threading
from collections.abc import Mapping
from contextlib import suppress
from subprocess import PIPE
from time import perf_counter
from typing import Any

from ...errors import InputError
from ...problem.instance import Instance
from ...stop import Break
from ..context import Context
from . import host
from .answer import ExternalAnswer
from .function import keywords_for
from .importing import DescribedError
from .janitor import python_calling
from .process_tree import OnStart, ProcessTree
from .supervisor import Supervision, Supervisor

_NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}
"""Stored bytecode could hide a quick edit of a helper, and then the version would be wrong."""
_SECONDS_TO_EXIT = 5.0
_NOT_TOLD = "; it has no parameter time_limit, so it was not told the limit"


class Child:
    """It serves many runs, because a start can take seconds. Once it has ended, make another.

    Between its runs it is suspended, so that nothing that it leaves behind can slow a rival.
    """

    def __init__(self, spec: str, supervision: Supervision, variables: Mapping[str, str]) -> None:
        call = python_calling(host.__name__, "serve")
        self._tree = ProcessTree(call, stdin=PIPE, variables={**_NO_BYTECODE, **variables})
        self._supervision = supervision
        self._is_warm = False
        self._exit_by: float | None = None
        threading.Thread(target=self._end_with_the_root, daemon=True).start()
        try:
            self.description: host.Description = self._prepare("import", "load", spec)
        except BaseException as error:
            self.end()
            if isinstance(error, DescribedError):
                raise InputError(f"algorithm {spec!r}: cannot import it ({error})") from error
            raise

    @property
    def has_ended(self) -> bool:
        return self._tree.root.returncode is not None

    def run(self, instance: Instance, context: Context, on_start: OnStart) -> ExternalAnswer:
        self._tree.resume()
        try:
            if not self._is_warm:
                self._prepare("warm_up", "warm_up")
                self._is_warm = True
            self._prepare("reading of the instance", "take", instance)
        except BaseException:
            self._tree.suspend()
            raise
        on_start(self._tree)
        return self._timed_run(context)

    def let_go(self) -> None:
        """End its input. It then exits as any script does, with its files flushed and `atexit`."""
        self._exit_by = perf_counter() + _SECONDS_TO_EXIT
        self._tree.resume()
        assert self._tree.root.stdin is not None
        with suppress(OSError):
            self._tree.root.stdin.close()

    def end(self) -> None:
        if self._exit_by is not None:
            self._tree.wait_for_all(self._exit_by)
        self._tree.end()
        for pipe in (self._tree.root.stdin, self._tree.root.stdout):
            assert pipe is not None
            with suppress(OSError):
                pipe.close()

    def _end_with_the_root(self) -> None:
        """After a crash, end what is left, such as a pool that would hold the pipes open."""
        self._tree.wait()
        if self._exit_by is None:
            self._tree.end()

    def _prepare(self, work: str, method: str, *arguments: object) -> Any:
        supervisor = Supervisor(self._tree, self._supervision, "function")
        with supervisor.preparing(work):
            reply = self._ask(supervisor, method, *arguments)
        return self._value_of(reply)

    def _timed_run(self, context: Context) -> ExternalAnswer:
        signature = self.description.signature
        hint = "" if "time_limit" in signature.given else _NOT_TOLD
        supervisor = Supervisor(self._tree, self._supervision, "function")
        with supervisor.running(context.options.time_limit, hint, self._tree.processes()):
            reply = self._ask(supervisor, "run", keywords_for(signature, context))
        if reply is None or reply.failure is not None:
            self._tree.suspend()
        answer: ExternalAnswer = self._value_of(reply)
        stopwatch = supervisor.stopwatch
        trace = answer.trace
        seconds = stopwatch.seconds_between(trace.started, trace.started + answer.seconds)
        cpu_seconds = supervisor.settle(seconds, self.description.pid, answer.cpu_seconds)
        trace.retime(stopwatch.seconds_between)
        return answer._replace(seconds=seconds, cpu_seconds=cpu_seconds)

    def _ask(self, supervisor: Supervisor, method: str, *arguments: object) -> host.Reply | None:
        """Return the reply, or None if the process ended first. Breaks may be told before it."""
        requests = self._tree.root.stdin
        replies = self._tree.root.stdout
        assert requests is not None and replies is not None
        try:
            pickle.dump((method, arguments), requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            while isinstance(message := pickle.load(replies), Break):
                supervisor.stopwatch.note(message)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            return None
        reply: host.Reply = message
        return reply

    def _value_of(self, reply: host.Reply | None) -> Any:
        if reply is None:
            self.end()
            raise DescribedError(f"the function's process {self._tree.how_it_ended()}")
        if reply.failure is not None:
            raise (InputError if reply.is_refusal else DescribedError)(reply.failure)
        return reply.value
