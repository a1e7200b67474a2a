"""The tables on which the benchmarks try `mp-balance`."""

from collections.abc import Callable, Iterable
from itertools import product

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from pmmwm_bench import Instance, generate

FIRST_SEED = 1234
"""The search was tuned on seeds below 20, and on those of `hard` and `frontier`."""
KINDS = ("PLANE", "YARD", "SKILL", "RAND", "JOBS")
ROWS_PER_PART = (2, 3, 4)
LENGTHS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "uniform, 90 to 100": lambda rng, n: rng.integers(90, 101, n),
    "uniform, 1 to 100": lambda rng, n: rng.integers(1, 101, n),
    "uniform, 1 to 10,000": lambda rng, n: rng.integers(1, 10_001, n),
    "normal, 100 ± 20": lambda rng, n: rng.normal(100, 20, n).round().clip(1),
    "normal, 1,000 ± 250": lambda rng, n: rng.normal(1000, 250, n).round().clip(1),
}


def full_parts(kinds: Iterable[str], sizes: Iterable[int], seeds: range) -> list[Instance]:
    shapes = product(kinds, sizes, ROWS_PER_PART, seeds)
    return [generate(kind, n, n // size, size, seed) for kind, n, size, seed in shapes]


def twelve_rows(form: str, seeds: range) -> Iterable[Instance]:
    for kind, size, seed in product(KINDS, ROWS_PER_PART, seeds):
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
    """Draw points in a plane, each with the 20 nearest of the same points moved a little."""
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
    """Yield tables in hundredths and in full doubles by turns."""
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


def partly_fixed(kind: str, n: int, size: int) -> Instance:
    """Fix every third row to a random part."""
    m = n // size
    parts = np.random.default_rng([FIRST_SEED, n]).permutation(n) % m
    fixed = np.where(np.arange(n) % 3, -1, parts)
    return Instance(generate(kind, n, m, seed=FIRST_SEED).costs, m, size, fixed=fixed)


def few_edges(kind: str, n: int, size: int) -> Instance:
    """Keep about ten random edges per row, and the diagonal, so that there is a matching."""
    costs = generate(kind, n, 1, seed=FIRST_SEED).costs
    is_kept = np.random.default_rng([FIRST_SEED, n]).random((n, n)) < 10 / n
    return Instance(np.where(is_kept | np.eye(n, dtype=bool), costs, np.inf), n // size, size)


def by_family() -> dict[str, list[Instance]]:
    """Return some tables of each family that the stages of the search are meant for."""
    seed = range(FIRST_SEED, FIRST_SEED + 1)
    applied = KINDS[:3]
    return {
        "small": full_parts([*applied, "JOBS"], (36, 60, 120), seed),
        "large": full_parts(applied, [600], seed),
        "decimals": full_parts(["FINEPLANE", "FINESKILL"], (24, 72), seed),
        "jobs": [
            table for lengths in list(LENGTHS)[2::2] for table in list(makespans(lengths))[5:15:2]
        ],
        "fixed rows": [partly_fixed(kind, n, 3) for kind in applied for n in (24, 60)],
        "sparse": [few_edges(kind, 240, size) for kind in applied for size in (2, 3, 4)],
        "the paper's": [generate("BPS80", 160, 20, 8, FIRST_SEED, at) for at in range(60)],
    }
