"""Write a file so that it is either whole or as it was."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PARTIAL = re.compile(r"\.(.+)\.\d+\.partial")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once it is written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def cannot_write(path: Path, error: OSError) -> OSError:
    """Return the error under the file's own name."""
    cause = error.strerror
    if isinstance(error, PermissionError) and os.path.exists(path):  # noqa: PTH110 (it never raises)
        # Windows says no more than this of a file that another program has open.
        cause = f"{cause}; if the file is open in another program, such as Excel, close it"
    return OSError(error.errno, cause, str(path))


def write(path: Path, content: str | bytes) -> None:
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def sweep_partial_files(folder: Path, name: str | None = None) -> None:
    """Remove what a killed command left of the files that it wrote here, or of the one named."""
    for path in folder.glob(".*.partial"):
        found = _PARTIAL.fullmatch(path.name)
        if found and name in (None, found[1]):
            path.unlink(missing_ok=True)
