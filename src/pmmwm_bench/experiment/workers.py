"""Worker processes on this machine.

Each is a one-process pool of joblib's loky. In a shared pool one death would end every job under
way, and nobody could tell which of them had caused it.
"""

import os
import re
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from joblib import cpu_count
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


def in_workers(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    jobs: int | None,
    on_death: Callable[[Item, str], Answer],
    prepare: Callable[[], object] | None = None,
) -> Generator[tuple[Item, Answer], None, None]:
    """Each item with its answer, as they finish. Closing the generator ends the workers.

    `prepare` runs in one worker before any item, so that only one of them compiles the kernels.
    """
    waiting, pools = iter(items), [_new_pool()]
    busy: dict[Future[Answer], tuple[int, Item]] = {}

    def submit(slot: int, *call: Any) -> Future[Any]:
        with _interrupts_held():
            try:
                return pools[slot].submit(*call)
            except BrokenProcessPool:
                pools[slot] = _new_pool()
                return pools[slot].submit(*call)

    def feed(slot: int) -> bool:
        for item in waiting:
            if slot == len(pools):
                pools.append(_new_pool())
            busy[submit(slot, function, item)] = slot, item
            return True
        return False

    try:
        if prepare is not None:
            submit(0, prepare).exception()  # a fault here comes up again with the items
        for slot in range(jobs or cpu_count()):
            if not feed(slot):
                break
        while busy:
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                slot, item = busy.pop(future)
                try:
                    answer = future.result()
                except BrokenProcessPool as error:
                    code = re.search(r"\{(.*)\}", str(error))
                    answer = on_death(item, f"the worker died{f' with {code[1]}' if code else ''}")
                feed(slot)
                yield item, answer
    finally:
        with _interrupts_held():
            for pool in pools:
                pool.shutdown(kill_workers=True)


def _new_pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(
        1, initializer=_start_worker, initargs=(os.getpid(),), env=_ONE_THREAD
    )


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started in here is born deaf to Ctrl-C, which is for its parent to act on."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(OSError):
        os.dup2(2, 1)  # what an algorithm prints must not mix with the results on stdout
    threading.Thread(target=_exit_without, args=(parent,), daemon=True).start()


def _exit_without(parent: int) -> None:
    """A parent that is killed outright cannot end its workers, so they watch for it."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
