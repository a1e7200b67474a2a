"""What `mp-balance` proves on tables with few rows per part.

The tables are solved on all cores, each on one.
"""

from collections.abc import Iterable

import numpy as np
from families import (
    FIRST_SEED,
    KINDS,
    LENGTHS,
    all_fixed,
    full_parts,
    large,
    makespans,
    nearest_columns,
    twelve_rows,
    with_decimals,
)
from joblib import Parallel, delayed
from measuring import Proofs, heading, line, proofs_of, recorded, sized, some
from textbook import textbook_in_cp_sat, textbook_in_highs

from pmmwm_bench import Instance, generate, solve

COLUMNS = "tables", "proven", "by certificate", "mean gap (%)", "mean time (s)", "longest (s)"


def run(instance: Instance) -> tuple[Proofs, float]:
    result = solve(instance, effort=sized(1, 0.001))
    return proofs_of(result), result.seconds


def summary(instances: Iterable[Instance]) -> list[object]:
    runs = Parallel(sized(-1, 1), batch_size=1)(map(delayed(run), some(instances)))
    proven, certified, gaps = np.array([proofs for proofs, _ in runs]).T
    times = np.array([seconds for _, seconds in runs])
    return [
        len(runs),
        int(proven.sum()),
        int(certified.sum()),
        *(f"{value:.2g}" for value in (gaps.mean(), times.mean(), times.max())),
    ]


def against_peers(seconds: float) -> None:
    """Gaps are to the best bound of the three. A solver without a solution counts as 100%."""
    solvers = {"mp-balance": ours, "HiGHS": textbook_in_highs, "CP-SAT": textbook_in_cp_sat}
    heading(
        f"The textbook integer program, {seconds:g} s each",
        "rows",
        "solver",
        "proven",
        "mean gap (%)",
    )
    for n in some((12, 30, 60)):
        instances = [generate(kind, n, n // 3, 3, FIRST_SEED) for kind in KINDS]
        jobs = (
            delayed(solver)(table, seconds) for solver in solvers.values() for table in instances
        )
        found = np.reshape(Parallel(-1, batch_size=1)(jobs), (len(solvers), len(instances), 2))
        objectives = found[..., 0]
        bounds = np.ceil(found[..., 1] - 1e-6)
        for name, its_objectives, its_bounds in zip(solvers, objectives, bounds, strict=True):
            gap = 100 * (1 - bounds.max(axis=0) / its_objectives).mean()
            proven = (its_objectives <= its_bounds).sum()
            line(n, name, f"{proven} of {len(instances)}", f"{gap:.3g}")


def ours(instance: Instance, seconds: float) -> tuple[float, float]:
    result = solve(instance, time_limit=seconds)
    return result.objective, result.lower_bound


def main() -> None:
    seeds = range(FIRST_SEED, FIRST_SEED + 2)
    heading("Large tables", "tables of", *COLUMNS)
    for kind in some(KINDS):
        line(f"2,100 rows, {kind}", *summary(large(kind)))
    line("21,000 rows, sparse", *summary(map(nearest_columns, (2, 3))))
    heading("Decimals: 24 to 180 rows, 3 to 10 per part", "kind", *COLUMNS)
    for kind in ("PLANE", "SKILL"):
        line(kind, *summary(with_decimals(kind)))
    heading("Five kinds, with 2, 3 and 4 rows per part", "tables of", *COLUMNS)
    for form in (
        "whole numbers",
        "many digits",
        "missing edges",
        "spare columns",
        "spare capacity",
    ):
        line(f"12 rows, {form}", *summary(twelve_rows(form, seeds)))
    line("12, 24 and 60 rows", *summary(full_parts(KINDS, (12, 24, 60), seeds)))
    for kind in some(KINDS):
        line(f"120 and 240 rows, {kind}", *summary(full_parts([kind], (120, 240), seeds)))
    heading("JOBS with no capacity: 20 to 500 rows, 2 to 10 per part", "lengths", *COLUMNS)
    for lengths in LENGTHS:
        line(lengths, *summary(makespans(lengths)))
    heading("All rows fixed", "tables of", *COLUMNS)
    line(
        "12 rows", *summary(table for kind in KINDS for table in all_fixed(kind, 12, (2, 3, 4, 6)))
    )
    line(
        "100 rows, 4 and 10 parts",
        *summary(table for kind in KINDS for table in all_fixed(kind, 100, (4, 10))),
    )
    against_peers(sized(2.0, 0.02))


if __name__ == "__main__":
    with recorded():
        main()
