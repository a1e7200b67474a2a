"""The time of a report: on 400 settings against 40, and on 200,000 rows against a release."""

import random
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import CHECKOUT, LAST_RELEASE, heading, line, package_at, recorded, seconds, sized

from pmmwm_bench.algorithms.names import parsed
from pmmwm_bench.results.folder import RUNS, read_results
from pmmwm_bench.results.rows import Row, check_of, solved
from pmmwm_bench.results.rows_csv import header_for, whole_file

SETTINGS = sized((40, 400), (2, 3))
INSTANCES = 3
ROWS = sized(200_000, 50)
TURNS = sized(2, 1)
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


def many_rows() -> Iterator[Row]:
    """Yield the published rows of the paper's grid, and then invented seeds of two entrants."""
    published = read_results(CHECKOUT / "results" / "reference")
    assert published is not None
    yield from published.rows
    rng = random.Random(0)
    for seed in count():
        for label in "annealer", "genetic-search":
            for row in solved(published.rows):
                if row.algorithm == "mp-km-m":
                    objective = row.objective + rng.randrange(50)
                    row = replace(row, algorithm=parsed(label), solver_seed=seed)
                    row = replace(row, objective=objective, optimal=False)
                    yield replace(row, check=check_of(row))


def against_the_release() -> None:
    with TemporaryDirectory() as name, package_at(LAST_RELEASE) as release:
        rows = list(islice(many_rows(), ROWS))
        Path(name, RUNS).write_bytes(whole_file(rows, header_for(rows)))
        shutil.copy(CHECKOUT / "results" / "reference" / "manifest.json", name)
        times: tuple[list[float], list[float]] = [], []
        for turn in range(TURNS):
            for at, package in enumerate((release, CHECKOUT)):
                out = str(Path(name, f"report-{turn}-{at}"))
                times[at].append(
                    seconds(partial(command, package, "report", name, "--out", out), 1)
                )
    before, now = map(min, times)
    heading(f"A report on {ROWS:,} rows", f"{LAST_RELEASE} (s)", "now (s)", "ratio")
    line(f"{before:.1f}", f"{now:.1f}", f"{now / before:.2f}")


def main() -> None:
    times = [seconds_of_a_report(settings) for settings in SETTINGS]
    heading(f"A report on a sweep over {INSTANCES} instances", "settings", "seconds", "ratio")
    for settings, time in zip(SETTINGS, times, strict=True):
        line(settings, f"{time:.2f}", f"{time / times[0]:.2f}")
    against_the_release()


if __name__ == "__main__":
    with recorded():
        main()
