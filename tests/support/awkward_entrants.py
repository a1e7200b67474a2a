"""Entrants that do what researchers' code does, and that a shared process would mishandle."""

import functools
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

BURN = "import time\nwhile time.process_time() < 0.3: pass"


def diagonal(instance, shift=0):
    """A valid answer on a complete table such as RAND, which the others return."""
    rows = range(instance.n)
    return [(row + shift) % instance.n for row in rows], [row % instance.m for row in rows]


def in_a_pool(instance, method="fork"):
    with multiprocessing.get_context(method).Pool(2) as pool:
        return diagonal(instance, min(pool.map(_double, [1, 2])))


def _double(number):
    return 2 * number


def in_a_subprocess(instance):
    subprocess.run([sys.executable, "-c", BURN])
    return diagonal(instance)


def _burn():
    until = time.process_time() + 0.3
    while time.process_time() < until:
        pass


_lasting_pool = functools.cache(lambda: multiprocessing.get_context("fork").Pool(1))


def in_a_lasting_pool(instance):
    _lasting_pool().apply(_burn)
    return diagonal(instance)


def late_when_large(instance, work=1):
    time.sleep(work * (0.002 if instance.n < 50 else 0.1))
    return diagonal(instance)


def with_a_word(instance, window=1):
    return diagonal(instance, 0 if window == "auto" else window)


def hangs(instance):
    """It is deaf, and so is a grandchild that has left its session and lost its parent."""
    for stop in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    subprocess.run(["sh", "-c", "setsid sleep 100 & echo $! > orphan"])
    Path("child").write_text(str(os.getpid()))
    time.sleep(100)


def crashes(instance):
    with multiprocessing.get_context("fork").Pool(1):  # which holds the pipes to the worker open
        os._exit(1)


def _given_a_shift(function):
    @functools.wraps(function)
    def wrapper(instance):
        return function(instance, shift=1)

    return wrapper


def _given_a_shift_besides(function):
    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        return function(*arguments, shift=1, **keywords)

    return wrapper


@_given_a_shift
def decorated(instance, shift):
    return diagonal(instance, shift)


@_given_a_shift_besides
def decorated_with_a_seed(instance, shift, seed):
    return diagonal(instance, shift + seed)


class _Compiled:
    @property
    def __signature__(self):
        raise ValueError("no signature found for builtin")

    def __call__(self, instance):
        return diagonal(instance)


without_a_signature = _Compiled()


def moves_away(instance):
    os.chdir("/")
    return diagonal(instance)


def names_its_process(instance, seed, heat=1):
    with Path("processes").open("a") as file:
        print(os.getpid(), file=file)
    return diagonal(instance)


names_its_process.warm_up = lambda: Path(f"warm-{os.getpid()}").touch(exist_ok=False)


def calls_ours(instance):
    from pmmwm_bench import solve

    return solve(instance, "mp-km-m")


def uses_its_time(instance, time_limit):
    time.sleep(time_limit + 0.02)
    return diagonal(instance)


def ignores_a_short_limit(instance):
    time.sleep(0.2)
    return diagonal(instance)
