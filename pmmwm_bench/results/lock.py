"""One writer a results folder. The system holds the lock, so it ends with its process."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    # A soft lock is a file's mere presence, which would outlive a run that is killed.
    lock = FileLock(folder / "run.lock", blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except OSError as error:
        is_held = isinstance(error, Timeout)
        cause = "is in use by another run" if is_held else f"cannot be locked ({error.strerror})"
        raise InputError(f"{folder} {cause}; pick another folder with --results") from error
    try:
        yield
    finally:
        lock.release()
