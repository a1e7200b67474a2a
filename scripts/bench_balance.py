"""What `mp-balance` proves on tables with few rows a part, and what each of its stages adds.

`python scripts/bench_balance.py [SEEDS]`. The tables are solved on all cores, each on one.
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from measuring import describe_machine, heading, line
from scipy.sparse import coo_array
from scipy.spatial import KDTree
from textbook import textbook_in_cp_sat, textbook_in_highs

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms.balance.mp_balance import Schedule, mp_balance
from pmmwm_bench.algorithms.context import Context
from pmmwm_bench.problem.verifier import verify
from pmmwm_bench.stop import Stop, clock

FIRST_SEED = 1234
"""The search was tuned on seeds below 20."""
KINDS = ("PLANE", "YARD", "SKILL", "RAND", "JOBS")
ROWS_A_PART = (2, 3, 4)
STAGES = {
    "re-splitting and annealing": Schedule(decomposition=False, edge_lp=False),
    "with whole matchings": Schedule(edge_lp=False),
    "with the LP over edges instead": Schedule(decomposition=False),
    "all stages": Schedule(),
}
LENGTHS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "uniform, 90 to 100": lambda rng, n: rng.integers(90, 101, n),
    "uniform, 1 to 100": lambda rng, n: rng.integers(1, 101, n),
    "uniform, 1 to 10,000": lambda rng, n: rng.integers(1, 10_001, n),
    "normal, 100 ± 20": lambda rng, n: rng.normal(100, 20, n).round().clip(1),
    "normal, 1,000 ± 250": lambda rng, n: rng.normal(1000, 250, n).round().clip(1),
}
COLUMNS = "tables", "proven", "by certificate", "mean gap (%)", "mean time (s)", "longest (s)"


class Run(NamedTuple):
    proven: bool
    certified: bool
    gap: float
    seconds: float


def run(instance: Instance, schedule: Schedule) -> Run:
    started = clock()
    found = mp_balance(instance, Context(stop=Stop()), schedule)
    seconds = clock() - started
    # The verifier has the last word here too.
    verify(instance, found.matching, found.partition, found.objective)
    certified = found.argument is not None and found.argument.bound == found.objective
    gap = 100 * (1 - found.bound / found.objective)
    return Run(found.bound == found.objective, certified, gap, seconds)


def summary(
    instances: Iterable[Instance], schedule: Schedule = STAGES["all stages"]
) -> list[object]:
    runs = np.array(Parallel(-1, batch_size=1)(delayed(run)(own, schedule) for own in instances))
    proven, certified, gaps, times = runs.T
    return [
        len(runs),
        int(proven.sum()),
        int(certified.sum()),
        *(f"{value:.2g}" for value in (gaps.mean(), times.mean(), times.max())),
    ]


def full_parts(kinds: Iterable[str], sizes: Iterable[int], seeds: range) -> list[Instance]:
    shapes = product(kinds, sizes, ROWS_A_PART, seeds)
    return [generate(kind, n, n // size, size, seed) for kind, n, size, seed in shapes]


def tiny(form: str, seeds: range) -> Iterable[Instance]:
    for kind, size, seed in product(KINDS, ROWS_A_PART, seeds):
        rng = np.random.default_rng(seed)
        costs = np.array(
            generate(kind, 18 if form == "spare columns" else 12, 1, seed=seed).costs[:12]
        )
        if form == "many digits":
            costs += rng.random((12, 1) if kind == "JOBS" else costs.shape)
        if form == "missing edges":
            costs[(rng.random(costs.shape) < 0.5) & (np.eye(12) == 0)] = np.inf
        yield Instance(costs, 12 // size, None if form == "spare capacity" else size)


def makespans(lengths: str) -> Iterable[Instance]:
    for n, size in product((20, 60, 200, 500), (2, 2.5, 3, 5, 10)):
        column = LENGTHS[lengths](np.random.default_rng([FIRST_SEED, n, int(2 * size)]), n)
        yield Instance(np.repeat(column[:, None], n, axis=1), int(n / size))


def all_fixed(kind: str, n: int, part_counts: Iterable[int]) -> Iterable[Instance]:
    for m in part_counts:
        fixed = np.random.default_rng([FIRST_SEED, m]).permutation(n) % m
        yield Instance(generate(kind, n, m, seed=FIRST_SEED).costs, m, fixed=fixed)


def large(kind: str) -> list[Instance]:
    return [generate(kind, 2100, 2100 // size, size, FIRST_SEED) for size in (2, 3, 5)]


def nearest_columns(size: int, n: int = 21_000) -> Instance:
    """Points in a plane, each with the 20 nearest of the same points moved a little."""
    rng = np.random.default_rng([FIRST_SEED, size])
    rows = rng.uniform(0, 6000, (n, 2))
    columns = rows + rng.uniform(-60, 60, (n, 2))
    near = KDTree(columns).query(rows, 20)[1]
    lacks_its_own = (near != np.arange(n)[:, None]).all(axis=1)
    near[lacks_its_own, -1] = np.flatnonzero(lacks_its_own)
    costs = np.rint(np.linalg.norm(rows[:, None] - columns[near], axis=2)) + 1
    table = coo_array((costs.ravel(), (np.arange(n).repeat(20), near.ravel())), (n, n))
    return Instance(table, n // size, size)


def with_decimals(kind: str) -> Iterable[Instance]:
    """In hundredths and in full doubles by turns."""
    shapes = (
        (24, 3),
        (24, 4),
        (60, 3),
        (60, 5),
        (60, 10),
        (120, 4),
        (120, 6),
        (180, 3),
        (180, 5),
        (180, 10),
    )
    for at, (n, size) in enumerate(shapes):
        rng = np.random.default_rng([FIRST_SEED, n, size])
        if kind == "PLANE":
            rows, columns = rng.uniform(0, 1000, (2, n, 2))
            costs = np.linalg.norm(rows[:, None] - columns, axis=2)
        else:
            costs = np.outer(rng.uniform(0.6, 1.6, n), rng.lognormal(4.5, 0.6, n))
            costs *= rng.uniform(0.9, 1.1, (n, n))
        yield Instance(costs if at % 2 else costs.round(2), n // size, size)


def against_peers(seconds: float = 2.0) -> None:
    """Gaps are to the best bound of the three. A solver without a solution counts as 100%."""
    solvers = {"mp-balance": ours, "HiGHS": textbook_in_highs, "CP-SAT": textbook_in_cp_sat}
    heading(
        f"The textbook integer program, {seconds:g} s each",
        "rows",
        "solver",
        "proven",
        "mean gap (%)",
    )
    for n in (12, 30, 60):
        instances = [generate(kind, n, n // 3, 3, FIRST_SEED) for kind in KINDS]
        jobs = (delayed(solver)(own, seconds) for solver in solvers.values() for own in instances)
        found = np.reshape(Parallel(-1, batch_size=1)(jobs), (len(solvers), len(instances), 2))
        objectives = found[..., 0]
        bounds = np.ceil(found[..., 1] - 1e-6)
        for name, own, own_bounds in zip(solvers, objectives, bounds, strict=True):
            gap = 100 * (1 - bounds.max(axis=0) / own).mean()
            line(n, name, f"{(own <= own_bounds).sum()} of {len(own)}", f"{gap:.2g}")


def ours(instance: Instance, seconds: float) -> tuple[float, float]:
    result = solve(instance, time_limit=seconds)
    return result.objective, result.lower_bound


def main(count: int = 2) -> None:
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    describe_machine()
    heading("Large tables", "tables of", *COLUMNS)
    for kind in KINDS:
        line(f"2,100 rows, {kind}", *summary(large(kind)))
    line("21,000 rows, sparse", *summary(map(nearest_columns, (2, 3))))
    heading("Decimals: 24 to 180 rows, 3 to 10 a part", "kind", *COLUMNS)
    for kind in ("PLANE", "SKILL"):
        line(kind, *summary(with_decimals(kind)))
    heading("Five kinds, with 2, 3 and 4 rows a part", "tables of", *COLUMNS)
    for form in (
        "whole numbers",
        "many digits",
        "missing edges",
        "spare columns",
        "spare capacity",
    ):
        line(f"12 rows, {form}", *summary(tiny(form, seeds)))
    line("12, 24 and 60 rows", *summary(full_parts(KINDS, (12, 24, 60), seeds)))
    for kind in KINDS:
        line(f"120 and 240 rows, {kind}", *summary(full_parts([kind], (120, 240), seeds)))
    heading("By stages, at a tenth of the effort", "stages", *COLUMNS)
    for n, (name, schedule) in product((60, 600), STAGES.items()):
        brief = replace(schedule, budget=schedule.budget / 10)
        line(f"{n} rows: {name}", *summary(full_parts(KINDS, [n], seeds[:1]), brief))
    heading("JOBS with no capacity: 20 to 500 rows, 2 to 10 a part", "lengths", *COLUMNS)
    for lengths in LENGTHS:
        line(lengths, *summary(makespans(lengths)))
    heading("All rows fixed", "tables of", *COLUMNS)
    line("12 rows", *summary(own for kind in KINDS for own in all_fixed(kind, 12, (2, 3, 4, 6))))
    line(
        "100 rows, 4 and 10 parts",
        *summary(own for kind in KINDS for own in all_fixed(kind, 100, (4, 10))),
    )
    against_peers()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
