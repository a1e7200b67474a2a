"""The time of `mp-km-m` on small instances, as a ratio to that of an earlier commit.

`python scripts/bench_release.py [COMMIT]`. Fixed costs, such as those of parameters, show most on
the smallest instances. Each version runs in a process of its own, and the two take turns.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from measuring import CHECKOUT, LAST_RELEASE, heading, line, package_at, recorded, sized

TURNS = sized(40, 1)

# For each line that it reads, this prints every instance's stored time, and its whole call's.
_WORKER = """
import sys, time
from pmmwm_bench import generate, solve

sets = "BPS70", "BPS80", "RAND", "SPARSE70", "SPARSE80", "SPARSE20", "SPARSE30"
shapes = (2, 50), (4, 25), (8, 100), (12, 9)
instances = [generate(name, 100, m, capacity) for name in sets for m, capacity in shapes]
for _ in sys.stdin:
    for instance in instances:
        started = time.perf_counter()
        result = solve(instance, "mp-km-m")
        print(result.seconds, time.perf_counter() - started, end=" ")
    print(flush=True)
"""


def worker_in(folder: Path) -> "subprocess.Popen[str]":
    """Start a worker that imports the package from this folder."""
    command = [sys.executable, "-c", _WORKER]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True)


def one_turn(worker: "subprocess.Popen[str]") -> np.ndarray:
    assert worker.stdin and worker.stdout
    print(file=worker.stdin, flush=True)
    return np.array(worker.stdout.readline().split(), float).reshape(-1, 2)


def main(commit: str) -> None:
    with package_at(commit) as folder, worker_in(folder) as earlier, worker_in(CHECKOUT) as ours:
        turns = [(one_turn(earlier), one_turn(ours)) for _ in range(TURNS)]
    # Each instance counts with its best turn, which no other process has disturbed.
    before, now = np.min(turns, axis=0).mean(axis=1)
    heading("mp-km-m at n = 100", "mean of", f"{commit} (ms)", "now (ms)", "ratio")
    for name, old, new in zip(("the stored time", "the whole call"), before, now, strict=True):
        line(name, f"{1000 * old:.3f}", f"{1000 * new:.3f}", f"{new / old:.3f}")


if __name__ == "__main__":
    with recorded():
        main(sys.argv[1] if sys.argv[1:] else LAST_RELEASE)
