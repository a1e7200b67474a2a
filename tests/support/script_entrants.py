"""Entrants that work under plain Python, and some that lose a run."""

import atexit
import fcntl
import os
import sys
import threading
import time
from multiprocessing.shared_memory import SharedMemory
from pathlib import Path

_KEPT = []


def _diagonal(instance):
    return list(range(instance.n)), [row % instance.m for row in range(instance.n)]


def _count_the_call():
    with Path("calls").open("a") as file:
        print(os.getpid(), file=file)


def loses_at_first(instance, how):
    """It would win every attempt once the file `lucky` exists."""
    _count_the_call()
    if Path("lucky").exists():
        return _diagonal(instance)
    while how == "late":
        pass
    if how == "memory":
        _KEPT.extend(bytearray(b"x") * 50_000_000 for _ in range(20))
        time.sleep(1)
    if how == "crash":
        os._exit(3)
    if how == "error":
        raise ValueError("the worker died")  # the words of a message must not matter
    return [0] * instance.n, [0] * instance.n


def cannot_start_at_first(instance):
    return _diagonal(instance)


cannot_start_at_first.warm_up = lambda: Path("lucky").read_text()


def keeps_a_log(instance):
    if not _KEPT:
        _KEPT.append(Path("log").open("a"))  # noqa: SIM115
        atexit.register(print, "done", file=_KEPT[0])
        _KEPT.append(SharedMemory(create=True, size=100))
        Path(f"memory-{os.getpid()}").write_text(_KEPT[1].name)
    print("solved", file=_KEPT[0])
    return _diagonal(instance)


def never_exits(instance):
    _count_the_call()
    atexit.register(time.sleep, 3600)
    return _diagonal(instance)


def forks(instance, child):
    """Its child would give an invalid answer, if it were heard."""
    pid = os.fork()
    if pid == 0 and child == "exits":
        sys.exit(7)
    if pid == 0:
        return [0] * instance.n, [0] * instance.n
    _, status = os.waitpid(pid, 0)
    assert os.waitstatus_to_exitcode(status) == (7 if child == "exits" else 0)
    return _diagonal(instance)


def shares_a_lock(instance):
    """It returns while a thread of its own still has the lock."""
    has_it = threading.Event()

    def hold():
        with Path("lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            has_it.set()
            time.sleep(0.5)

    threading.Thread(target=hold).start()
    has_it.wait()
    return _diagonal(instance)


def moves_the_folder(instance):
    _count_the_call()
    if len(Path("calls").read_text().split()) == 2:
        Path("results/local").rename("moved")
    return _diagonal(instance)


def takes_a_moment(instance):
    _count_the_call()
    time.sleep(0.3)
    return _diagonal(instance)
