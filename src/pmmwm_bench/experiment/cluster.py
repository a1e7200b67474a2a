"""The same tasks on a Dask cluster, through joblib's backend. Rows stream back to one writer."""

import logging
import queue
import threading
from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import Any

from joblib import Parallel, delayed, parallel_config

from ..errors import InputError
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
    for name in ("distributed", "tornado"):  # they log tracebacks of what we report in a line
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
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
            raise ConnectionError(
                f"the cluster failed: {type(answer).__name__}: {answer}"
            ) from answer
        left, staffed = left - 1, monotonic()
        yield answer


def _has_workers(client: Any) -> bool:
    if client.status == "closed":
        raise ConnectionError("the connection to the Dask scheduler was lost")
    with suppress(Exception):  # the client may be reconnecting
        return bool(client.nthreads())
    return False


def _dispatch(tasks: list[Task], client: Any, answers: Any) -> None:
    """Send all tasks. After one has killed several workers, find it by sending suspects alone."""
    from distributed import KilledWorker

    left, sent = dict(enumerate(tasks)), set[int]()

    def calls(numbers: list[int]) -> Generator[Any, None, None]:
        for number in numbers:
            sent.add(number)
            # Workers share no disk with us, so they build each instance from its seed.
            yield delayed(_numbered)(number, replace(tasks[number], file=None))

    try:
        while left:
            suspects = sorted(sent & left.keys())
            client.wait_for_workers(1)
            try:
                with parallel_config(backend="dask", client=client):
                    # joblib would take n_jobs=1 to mean this process.
                    jobs = max(2, sum(client.nthreads().values()))
                    parallel = Parallel(jobs, batch_size=1, return_as="generator_unordered")
                    for number, finished in parallel(calls(suspects[:1] or list(left))):
                        answers.put((left.pop(number), finished))
            except KilledWorker:
                if suspects:
                    task = left.pop(suspects[0])
                    answers.put((task, failure(task, "every worker that took it died")))
    except Exception as error:
        answers.put(error)


def _numbered(number: int, task: Task) -> tuple[int, Finished]:
    return number, perform(task)
