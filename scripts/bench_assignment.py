"""From an array to an answer, with m = 1: our whole call against each peer's solve alone.

Every measurement has a process of its own. That gives it a time limit and its own peak memory, and
keeps OR-Tools apart from HiGHS. All totals must agree.
"""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import numpy as np
from measuring import (
    against_the_fastest,
    geometric_mean,
    heading,
    line,
    recorded,
    say,
    seconds,
    sized,
    some,
)
from scipy.sparse import coo_array, csr_array

from pmmwm_bench import InfeasibleError, Instance, generate, solve

DENSE_TIME_LIMIT = 40
SPARSE_TIME_LIMIT = 300
"""Longer, because most sparse tables have a single peer, and without its time there is no ratio."""
DENSE_KINDS = ("PLANE", "YARD", "SKILL", "RAND")
DENSE_SIZES = sized([300, 3000], [30])
SPARSE_ROWS = sized(100_000, 100)
DENSE_PEERS = ("lap", "lapjv", "laprust", "scipy", "ortools")
SPARSE_TABLES = [
    *(("random", rows) for rows in (SPARSE_ROWS // 10, SPARSE_ROWS, 10 * SPARSE_ROWS)),
    *((shape, SPARSE_ROWS) for shape in ("ties", "chain", "near-infeasible", "rectangular")),
]


def sparse_table(shape: str, rows: int) -> csr_array:
    """20 edges per row, one of them in a hidden matching; a chain has 3, beside the diagonal."""
    rng = np.random.default_rng(rows)
    degree = 3 if shape == "chain" else 20
    width = rows * 11 // 10 if shape == "rectangular" else rows
    columns = rng.integers(width, size=(rows, degree), dtype=np.int32)
    columns[:, 0] = rng.permutation(rows)
    if shape == "chain":
        columns = np.clip(np.arange(rows)[:, None] + [-1, 0, 1], 0, rows - 1)
    if shape in ("near-infeasible", "infeasible"):  # half of the rows have just half of the columns
        columns[:, 0] = np.arange(rows)
        columns[: rows // 2] %= rows // 2 - (shape == "infeasible")
    columns.sort(axis=1)
    kept = np.diff(columns, axis=1, prepend=-1) > 0
    costs = rng.integers(1, 4 if shape == "ties" else 1001, kept.sum(), dtype=np.int32)
    first = np.append(0, np.cumsum(kept.sum(axis=1))).astype(np.int32)
    return csr_array((costs, columns[kept].astype(np.int32), first), (rows, width))


def with_ortools(table: np.ndarray | csr_array) -> tuple[float, float]:
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    raised = isinstance(table, np.ndarray)  # by 1, so that a cost of 0 stays an edge
    edges = coo_array(table + 1 if raised else table)
    times: list[float] = []
    while len(times) < 3 and sum(times) < 2:
        solver = SimpleLinearSumAssignment()
        solver.add_arcs_with_cost(edges.row, edges.col, edges.data.astype(np.int64))
        times.append(seconds(solver.solve, repeats=1))
    return min(times), solver.optimal_cost() - raised * table.shape[0]


def peer(name: str, table: np.ndarray | csr_array) -> Callable[[], np.ndarray]:
    """A call that gives each row's column."""
    if name == "lap":
        import lap

        return lambda: lap.lapjv(table)[1]
    if name == "lapjv":
        import lapjv

        return lambda: lapjv.lapjv(table, force_doubles=True)[0]
    if name == "laprust":
        import laprust

        return lambda: laprust.lapjv(table)[-1]
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching as sparse_assignment

    method = linear_sum_assignment if isinstance(table, np.ndarray) else sparse_assignment
    return lambda: method(table)[1]


def measure(solver: str, kind: str, rows: int) -> tuple[float, float, float]:
    """Seconds, the total, and the process's peak memory in GB."""
    table = (
        np.array(generate(kind, rows, 1).costs) if kind in DENSE_KINDS else sparse_table(kind, rows)
    )
    found: list[Any] = []
    if solver == "ortools":
        taken, total = with_ortools(table)
    elif solver == "ours":
        solve(Instance(table, 1))  # loads the kernels
        taken = seconds(lambda: found.append(solve(Instance(table, 1)).objective), 3, 1)
        total = found[0]
    else:
        call = peer(solver, table)
        taken = seconds(lambda: found.append(call()), 3, 1)
        total = table[np.arange(rows), found[0]].sum()
    return taken, total, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def compare(kind: str, rows: int, peers: tuple[str, ...]) -> tuple[dict[str, float], float]:
    times = {}
    totals = set()
    memory = 0.0
    limit = DENSE_TIME_LIMIT if kind in DENSE_KINDS else SPARSE_TIME_LIMIT
    for solver in ("ours", *peers):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            job = pool.apply_async(measure, (solver, kind, rows))
            try:
                times[solver], total, peak = job.get(None if solver == "ours" else limit)
            except multiprocessing.TimeoutError:
                times[solver] = np.inf
                continue
        totals.add(total)
        memory = memory or peak
    if len(totals) > 1:
        sys.exit(f"{kind}, {rows} rows: the totals differ: {totals}")
    return times, memory


def shown(time: float | None) -> str:
    return "–" if time is None else f"{time:.3g}" if time < np.inf else "time limit"


def dense() -> None:
    heading("Dense (s)", "kind", "n", "ours", *DENSE_PEERS, "ours ÷ fastest")
    ratios = []
    for kind in some(DENSE_KINDS):
        for rows in DENSE_SIZES:
            times, _ = compare(kind, rows, DENSE_PEERS)
            ratio = against_the_fastest(times, DENSE_PEERS)
            line(kind, rows, *map(shown, times.values()), f"{ratio:.2f}")
        ratios.append(ratio)
    say(f"\nAt n = {rows}: geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def sparse() -> None:
    heading(
        "Sparse (s)", "shape", "rows", "ours", "ortools", "scipy", "ours ÷ fastest", "our peak (GB)"
    )
    for shape, rows in some(SPARSE_TABLES):
        # OR-Tools takes square tables only, and SciPy is slow wherever OR-Tools can stand in.
        peers = ("ortools", "scipy") if rows <= 10_000 else ("ortools",)
        if shape == "rectangular":
            peers = ("scipy",)
        times, memory = compare(shape, rows, peers)
        ratio = against_the_fastest(times, peers)
        line(
            shape,
            f"{rows:,}",
            *(shown(times.get(name)) for name in ("ours", "ortools", "scipy")),
            f"{ratio:.2f}",
            f"{memory:.2f}",
        )

    def refuse() -> None:
        try:
            Instance(infeasible, 1)
        except InfeasibleError:
            return
        sys.exit("an infeasible table was accepted")

    infeasible = sparse_table("infeasible", SPARSE_ROWS)
    table = sparse_table("random", SPARSE_ROWS)
    say(f"\nAn infeasible table of {SPARSE_ROWS:,} rows is refused in {seconds(refuse):.2f} s")
    results = []
    m = SPARSE_ROWS // 50
    taken = seconds(lambda: results.append(solve(Instance(table, m, 50))), 2, 60)
    say(f"{SPARSE_ROWS:,} rows, m = {m}, capacity 50: {results[0].verdict}, in {taken:.1f} s")


if __name__ == "__main__":
    with recorded():
        say(", ".join(f"{name} {version(name)}" for name in DENSE_PEERS))
        dense()
        sparse()
        say("\nAll totals agree.")
