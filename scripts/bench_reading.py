"""How long reading a large file takes."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import heading, line, recorded, seconds, sized

from pmmwm_bench import generate, read

SEED = 4321


def speed(path: Path) -> None:
    heading("Reading CSV", "table", "seconds")
    for n in sized([700, 1400], [20]):
        np.savetxt(path, generate("BPS80", n, 2).costs, "%.3f", ",")
        line(f"{n} × {n}", f"{seconds(partial(read, path, 2)):.2f}")
    for rows in sized([25_000, 250_000], [50]):
        row, offset = np.divmod(np.arange(20 * rows), 20)
        costs = np.random.default_rng(SEED).integers(1, 1000, len(row))
        edges = tuple(np.column_stack([row, (row + 997 * offset) % rows, costs]).ravel().tolist())
        path.write_text("worker,task,cost\n" + "w%d,t%d,%d\n" * len(row) % edges)
        line(f"{len(row):,} edges", f"{seconds(partial(read, path, 2)):.2f}")


if __name__ == "__main__":
    with recorded(), tempfile.TemporaryDirectory() as folder:
        speed(Path(folder) / "costs.csv")
