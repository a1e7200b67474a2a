"""The same tasks on a Dask cluster, through joblib's backend. Rows stream back to one writer."""

import logging
import queue
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import Any

from joblib import Parallel, delayed

from ..errors import InputError
from ..formats.escaping import one_line
from .task import Finished, Task, failure, perform

_CONNECT_SECONDS = 5
_WORKERLESS_SECONDS = 120


def connect(address: str) -> Any:
    """A Dask client, to be closed by the caller."""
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
    """Each task with its rows, as they finish. Dask gives a dead worker's tasks to another."""
    # joblib blocks without a timeout, so it gets a thread, and this one watches the cluster.
    answers: queue.SimpleQueue[tuple[Task, Finished] | Exception] = queue.SimpleQueue()
    threading.Thread(target=_dispatch, args=(tasks, client, answers), daemon=True).start()
    left, staffed = len(tasks), monotonic()
    while left:
        try:
            answer = answers.get(timeout=1)
        except queue.Empty:
            staffed = monotonic() if _has_workers(client) else staffed
            if monotonic() - staffed > _WORKERLESS_SECONDS:
                raise ConnectionError(
                    f"the cluster has had no worker for {_WORKERLESS_SECONDS} s"
                ) from None
            continue
        if isinstance(answer, Exception):
            raise answer
        left, staffed = left - 1, monotonic()
        yield answer


def _has_workers(client: Any) -> bool:
    if client.status == "closed":
        raise ConnectionError("the connection to the Dask scheduler was lost")
    with suppress(Exception):  # the client may be reconnecting
        return bool(client.nthreads())
    return False


def _dispatch(tasks: list[Task], client: Any, answers: Any) -> None:
    """Dask blames a death on every task queued on that worker, so a lost one is retried alone."""
    try:
        lost = []
        for task, answer in _send(tasks, client):
            if isinstance(answer, Finished):
                answers.put((task, answer))
            else:
                lost.append(task)
        for task in lost:
            ((_, answer),) = _send([task], client)
            answers.put((task, answer if isinstance(answer, Finished) else failure(task, answer)))
    except BaseException as error:  # a cancelled future is not an Exception
        answers.put(ConnectionError(one_line(f"the cluster failed ({error})")))


def _send(tasks: list[Task], client: Any) -> Iterator[tuple[Task, Finished | str]]:
    """Each task with its rows, or with the reason why Dask gave up on it."""
    # Workers share no disk with us, so they build each instance from its seed.
    calls = (delayed(_numbered)(at, replace(task, file=None)) for at, task in enumerate(tasks))
    parallel = Parallel(
        backend=_backend(client),
        batch_size=1,
        pre_dispatch="2 * n_jobs + 500",  # keeps workers busy that join later
        return_as="generator_unordered",
    )
    for number, answer in parallel(calls):
        yield tasks[number], answer


def _numbered(number: int, task: Task) -> tuple[int, Finished]:
    return number, perform(task)


def _backend(client: Any) -> Any:
    """joblib's Dask backend, mended in two places."""
    from joblib._dask import DaskDistributedBackend

    class Backend(DaskDistributedBackend):
        def effective_n_jobs(self, n_jobs: int) -> int:
            """With one worker or none yet, joblib would do the work in this process."""
            return max(2, super().effective_n_jobs(n_jobs))

        def submit(self, func: Any, callback: Any = None) -> Any:
            """joblib waits for ever on a task that Dask gave up on, as after several deaths."""
            ((_, (number, _), _),) = func.items

            def report_loss(future: Any) -> None:
                if error := future.exception():
                    callback([(number, f"{type(error).__name__}: {error}")])

            future = super().submit(func, callback)
            future.add_done_callback(report_loss)
            return future

    return Backend(client=client, wait_for_workers_timeout=0)  # `on_cluster` does the waiting
