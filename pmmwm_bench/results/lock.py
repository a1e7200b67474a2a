"""One writer a results folder. The system holds the lock, so it ends with its process."""

import errno
import sys
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError


def lock_folder(folder: Path) -> BinaryIO:
    """Lock the folder until the returned file is closed."""
    file = (folder / "run.lock").open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        file.close()
        held = error.errno in (errno.EAGAIN, errno.EACCES)
        cause = "is in use by another run" if held else f"cannot be locked ({error.strerror})"
        raise InputError(f"{folder} {cause}; pick another folder with --results") from error
    return file
