"""Write a file so that it is either whole or as it was, and keeps its mode and any link to it."""

import errno
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PARTIAL = re.compile(r"\.(.+)\.\d+\.partial")

_removed: dict[Path, os.stat_result] = {}
"""What each file was that `remove` took away, for the one that takes its place."""


@contextmanager
def replacing(path: Path, like: Path | None = None) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once it is written.

    A copy is `like` its original, so that it is no more public than that.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    target = Path(os.path.realpath(path))  # `resolve` may raise RuntimeError on a loop of links
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        model = _facts_of(like or target) or _removed.get(target)
        if os.path.lexists(target) and not target.is_file():  # such as a link to /dev/null
            raise OSError(errno.EINVAL, "it is no ordinary file")
        with partial.open("wb") as file:
            if model:
                _make_like(model, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _facts_of(path: Path) -> os.stat_result | None:
    return path.stat() if path.exists() else None


def _make_like(model: os.stat_result, path: Path) -> None:
    if hasattr(os, "chown"):  # elsewhere the mode says only whether a file may be written
        with suppress(OSError):  # the group may not be one of ours
            os.chown(path, -1, model.st_gid)
        with suppress(OSError):  # a memory stick has no modes
            path.chmod(stat.S_IMODE(model.st_mode))


def remove(path: Path) -> None:
    """Remove a file that is to be written again. A link stays, to be written through."""
    target = path.resolve()
    _removed[target] = target.stat()
    target.unlink()


def cannot_write(path: Path, error: OSError) -> OSError:
    """Return the error under the file's own name."""
    cause = error.strerror
    if isinstance(error, PermissionError) and os.path.exists(path):  # noqa: PTH110 (it never raises)
        # Windows says no more than this of a file that another program has open.
        cause = f"{cause}; if the file is open in another program, such as Excel, close it"
    return OSError(error.errno, cause, str(path))


def write(path: Path, content: str | bytes, like: Path | None = None) -> None:
    with replacing(path, like) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def sweep_partial_files(folder: Path, name: str | None = None) -> None:
    """Remove what a killed command left of the files that it wrote here, or of the one named."""
    for path in folder.glob(".*.partial"):
        found = _PARTIAL.fullmatch(path.name)
        if found and name in (None, found[1]):
            path.unlink(missing_ok=True)
