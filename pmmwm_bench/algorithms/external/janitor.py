"""A process that outlives its owner, and then ends the owner's entrants and removes their files.

A worker that is killed outright cannot do that itself. The janitor learns of its owner's end,
whatever the cause, when the pipe between them closes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple
from uuid import uuid4

from .descendants import Descendants

APART: dict[str, Any] = {"start_new_session": True}
"""The options of `Popen` that keep a terminal's Ctrl-C away from a process."""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}

# A go-between starts the janitor and exits, so that a kill of the owner's tree misses the janitor.
_GO_BETWEEN = "import subprocess, sys; subprocess.Popen(sys.argv[1:], stdin=0, stdout=1, stderr=2)"


class Janitor(NamedTuple):
    mark: str
    """It ends each process with a variable, and removes each temporary folder, that begins so."""
    lifeline: IO[bytes]


def python_calling(module: str, function: str, *arguments: str) -> list[str]:
    """Return a command that calls one of our functions, with this process's path for imports."""
    call = f"from {module} import {function}; {function}(*{arguments!r})"
    path = [os.fspath(folder) for folder in sys.path]
    return [sys.executable, "-c", f"import sys; sys.path[:] = {path!r}; {call}"]


@cache
def janitor() -> Janitor:
    """Start this process's janitor, and wait for it, so that its start disturbs no timing."""
    mark = f"PMMWM_{uuid4().hex.upper()}_"
    go_between = subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", _GO_BETWEEN, *python_calling(__name__, "serve", mark)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        **APART,
    )
    assert go_between.stdin and go_between.stdout
    with go_between.stdout as answer:
        answer.readline()
    go_between.wait()
    return Janitor(mark, go_between.stdin)


def serve(mark: str) -> None:
    descendants = Descendants(mark)
    try:
        print("ready", flush=True)
        sys.stdin.read()
    finally:
        descendants.kill()
        for folder in Path(tempfile.gettempdir()).glob(f"{mark}*"):
            shutil.rmtree(folder, ignore_errors=True)
