"""How often reading gives a random table's costs back, and how long a large file takes."""

import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from measuring import describe_machine, heading, line, seconds

from pmmwm_bench import generate, read

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from decorations import BY_FLAG, NOTED, RIGHT, WRONG, clean, dressed, dressed_edges, outcomes

SEED, TABLES = 4321, 2000
"""Not a seed that the reader was tuned on."""


def rates(path: Path) -> None:
    kinds = RIGHT, NOTED, BY_FLAG, WRONG
    heading(f"{TABLES:,} random tables of each kind (%)", "tables", *kinds)
    for name, make in (("clean", clean), ("decorated", dressed), ("edge lists", dressed_edges)):
        counts = Counter(found for _, found in outcomes(make, TABLES, SEED, path))
        line(name, *(f"{100 * counts[kind] / TABLES:.2f}" for kind in kinds))


def speed(path: Path) -> None:
    heading("Reading CSV", "table", "seconds")
    for n in (700, 1400):
        np.savetxt(path, generate("BPS80", n, 2).costs, "%.3f", ",")
        line(f"{n} × {n}", f"{seconds(partial(read, path, 2)):.2f}")
    for rows in (25_000, 250_000):
        row, offset = np.divmod(np.arange(20 * rows), 20)
        costs = np.random.default_rng(SEED).integers(1, 1000, len(row))
        edges = tuple(np.column_stack([row, (row + 997 * offset) % rows, costs]).ravel().tolist())
        path.write_text("worker,task,cost\n" + "w%d,t%d,%d\n" * len(row) % edges)
        line(f"{len(row):,} edges", f"{seconds(partial(read, path, 2)):.2f}")


if __name__ == "__main__":
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        rates(Path(folder) / "costs.csv")
        speed(Path(folder) / "costs.csv")
