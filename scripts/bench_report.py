"""The time of a report on 400 settings of an entrant, as a ratio to that of one on 40."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import heading, line, recorded, seconds, sized

SETTINGS = sized((40, 400), (2, 3))
INSTANCES = 3
_ENTRANT = """
import random

def solve(instance, start=0):
    columns = random.Random(start).sample(range(instance.n), instance.n)
    return columns, [row % instance.m for row in range(instance.n)]
"""


def command(folder: Path, *words: str) -> None:
    call = [sys.executable, "-m", "pmmwm_bench", *words]
    subprocess.run(call, cwd=folder, check=True, capture_output=True)


def seconds_of_a_report(settings: int) -> float:
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "shuffle.py").write_text(_ENTRANT)
        instances = f"--set RAND --n 20 --m 4 --capacity 20 --replicates {INSTANCES}".split()
        sweep = f"start={','.join(map(str, range(settings)))}"
        command(folder, "run", *instances, "--algorithm", "a=shuffle.py:solve", "--param", sweep)
        return seconds(lambda: command(folder, "report"), sized(3, 1), enough=60)


def main() -> None:
    times = [seconds_of_a_report(settings) for settings in SETTINGS]
    heading(f"A report on a sweep over {INSTANCES} instances", "settings", "seconds", "ratio")
    for settings, time in zip(SETTINGS, times, strict=True):
        line(settings, f"{time:.2f}", f"{time / times[0]:.2f}")


if __name__ == "__main__":
    with recorded():
        main()
