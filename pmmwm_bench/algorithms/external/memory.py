"""How much memory there is to share among the workers, and how much an entrant holds."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from .descendants import GONE_OR_FOREIGN

_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")
_SHARE_FOR_THE_SYSTEM = 0.25
_BYTES_FOR_A_PROCESS = 300_000_000
"""The command and each worker hold about so much, with their libraries."""


def entrants_share(workers: int, memory: int | None = None) -> int:
    """Return what each worker's entrant may take of this memory, or of all that there is.

    Some is left over, or the kernel would act before us, and might end the whole command.
    """
    memory = memory or _usable_memory()
    left_over = max(_SHARE_FOR_THE_SYSTEM * memory, _BYTES_FOR_A_PROCESS * (workers + 1))
    return round(max(memory - left_over, memory / 4) / workers)


def _usable_memory() -> int:
    """Return the bytes of the machine, or the fewer that its container or its batch job has."""
    limits = [int(psutil.virtual_memory().total)]
    for file in _limit_files():
        with suppress(OSError, ValueError):  # a group without a limit has no file, or says "max"
            limits.append(int(file.read_text()))
    return min(limits)


def _limit_files() -> Iterator[Path]:
    """Yield the files of Linux's control groups, in both versions. A higher group binds too."""
    groups = _OWN_GROUPS.read_text() if _OWN_GROUPS.exists() else ""
    for controller, path in re.findall(r"^\d+:(memory|):/(.*)$", groups, re.MULTILINE):
        name = "memory.limit_in_bytes" if controller else "memory.max"
        for group in (Path(path), *Path(path).parents):
            yield _CONTROL_GROUPS / controller / group / name


def hold_more_than(limit: int, processes: list[psutil.Process]) -> bool:
    """Tell whether the processes together hold more than so many bytes."""
    # Resident sizes are quick to read, but count a page again for each process that shares it.
    if sum(map(_resident, processes)) <= limit:
        return False
    return len(processes) == 1 or sum(map(_proportional, processes)) > limit


def _resident(process: psutil.Process) -> int:
    with suppress(*GONE_OR_FOREIGN):
        return int(process.memory_info().rss)
    return 0


def _proportional(process: psutil.Process) -> int:
    """Return its share of the pages that it uses. Only Linux tells more than the unshared ones."""
    with suppress(*GONE_OR_FOREIGN):
        sizes = process.memory_full_info()
        return int(getattr(sizes, "pss", sizes.uss))
    return _resident(process)
