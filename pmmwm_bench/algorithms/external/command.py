"""Solvers in any language: a program that reads an instance as text and writes a solution."""

import hashlib
import os
import re
import shlex
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import IO

from ...errors import InputError, InvalidSolutionError
from ...formats.text import parse_solution, write_text
from ...problem.instance import Instance
from ...stop import off_the_clock
from ..context import Context
from ..outcome import ExternalAnswer
from ..parameters import KEY, Signature, text_of
from .overrun import allowed_seconds, overrun_message
from .process_tree import process_tree
from .trace import Trace

PREFIX = "command:"
_NO_LIMIT = 10**9
"""What {time_limit} is without one: a number that any language reads."""
_SCRIPTS = (".py", ".sh", ".jl", ".jar", ".r", ".js", ".rb", ".pl", ".lua", ".bat", ".ps1")
_PLACEHOLDER = re.compile(rf"\{{({KEY})\}}")
_GIVEN_BY_US = ("instance", "solution", "time_limit", "seed")
_END_OF_STDERR = 300
_BYTES_PER_ROW = 100
_SECONDS_TO_DRAIN = 1.0
"""A process that left the program's group may hold the pipe open, so the wait has an end."""

# Outlives a worker that is killed outright, and tidies up after it when its input ends.
_JANITOR = """
import os, shutil, sys
if os.fork(): os._exit(0)
words = sys.stdin.read().split()
try:
    if len(words) == 1: os.killpg(int(words[0]), 9)
finally:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
"""


def arguments_of(name: str) -> list[str]:
    """Split as a shell would, though none is used."""
    try:
        splitter = shlex.shlex(name.removeprefix(PREFIX), posix=True)
        splitter.whitespace_split = True
        splitter.commenters = ""
        if os.name == "nt":  # there a backslash is part of a path, and escapes nothing
            splitter.escape = ""
        words = list(splitter)
    except ValueError as error:
        raise InputError(f"algorithm {name!r}: {error}") from error
    for needed in ("{instance}", "{solution}"):
        if not any(needed in word for word in words):
            raise InputError(f"algorithm {name!r}: the command has no {needed}")
    if shutil.which(words[0]) is None:
        raise InputError(f"algorithm {name!r}: there is no program {words[0]!r} that may be run")
    return words


def signature_of(words: list[str]) -> Signature:
    """Return the keys that the command has in braces, without those that we fill in."""
    keys = dict.fromkeys(key for word in words for key in _PLACEHOLDER.findall(word))
    return Signature([key for key in keys if key not in _GIVEN_BY_US], takes_text=True)


def digest_of(words: list[str]) -> str:
    """Return a digest of the program, any script that it is given, and its other arguments.

    Other files among those are left out, because the program may write them.
    """
    digest = hashlib.sha256()
    for at, word in enumerate([shutil.which(words[0]) or words[0], *words[1:]]):
        is_code = at < 2 or word.lower().endswith(_SCRIPTS)
        is_file = is_code and os.path.isfile(word)  # noqa: PTH113 (a word may be no valid path)
        digest.update(Path(word).read_bytes() if is_file else os.fsencode(word))
        digest.update(b"\0")
    return digest.hexdigest()


def run_command(words: list[str], instance: Instance, context: Context) -> ExternalAnswer:
    """Run the program on the instance. Only the program's own time is on the clock."""
    limit = context.settings.time_limit
    with ExitStack() as tidying:
        with off_the_clock():
            folder, watch = tidying.enter_context(_scratch_folder())
            write_text(instance, folder / "instance.txt")
            values = {name: str(folder / f"{name}.txt") for name in ("instance", "solution")}
            values["time_limit"] = str(limit or _NO_LIMIT).removesuffix(".0")
            values["seed"] = str(context.seed)
            values |= {key: text_of(value) for key, value in context.params.items()}
            # Braces around any other word stay, since they may be the program's, as in awk.
            call = [
                _PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), word)
                for word in words
            ]
            before = _seconds_of_children()
        trace = Trace()

        def follow(output: IO[bytes] | None) -> None:
            arguments = output, instance.decimals
            reader = threading.Thread(target=trace.follow, args=arguments, daemon=True)
            reader.start()
            tidying.callback(reader.join, _SECONDS_TO_DRAIN)

        fault = _run(call, limit, folder / "stderr.txt", watch, follow)
        with off_the_clock(), tidying.pop_all():
            used = _seconds_of_children() - before
            try:
                if fault:
                    raise InvalidSolutionError(fault)
                matching, partition = _solution(folder / "solution.txt", instance.n)
            except InvalidSolutionError as error:
                raise InvalidSolutionError(f"{error}{_last_words(folder)}") from error
            return ExternalAnswer(matching, partition, trace, max(used, 0.0), _last_words(folder))


def _seconds_of_children() -> float:
    """Return the processor time of all ended child processes. Windows does not tell it."""
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)  # os.times() counts only hundredths
    return usage.ru_utime + usage.ru_stime


def _run(
    call: list[str],
    limit: float | None,
    log: Path,
    watch: Callable[[int], object],
    follow: Callable[[IO[bytes] | None], None],
) -> str | None:
    """Run the program, and return what went wrong, if anything. All that it started is ended."""
    overran = threading.Event()
    with log.open("wb") as stderr, ExitStack() as running:
        try:
            tree = running.enter_context(process_tree(call, stderr))
        except OSError as error:
            return f"the program could not be started ({error.strerror})"

        def end_overrun() -> None:
            overran.set()
            tree.kill()

        allowed = allowed_seconds(limit or _NO_LIMIT)
        timer = threading.Timer(min(allowed, threading.TIMEOUT_MAX), end_overrun)
        running.callback(timer.cancel)
        watch(tree.root.pid)
        follow(tree.root.stdout)
        timer.start()
        status = tree.root.wait()
    if overran.is_set():
        return f"{overrun_message('program', limit or _NO_LIMIT)} and was ended"
    if status < 0:
        return f"the program died with signal {-status} ({signal.strsignal(-status)})"
    return f"the program exited with status {status}" if status else None


def _solution(path: Path, rows: int) -> tuple[object, object]:
    if not path.is_file():
        raise InvalidSolutionError("the program wrote no solution")
    if path.stat().st_size > _BYTES_PER_ROW * (rows + 100):
        raise InvalidSolutionError(f"the solution is far too long for {rows} rows")
    return parse_solution(path.read_bytes(), rows)


def _last_words(folder: Path) -> str:
    with (folder / "stderr.txt").open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _END_OF_STDERR, 0))
        text = file.read().decode(errors="replace").strip()
    return f"; its stderr ends: {text}" if text else ""


@contextmanager
def _scratch_folder() -> Iterator[tuple[Path, Callable[[int], object]]]:
    """Yield the folder, and a function that tells the janitor which process to end."""
    # On Windows, a process that is being killed may hold its files for a moment longer.
    with tempfile.TemporaryDirectory(prefix="pmmwm-", ignore_cleanup_errors=True) as folder:
        if os.name != "posix":
            yield Path(folder), lambda _: None
            return
        call = [sys.executable, "-I", "-S", "-c", _JANITOR, folder]
        with Popen(
            call, 0, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True
        ) as janitor:
            janitor.wait()
            orders = janitor.stdin
            assert orders is not None
            try:
                yield Path(folder), lambda process: orders.write(b"%d " % process)
            finally:
                shutil.rmtree(folder, ignore_errors=True)
                with suppress(OSError):
                    orders.write(b"all done")
