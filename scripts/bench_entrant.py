"""What it costs that an entrant has a process of its own, against an earlier commit.

`python scripts/bench_entrant.py [COMMIT]`. The entrant does nothing, so all the time is ours.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import CHECKOUT, LAST_RELEASE, heading, line, package_at, recorded, sized

from pmmwm_bench import load_results

RUNS = sized(1000, 2)
TURNS = sized(5, 1)
_ENTRANT = """
ANSWER = list(range(30)), [row % 3 for row in range(30)]

def solve(instance):
    return ANSWER
"""


def one_turn(package: Path) -> tuple[float, float]:
    """Return the seconds of the whole command, and the mean of the seconds that it stored."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "nothing.py").write_text(_ENTRANT)
        command = [sys.executable, "-m", "pmmwm_bench", "run", "--set", "RAND", "--n", "30"]
        command += ["--m", "3", "--capacity", "10", "--replicates", str(RUNS), "--jobs", "1"]
        command += ["--time-limit", "1", "--results", str(folder / "results")]
        command += ["--algorithm", f"nothing={folder / 'nothing.py'}:solve"]
        started = time.perf_counter()
        subprocess.run(command, cwd=package, check=True, capture_output=True)
        seconds = time.perf_counter() - started
        return seconds, load_results(folder / "results")["seconds"].mean()


def main(commit: str) -> None:
    with package_at(commit) as earlier:
        turns = [(one_turn(earlier), one_turn(CHECKOUT)) for _ in range(TURNS)]
    # The quickest turn counts, which has neither compiled nor been disturbed.
    before, now = (min(side) for side in zip(*turns, strict=True))
    heading(f"{RUNS:,} runs of a function that does nothing, n = 30", "of", commit, "now", "ratio")
    line("the whole command (s)", f"{before[0]:.2f}", f"{now[0]:.2f}", f"{now[0] / before[0]:.2f}")
    stored = f"{1000 * before[1]:.4f}", f"{1000 * now[1]:.4f}"
    line("a run's stored time (ms)", *stored, f"{now[1] / before[1]:.2g}")


if __name__ == "__main__":
    with recorded():
        main(sys.argv[1] if sys.argv[1:] else LAST_RELEASE)
