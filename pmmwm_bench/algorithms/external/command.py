"""Solvers in any language: a program that reads an instance as text and writes a solution."""

import errno
import os
import re
import shlex
import shutil
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, InvalidSolutionError
from ...formats.text import parse_solution, write_text
from ...problem.instance import Instance
from ..context import Context
from ..parameters import KEY, Signature, text_of
from .answer import ExternalAnswer
from .janitor import janitor
from .process_tree import OnStart, ProcessTree
from .supervisor import OverBudget, Supervision, Supervisor
from .trace import Trace

PREFIX = "command:"
_NO_LIMIT = 10**9
"""What {time_limit} is without one: a number that any language reads."""
_PLACEHOLDER = re.compile(rf"\{{({KEY})\}}")
_REDIRECTION = re.compile(r"[\d&]?[<>]|\||\{\w+\}[<>]")
_GIVEN_BY_US = ("instance", "solution", "time_limit", "seed")
_END_OF_STDERR = 300
_BYTES_PER_ROW = 100
_SECONDS_TO_DRAIN = 5.0
"""A process that we may not kill can hold the pipe open, so the wait has an end."""

_NOT_TOLD = "; its command has no {time_limit}, so it was not told the limit"


class Command(NamedTuple):
    words: list[str]
    program: str
    """Where the first word was found. Left to itself, Windows might start another of that name."""
    supervision: Supervision = Supervision()

    @classmethod
    def parse(cls, spec: str) -> "Command":
        """Split as a shell would, though none is used."""
        try:
            splitter = shlex.shlex(spec.removeprefix(PREFIX), posix=True)
            splitter.whitespace_split = True
            splitter.commenters = ""
            if os.name == "nt":  # there a backslash is part of a path, and escapes nothing
                splitter.escape = ""
            words = list(splitter)
        except ValueError as error:
            raise InputError(f"algorithm {spec!r}: {error}") from error
        for needed in ("{instance}", "{solution}"):
            if not any(needed in word for word in words):
                raise InputError(f"algorithm {spec!r}: the command has no {needed}")
        program = shutil.which(words[0])
        if program is None:
            raise InputError(
                f"algorithm {spec!r}: there is no program {words[0]!r} that may be run"
            )
        return cls(words, program)

    @property
    def signature(self) -> Signature:
        """Return the keys that the command has in braces."""
        keys = dict.fromkeys(key for word in self.words for key in _PLACEHOLDER.findall(word))
        return Signature(
            keys=[key for key in keys if key not in _GIVEN_BY_US],
            takes_text=True,
            given=[key for key in keys if key in _GIVEN_BY_US],
        )

    @property
    def shell_hint(self) -> str | None:
        """Say how to get a shell, if a word seems meant for one. The program may run without."""
        for before, word in zip(self.words, self.words[1:], strict=False):
            if before != "-c" and _REDIRECTION.match(word):
                return (
                    f"no shell reads the command, so the program gets {word!r} as an argument; to "
                    "redirect, write command:sh -c '… < {instance} > {solution}'"
                )
        return None

    def run(
        self, instance: Instance, context: Context, on_start: OnStart = lambda _: None
    ) -> ExternalAnswer:
        """Run the program on the instance. Only the program's own time is on the clock."""
        # On Windows, a process that is being killed may hold its files for a moment longer.
        with tempfile.TemporaryDirectory(prefix=janitor().mark, ignore_cleanup_errors=True) as name:
            folder = Path(name)
            write_text(instance, folder / "instance.txt")
            try:
                answer = self._answer(folder, instance, context, on_start)
            except OverBudget as error:
                raise type(error)(f"{error}{self._remark(folder)}", error.late) from None
            except InvalidSolutionError as error:
                _check_room(folder, instance.n)
                raise InvalidSolutionError(f"{error}{self._remark(folder)}") from error
            return answer._replace(remark=self._remark(folder))

    def _call(self, folder: Path, context: Context) -> list[str]:
        values = {name: str(folder / f"{name}.txt") for name in ("instance", "solution")}
        values["time_limit"] = str(context.options.time_limit or _NO_LIMIT).removesuffix(".0")
        values["seed"] = str(context.seed)
        values |= {key: text_of(value) for key, value in context.params.items()}
        # Braces around any other word stay, since they may be the program's, as in awk.
        arguments = [
            _PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), word)
            for word in self.words[1:]
        ]
        return [self.program, *arguments]

    def _answer(
        self, folder: Path, instance: Instance, context: Context, on_start: OnStart
    ) -> ExternalAnswer:
        """Run the program, and end all that it started."""
        hint = "" if "time_limit" in self.signature.given else _NOT_TOLD
        with (folder / "stderr.txt").open("wb") as stderr, ExitStack() as tidying:
            try:
                tree = ProcessTree(self._call(folder, context), stderr=stderr)
            except OSError as error:
                raise InvalidSolutionError(
                    f"the program could not be started ({error.strerror})"
                ) from error
            trace = Trace(tree.started)
            output = tree.root.stdout, instance.decimals
            reader = threading.Thread(target=trace.follow, args=output, daemon=True)
            reader.start()
            tidying.callback(reader.join, _SECONDS_TO_DRAIN)
            tidying.callback(tree.end)
            on_start(tree)
            supervisor = Supervisor(tree, self.supervision, "program")
            with supervisor.running(context.options.time_limit, hint, []):
                ending = tree.wait()
            seconds = supervisor.stopwatch.seconds_between(tree.started, ending.at)
            cpu_seconds = supervisor.settle(seconds, tree.root.pid, ending.cpu_seconds)
        if tree.root.returncode:
            raise InvalidSolutionError(f"the program {tree.how_it_ended()}")
        matching, partition = _solution(folder / "solution.txt", instance.n)
        return ExternalAnswer(matching, partition, trace, seconds, cpu_seconds)

    def _remark(self, folder: Path) -> str:
        """Return what may explain a failure, to be added to its message."""
        with (folder / "stderr.txt").open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _END_OF_STDERR, 0))
            last_words = file.read().decode(errors="replace").strip()
        remark = f"; {self.shell_hint}" if self.shell_hint else ""
        return f"{remark}; its stderr ends: {last_words}" if last_words else remark


def _check_room(folder: Path, rows: int) -> None:
    """Refuse to blame a program for a solution that our temporary folder had no room for."""
    if shutil.disk_usage(folder).free < _BYTES_PER_ROW * rows:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder.parent))


def _solution(path: Path, rows: int) -> tuple[object, object]:
    if not path.is_file():
        raise InvalidSolutionError("the program wrote no solution")
    if path.stat().st_size > _BYTES_PER_ROW * (rows + 100):
        raise InvalidSolutionError(f"the solution is far too long for {rows} rows")
    return parse_solution(path.read_bytes(), rows)
