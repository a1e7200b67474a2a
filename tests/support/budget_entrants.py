"""Entrants that use their budget in full, or take more."""

import hashlib
import os
import subprocess
import sys
import threading
import time
import weakref
from pathlib import Path


def diagonal(instance):
    """A valid answer on a complete table such as RAND, which the others return."""
    rows = range(instance.n)
    return list(rows), [row % instance.m for row in rows]


def _work_for(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def on_time(instance, time_limit):
    """It uses exactly its limit."""
    _work_for(time_limit)
    return diagonal(instance)


def takes_nearly_double(instance, time_limit):
    _work_for(1.9 * time_limit)
    return diagonal(instance)


def on_every_core(instance, time_limit):
    """It keeps to the wall clock, and would get the budget on each core."""
    end = time.perf_counter() + time_limit
    before = time.process_time()
    data = bytes(2_000_000)

    def work():
        while time.perf_counter() < end:
            hashlib.sha256(data).digest()

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    Path("used").write_text(str(time.process_time() - before))
    return diagonal(instance)


def hangs_in_warm_up(instance):
    return diagonal(instance)


hangs_in_warm_up.warm_up = lambda: time.sleep(3600)


def takes_two_gigabytes(instance):
    held = [bytearray(b"x") * 50_000_000 for _ in range(40)]
    time.sleep(2)
    del held
    return diagonal(instance)


def compiles_first(instance):
    """It imports numba only now, and compiles in a thread of its own."""
    import numba

    sort = numba.njit(lambda costs: costs.sort())
    thread = threading.Thread(target=sort, args=(instance.costs[0].copy(),))
    thread.start()
    thread.join()
    return diagonal(instance)


def works_in_orphans(instance, time_limit):
    """Nobody waits for its helpers, each of which ends within the limit."""
    burn = f"import time\nwhile time.process_time() < {0.9 * time_limit}: pass"
    for _ in range(2):
        subprocess.run(["sh", "-c", '"$0" -c "$1" &', sys.executable, burn], stdout=subprocess.PIPE)
    return diagonal(instance)


def leaves_a_writer(instance):
    subprocess.Popen(["sh", "-c", "while :; do echo >> written; sleep 0.01; done"])
    return diagonal(instance)


def sees_no_writing(instance):
    def size():
        return Path("written").stat().st_size if Path("written").exists() else 0

    before = size()
    time.sleep(0.3)
    assert size() == before
    return diagonal(instance)


def notes_its_release(instance):
    weakref.finalize(instance, Path("released").touch)
    return diagonal(instance)


def sees_the_release(instance):
    assert Path("released").exists()
    return diagonal(instance)


def waits_for_a_pause(instance):
    """Its first call lasts until the file `paused` exists."""
    with Path("calls").open("a") as file:
        print(os.getpid(), file=file)
    while not Path("paused").exists():
        time.sleep(0.01)
    return diagonal(instance)


def needs_local_terms(instance):
    assert "MALLOC_TRIM_THRESHOLD_" not in os.environ and os.environ["NUMBA_NUM_THREADS"] == "1"
    return diagonal(instance)
