"""What `mp-balance` proves on tables with few rows a part, and what each of its stages adds.

`python scripts/bench_balance.py [SEEDS]`. The tables are solved on all cores, each on one.
"""

import sys
from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from measuring import describe_machine, heading, line

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms.context import Context
from pmmwm_bench.algorithms.mp_balance import Schedule, mp_balance
from pmmwm_bench.stop import clock

FIRST_SEED = 1234
"""The search was tuned on seeds below 20."""
KINDS, ROWS_A_PART = ("PLANE", "YARD", "SKILL", "RAND", "JOBS"), (2, 3, 4)
STAGES = {
    "re-splitting and annealing": Schedule(patterns=False),
    "with the pattern bound": Schedule(settling=False),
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
    found = mp_balance(instance, Context(), schedule)
    seconds = clock() - started
    # The verifier has the last word here too.
    solve(instance, lambda _: (found.matching, found.partition))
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


def main(count: int = 2) -> None:
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    describe_machine()
    heading("Five kinds, with 2, 3 and 4 rows a part", "tables of", *COLUMNS)
    for form in (
        "whole numbers",
        "many digits",
        "missing edges",
        "spare columns",
        "spare capacity",
    ):
        line(f"12 rows, {form}", *summary(tiny(form, seeds)))
    for kind in KINDS:
        line(f"120 and 240 rows, {kind}", *summary(full_parts([kind], (120, 240), seeds)))
    heading("12, 24 and 60 rows", "stages", *COLUMNS)
    for name, schedule in STAGES.items():
        line(name, *summary(full_parts(KINDS, (12, 24, 60), seeds), schedule))
    heading("JOBS with no capacity: 20 to 500 rows, 2 to 10 a part", "lengths", *COLUMNS)
    for lengths in LENGTHS:
        line(lengths, *summary(makespans(lengths)))
    heading("All rows fixed", "tables of", *COLUMNS)
    line("12 rows", *summary(own for kind in KINDS for own in all_fixed(kind, 12, (2, 3, 4, 6))))
    for kind in KINDS:
        line(f"100 rows, 4 to 10 parts, {kind}", *summary(all_fixed(kind, 100, (4, 6, 8, 10))))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
