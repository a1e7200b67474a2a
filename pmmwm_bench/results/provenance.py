"""What the manifest records of each `run`. It names no host and holds no absolute path."""

import json
import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

_ROOT = r"(?:~?/|[A-Za-z]:[\\/]|\\\\)"
_QUOTED_PATH = re.compile(rf"""(?<=["']){_ROOT}[^"']*""")
_BARE_PATH = re.compile(rf"""(?:(?<=[\s=:,])|(?<=\s-\w)){_ROOT}[^\s"']*""")
_ADDRESS = re.compile(r"\w+://\S+")


class Invocation(NamedTuple):
    """A `run` command, as words."""

    arguments: Sequence[str]
    """All that was typed after `run`."""
    selection: Sequence[str] | None
    """The flags that choose its instances and their terms, or None for tables of the user's."""
    algorithms: Sequence[str]
    """The flags that choose its algorithms, with their parameters and seeds."""


def description_of(invocation: Invocation, labels: Sequence[str], jobs: int) -> dict[str, Any]:
    """Describe a command, which ran the algorithms of these labels."""
    arguments = invocation.arguments
    words = [
        "ADDRESS" if before == "--scheduler" else _portable(word)
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]
    return {
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": shlex.join(["pmmwm-bench", "run", *words]),
        "selection": _to_repeat(invocation.selection),
        "algorithms": _to_repeat(invocation.algorithms),
        "labels": list(labels),
        "jobs": jobs,
        "commit": _commit(),
    }


def _to_repeat(words: Sequence[str] | None) -> list[str] | None:
    """Return the words for a later command, unless they need a path outside the working folder."""
    if words is None:
        return None
    here = f"{Path.cwd()}{os.sep}"
    portable = list(map(_portable, words))
    return portable if portable == [word.replace(here, "") for word in words] else None


def _portable(word: str) -> str:
    flag, equals, value = word.partition("=")
    if equals and flag.startswith("--"):
        return f"{flag}={'ADDRESS' if flag == '--scheduler' else _portable(value)}"
    if re.match(_ROOT, word):
        return _relative(word)
    word = _ADDRESS.sub("ADDRESS", word)
    for path in (_QUOTED_PATH, _BARE_PATH):  # inside an algorithm's command
        word = path.sub(lambda found: _relative(found[0]), word)
    return word


def _relative(path: str) -> str:
    """Give the path from the working folder, or its last name alone if it lies elsewhere."""
    here = Path.cwd()
    if here != here.parent and Path(path).is_relative_to(here):
        return Path(path).relative_to(here).as_posix()
    return PureWindowsPath(path).name or "."  # which splits at either kind of slash


def _commit() -> str | None:
    """Find our own commit, in the checkout that we run in or the git URL that pip took us from."""
    checkout = Path(__file__).parents[2]
    if (checkout / ".git").exists() and (checkout / "pmmwm_bench").is_dir():
        describe = ["describe", "--always", "--abbrev=40", "--exclude=*", "--dirty=-modified"]
        with suppress(OSError, subprocess.SubprocessError):
            answer = subprocess.check_output(
                ["git", *describe], cwd=checkout, stderr=subprocess.DEVNULL, timeout=5
            )
            return answer.decode().strip()
    with suppress(metadata.PackageNotFoundError, KeyError, ValueError):
        origin = metadata.distribution("pmmwm-bench").read_text("direct_url.json")
        return str(json.loads(origin or "{}")["vcs_info"]["commit_id"])
    return None
