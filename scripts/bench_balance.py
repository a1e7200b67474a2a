"""`mp-balance` against `mp-km-m` and the bound: on the grid, off it, and against brute force."""

import sys
from pathlib import Path

import numpy as np
from measuring import describe_machine, heading, line

from pmmwm_bench import Instance, solve
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import SETS, is_large

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles import optimum, random_costs

SEED = 1234
"""Not a seed that the search was tuned on."""

COLUMNS = "instances", "proven optimal", "worse than mp-km-m", "gap (%)", "mp-km-m's gap (%)", "ms"


def compare(instance: Instance) -> list[float]:
    ours, theirs = solve(instance), solve(instance, "mp-km-m")
    gaps = [100 * (1 - ours.lower_bound / run.objective) for run in (ours, theirs)]
    return [ours.optimal, ours.objective > theirs.objective, *gaps, 1000 * ours.seconds]


def summary(runs: list[list[float]]) -> list[object]:
    counts, means = np.sum(runs, axis=0)[:2], np.mean(runs, axis=0)[2:]
    return [len(runs), *counts.astype(int), *(f"{mean:.4g}" for mean in means)]


def on_the_grid() -> None:
    heading(f"One replicate of the grid, seed {SEED}", "set", "n", *COLUMNS)
    specs = load_config("paper", seed=SEED, replicates=1).specs()
    for large in (False, True):
        for name in SETS:
            own = [spec for spec in specs if (spec.set, is_large(spec.n)) == (name, large)]
            line(name, "large" if large else "small", *summary([compare(build(s)) for s in own]))


def off_the_grid() -> None:
    rng = np.random.default_rng(SEED)

    def uniform(rows: int, columns: int) -> np.ndarray:
        return rng.integers(1, 10_000, (rows, columns))

    def plane(rows: int, columns: int) -> np.ndarray:
        return np.linalg.norm(rng.random((rows, 1, 2)) - rng.random((columns, 2)), axis=2).round(4)

    def five_huge_rows(rows: int, columns: int) -> np.ndarray:
        return uniform(rows, columns) + np.pad(rng.integers(500, 3000, 5), (0, rows - 5))[:, None]

    heading("Off the grid, 120 rows", "costs", "columns", "rows a part", *COLUMNS)
    for costs in (uniform, plane, five_huge_rows):
        for columns, size in ((120, 2), (120, 3), (120, 10), (180, 3)):
            runs = [compare(Instance(costs(120, columns), 120 // size, size)) for _ in range(10)]
            line(costs.__name__.replace("_", " "), columns, size, *summary(runs))


def against_brute_force(count: int = 3000) -> None:
    heading("Random instances with n ≤ 8")
    rng, found = np.random.default_rng(SEED), 0
    for _ in range(count):
        rows, m = int(rng.integers(4, 9)), int(rng.integers(2, 5))
        capacity = -(-rows // m) + int(rng.choice([0, 1, rows]))
        columns, high = min(rows + rng.choice([0, 2]), 8), rng.choice([10, 1000, 10**6])
        costs = random_costs(rng, rows, columns, high, rng.choice([0.4, 1]))
        result, best = solve(Instance(costs, m, capacity)), optimum(costs, m, capacity)
        assert result.lower_bound <= best
        found += result.objective == best
    print(f"The brute-force optimum on {found:,} of {count:,}; the bound was never above it")


if __name__ == "__main__":
    describe_machine()
    on_the_grid()
    off_the_grid()
    against_brute_force()
