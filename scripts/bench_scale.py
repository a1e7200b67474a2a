"""`mp-balance` under a time limit, on three shapes of table up to ten times the documented size.

Each table is solved in a process of its own, so that its memory can be told. The exit status is 1
if a run is late by the entrants' rule, or misses its shape's target for memory or for the gap.
"""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from measuring import heading, line, proofs_of, recorded, sized
from scipy.sparse import coo_array, diags_array

from pmmwm_bench import Instance, solve
from pmmwm_bench.algorithms.lateness import processor_allowance

SEED = 1234
EDGES_PER_ROW = 20


def jobs(n: int) -> Instance:
    lengths = np.random.default_rng(SEED).integers(1, 10**6 + 1, n)
    return Instance(diags_array(lengths, dtype=lengths.dtype), n // 3)


def _paces_and_sizes(rng: np.random.Generator, n: int) -> tuple[np.ndarray, np.ndarray]:
    return rng.uniform(0.6, 1.6, n), rng.lognormal(4.5, 0.6, n).clip(max=400)


def edge_list(n: int) -> Instance:
    """Give each row a random column in each of 20 bands, one of them along a perfect matching."""
    rng = np.random.default_rng(SEED)
    band = n // EDGES_PER_ROW
    offsets = band * np.arange(EDGES_PER_ROW) + rng.integers(band, size=(n, EDGES_PER_ROW))
    offsets[:, 0] = 0
    rows = np.arange(n).repeat(EDGES_PER_ROW)
    columns = rng.permutation(n)[(rows + offsets.ravel()) % n]
    pace, size = _paces_and_sizes(rng, n)
    costs = np.rint(10 * pace[rows] * size[columns])
    return Instance(coo_array((costs, (rows, columns)), (n, n)), n // 3, 3)


def matrix(n: int) -> Instance:
    rng = np.random.default_rng(SEED)
    costs = np.rint(10 * np.outer(*_paces_and_sizes(rng, n)))
    costs[(rng.random((n, n), np.float32) < 0.7) & ~np.eye(n, dtype=bool)] = np.inf
    return Instance(costs, n // 4, 4)


class Shape(NamedTuple):
    name: str
    make: Callable[[int], Instance]
    sizes: tuple[int, ...]
    limit: float
    most_megabytes: float = np.inf
    most_gap: float = 100.0


SHAPES = (
    Shape("jobs of 1 to 10⁶, 3 per part", jobs, (20_000, 60_000, 200_000), 3, most_megabytes=1000),
    Shape("20 edges per row, 3 per part", edge_list, (21_000, 63_000, 210_000), 3, most_gap=10),
    Shape("matrix, 70% missing, 4 per part", matrix, (500, 1500, 5000), 1, most_gap=10),
)


def measure(shape: Shape, n: int, limit: float) -> tuple[float, float, float]:
    """Return the seconds, the gap in percent, and the most memory that the process held."""
    result = solve(shape.make(n), time_limit=limit)
    gap = proofs_of(result).gap
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result.seconds, gap, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main(share: float) -> int:
    """Run each table with this share of its limit. A small share stands for a slow machine."""
    columns = "table", "rows", "limit (s)", "seconds", "gap (%)", "memory (MB)", "targets"
    heading("Large tables under a time limit", *columns)
    missed = 0
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for shape in SHAPES:
            for n in sized(shape.sizes, (120,)):
                limit = share * shape.limit
                seconds, gap, megabytes = pool.submit(measure, shape, n, limit).result()
                is_in_time = seconds <= processor_allowance(limit).seconds
                is_met = is_in_time and gap < shape.most_gap and megabytes <= shape.most_megabytes
                missed += not is_met
                figures = f"{limit:g}", f"{seconds:.2f}", f"{gap:.3g}", f"{megabytes:.0f}"
                line(shape.name, f"{n:,}", *figures, "met" if is_met else "MISSED")
    return sized(int(missed > 0), 0)


if __name__ == "__main__":
    with recorded():
        status = main(float(sys.argv[1]) if sys.argv[1:] else sized(1, 0.05))
    sys.exit(status)
