"""The same tasks on a Dask cluster. Rows stream back to one writer."""

import logging
import queue
import sys
from asyncio import CancelledError
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from time import monotonic
from typing import Any

from ..errors import InputError
from ..formats.escaping import one_line
from .dask_worker import perform_for, topic_of, wind_up
from .task import Finished, Task, failure

_CONNECT_SECONDS = 5
_WORKERLESS_SECONDS = 120
_QUEUED_AHEAD = 500  # keeps workers busy that join later


def connect(address: str) -> Any:
    """Return a Dask client, to be closed by the caller."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask: run `pip install "dask[distributed]"`, or install '
            'pmmwm-bench with its extra, as in `pip install ".[cluster]"`'
        ) from error
    logging.disable()  # Dask logs tracebacks of the faults that we report in a line
    try:
        return Client(address, timeout=_CONNECT_SECONDS)
    except Exception as error:  # a malformed address fails in many ways
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


def on_cluster(tasks: list[Task], client: Any) -> Generator[tuple[Task, Finished], None, None]:
    """Yield each task with its rows as they finish. Dask gives a dead worker's tasks to another."""
    lost = []
    with _as_connection_error():  # a worker's own output may be on another machine
        client.subscribe_topic(
            topic_of(client.id), lambda event: print(f"\r{event[1]}", file=sys.stderr)
        )
    for task, answer in _send(tasks, client):
        if isinstance(answer, Finished):
            yield task, answer
        else:
            lost.append(task)
    # Dask blames a death on every task queued on that worker, so a lost one is retried alone.
    for task in lost:
        ((_, answer),) = _send([task], client)
        yield task, answer if isinstance(answer, Finished) else failure(task, answer)
    with suppress(Exception, CancelledError):  # a worker that is gone has no entrants
        client.run(wind_up, tasks[0].command_id, on_error="ignore")


def _send(tasks: list[Task], client: Any) -> Iterator[tuple[Task, Finished | str]]:
    """Yield each task with its rows, or with the reason why Dask gave up on it."""
    waiting = iter(tasks)
    under_way = dict[Any, Task]()
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    most = _QUEUED_AHEAD + 2 * threads_of(client)
    while True:
        with _as_connection_error():
            for task in islice(waiting, most - len(under_way)):
                # Workers share no disk with us, so they build each instance from its seed.
                job = partial(perform_for, client.id, replace(task, file=None))
                future = client.submit(job, pure=False)
                under_way[future] = task
                future.add_done_callback(ended.put)
        if not under_way:
            return
        future = _next_ended(ended, client)
        with _as_connection_error():
            error = future.exception()
            answer = f"{type(error).__name__}: {error}" if error else future.result()
        yield under_way.pop(future), answer


def _next_ended(ended: queue.SimpleQueue[Any], client: Any) -> Any:
    staffed = monotonic()
    while monotonic() - staffed < _WORKERLESS_SECONDS:
        with suppress(queue.Empty):
            return ended.get(timeout=1)
        if threads_of(client):
            staffed = monotonic()
    raise ConnectionError(f"the cluster has had no worker for {_WORKERLESS_SECONDS} s")


def threads_of(client: Any) -> int:
    if client.status == "closed":
        raise ConnectionError("the connection to the Dask scheduler was lost")
    with suppress(Exception):  # the client may be reconnecting
        return sum(client.nthreads().values())
    return 0


@contextmanager
def _as_connection_error() -> Iterator[None]:
    try:
        yield
    except (Exception, CancelledError) as error:  # a lost scheduler shows in many ways
        raise ConnectionError(one_line(f"the cluster failed ({error})")) from error
