"""Worker processes on this machine.

Each is a one-process pool of joblib's loky. joblib's public `Parallel` shares one pool, in which a
death ends every job under way and nobody can tell which of them caused it. It has no public way to
ask for a pool of one's own, so `_loky` takes that from inside joblib; nothing else does.
"""

import os
import re
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import islice
from multiprocessing import resource_tracker
from typing import Any, TypeVar

import psutil
from joblib import cpu_count

from ..algorithms.external.descendants import is_alive
from ..algorithms.external.process_tree import ONE_THREAD
from ..garbage import collect_seldom
from .pauses import notice_pauses

Item = TypeVar("Item")
Returned = TypeVar("Returned")

_SECONDS_BETWEEN_LOOKS = 0.5


def in_workers(
    function: Callable[[Item], Returned],
    items: Iterable[Item],
    jobs: int | None,
    on_death: Callable[[Item, str], Returned],
    first: "Worker | None" = None,
    at_the_end: Callable[[], None] | None = None,
) -> Generator[tuple[Item, Returned], None, None]:
    """Yield each item with its answer as they finish. Closing the generator ends the workers.

    If a worker dies, `on_death` makes the answer from the item and the cause. A worker that
    gets no further item calls `at_the_end`.
    """
    waiting = iter(items)
    workers = [first or Worker()]
    busy: dict[Future[Returned], tuple[Worker, Item]] = {}
    ending: list[Future[None]] = []
    try:
        for item in islice(waiting, jobs or cpu_count()):
            if busy:
                workers.append(Worker())
            busy[workers[-1].submit(function, item)] = workers[-1], item
        while busy:
            # Without a timeout, Windows would not deliver Ctrl-C until a task ends.
            for future in wait(busy, 0.1, FIRST_COMPLETED).done:
                worker, item = busy.pop(future)
                try:
                    answer = future.result()
                except BrokenExecutor as error:
                    code = re.search(r"\{(.*)\}", str(error))
                    cause = f"the worker died{f' with {code[1]}' if code else ''}"
                    answer = on_death(item, cause)
                if (following := next(waiting, None)) is not None:
                    busy[worker.submit(function, following)] = worker, following
                elif at_the_end and not future.exception():
                    ending.append(worker.submit(at_the_end))
                yield item, answer
        while wait(ending, 0.1).not_done:
            pass
    finally:
        _end(workers)


@contextmanager
def head_start(module: str) -> Iterator["Worker"]:
    """Yield a worker to be `first`, which imports the module while its work is prepared."""
    worker = Worker()
    try:
        worker.submit(_load, module)
        yield worker
    finally:
        _end([worker])


def _load(module: str) -> None:
    import_module(module)


def _end(workers: list["Worker"]) -> None:
    with _interrupts_held():
        for worker in workers:
            worker.kill()
        # These threads free loky's semaphores. Exiting before they do reports a false leak.
        for thread in threading.enumerate():
            if thread.name == "QueueFeederThread":
                thread.join(timeout=1)


def _loky() -> Any:
    """Return the class of loky's pools."""
    try:
        from joblib.externals.loky import ProcessPoolExecutor
    except ImportError as error:
        raise ChildProcessError(
            "this version of joblib has moved the process pool that the workers need; upgrade "
            'pmmwm-bench, or run `pip install "joblib<1.7"`'
        ) from error
    return ProcessPoolExecutor


class Worker:
    """One process that does one job at a time. It starts when needed, also after a death."""

    def __init__(self) -> None:
        self._pool: Any = None
        self._job: Future[Any] | None = None

    def submit(self, *call: Any) -> Future[Any]:
        with _interrupts_held():
            if self._pool is not None:
                with suppress(BrokenExecutor):
                    self._job = self._pool.submit(*call)
                    return self._job
            start = {"initializer": _start_worker, "initargs": (os.getpid(),), "env": ONE_THREAD}
            self._pool = _loky()(1, **start)
            with _deaf_to_ctrl_c():
                self._job = self._pool.submit(*call)
            return self._job

    def kill(self) -> None:
        if self._job is None:
            return
        # loky's own thread crashes if the pool is killed before it has picked the job up.
        deadline = time.monotonic() + 2
        while not (self._job.running() or self._job.done()) and time.monotonic() < deadline:
            time.sleep(0.001)
        self._pool.shutdown(kill_workers=True)
        self._pool = self._job = None


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C and SIGTERM until after this block, so that loky's books stay whole."""
    arrived: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM)
    before = {
        stop: signal.signal(stop, lambda number, _: arrived.append(number))
        for stop in (stops if threading.current_thread() is threading.main_thread() else ())
    }
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
        if arrived:
            signal.raise_signal(arrived[0])


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Start the workers of this block deaf to Ctrl-C, which is for their parent to act on."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it, along with a worker, would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: int) -> None:
    # An entrant would inherit a signal that is ignored or blocked, but it inherits no handler.
    signal.signal(signal.SIGINT, lambda *_: None)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    notice_pauses()
    collect_seldom()
    with suppress(OSError):
        os.dup2(2, 1)  # what an algorithm prints must not mix with the results on stdout
    threading.Thread(target=_exit_without, args=(parent,), daemon=True).start()


def _exit_without(parent: int) -> None:
    """End this worker when its parent is gone, which cannot do so if it is killed outright."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while is_alive(process):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)
