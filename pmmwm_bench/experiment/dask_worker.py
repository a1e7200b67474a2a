"""What runs in a Dask worker, so that a run there has the same terms as a local one."""

import ctypes
import os
import platform
import threading
from asyncio import CancelledError, to_thread
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from time import monotonic, sleep
from typing import Any

from ..algorithms.catalogue import OURS
from ..algorithms.external.memory import entrants_share
from .entrants import dismiss, release
from .pauses import notice_pauses
from .task import Finished, Task, perform

_SECONDS_BETWEEN_LOOKS = 1

# The numbers of two of glibc's settings, and the values at which they settle in a local worker.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_TRIM_BYTES = 64 << 20
_MMAP_BYTES = 32 << 20

_ONE_AT_A_TIME = threading.Lock()
"""Processor time is counted for a process, so its threads would be charged with each other's."""
_last_worked: dict[str, float] = {}
"""When this worker finished its latest task, for each command."""


def perform_for(client_id: str, task: Task) -> Finished:
    """Run the task in a Dask worker, whose entrants must end with the command although it stays."""
    import distributed

    worker = distributed.get_worker()
    _prepare(worker)
    if any(entry.spec not in OURS for entry in task.algorithms):
        _watch(distributed.get_client(), client_id, task.command_id)
    share = entrants_share(1, worker.memory_manager.memory_limit)
    supervision = task.supervision._replace(
        memory_limit=task.supervision.memory_limit or share,
        say=partial(worker.log_event, topic_of(client_id)),
    )
    with _ONE_AT_A_TIME:
        finished = perform(replace(task, supervision=supervision))
        _last_worked[task.command_id] = monotonic()
    return finished


async def wind_up(command_id: str) -> None:
    """Let the entrants exit, while the worker goes on answering the scheduler."""
    await to_thread(release, command_id)


def topic_of(client_id: str) -> str:
    """Return the topic of the messages to a command. Dask logs its own under the plain id."""
    return f"pmmwm-{client_id}"


@cache
def _prepare(worker: Any) -> None:
    worker.loop.add_callback(_notice_pauses_if_possible)  # its loop has the main thread
    # Dask makes its workers hand freed memory back at once. That adds milliseconds to every large
    # run, and so lowers the speed-up. An entrant would inherit the variable.
    os.environ.pop("MALLOC_TRIM_THRESHOLD_", None)
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_TRIM_THRESHOLD, _TRIM_BYTES)
        mallopt(_M_MMAP_THRESHOLD, _MMAP_BYTES)


def _notice_pauses_if_possible() -> None:
    with suppress(ValueError):  # a worker that is only a thread of its client gets no signals
        notice_pauses()


@cache
def _watch(own_client: Any, client_id: str, command_id: str) -> None:
    """Dismiss the command's entrants once the scheduler has lost its client, for any reason."""

    def is_connected(dask_scheduler: Any) -> bool:
        return client_id in dask_scheduler.clients

    def wait_and_dismiss() -> None:
        with suppress(Exception, CancelledError):  # then the scheduler itself is gone
            while own_client.status == "running" and own_client.run_on_scheduler(is_connected):
                sleep(_SECONDS_BETWEEN_LOOKS)
                _release_if_idle(command_id)
        dismiss(command_id)

    threading.Thread(target=wait_and_dismiss, daemon=True).start()


def _release_if_idle(command_id: str) -> None:
    """Dask tells no worker that it has had its last task, so we take a pause in them for that."""
    if _ONE_AT_A_TIME.acquire(blocking=False):
        try:
            if monotonic() - _last_worked.get(command_id, 0) > _SECONDS_BETWEEN_LOOKS:
                release(command_id)
        finally:
            _ONE_AT_A_TIME.release()
