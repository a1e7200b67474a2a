"""What each stage of `mp-balance` adds: the same tables are solved with one stage switched off.

The work is counted and not timed, so the figures are the same on a busy machine.
"""

from contextlib import ExitStack
from unittest.mock import patch

import numpy as np
from families import by_family
from joblib import Parallel, delayed
from measuring import Proofs, heading, line, proofs_of, recorded, sized, some

from pmmwm_bench import Instance, solve
from pmmwm_bench.bounds.question import SearchStatus

EFFORT = 0.2
_BALANCE = "pmmwm_bench.algorithms.balance"
WITHOUT: dict[str, dict[str, object]] = {
    "nothing": {},
    "tabu search": {"improving.Improver.improve": None},
    "annealing on histograms": {"stages.Stages.anneal_histograms": None},
    "column generation, and that annealing": {"stages.Stages.generate_columns": None},
    "the bound of the program over edges": {"stages.Stages.solve_the_edge_lp": None},
    "the dive": {"closing.Closer._dive": SearchStatus.UNKNOWN},
    "the integer program over patterns": {"closing.Closer._patterns_program": SearchStatus.UNKNOWN},
    "the second re-split": {"mp_balance._promises_a_split": False},
}
"""The functions to switch off, each with what it returns instead."""


def run(instance: Instance, stage: str) -> Proofs:
    with ExitStack() as patches:
        for name, answer in WITHOUT[stage].items():
            patches.enter_context(patch(f"{_BALANCE}.{name}", return_value=answer))
        result = solve(instance, effort=sized(EFFORT, 0.001))
    return proofs_of(result)


def main() -> None:
    families = {name: some(tables) for name, tables in by_family().items()}
    for family, tables in families.items():
        title = f"Tables of the family '{family}': {len(tables)}, at effort {EFFORT}"
        heading(title, "without", "proven", "by certificate", "mean gap (%)")
        for stage in WITHOUT:
            jobs = (delayed(run)(table, stage) for table in tables)
            proven, certified, gaps = np.array(Parallel(sized(-1, 1), batch_size=1)(jobs)).T
            line(stage, f"{proven.sum():g}", f"{certified.sum():g}", f"{gaps.mean():.2g}")


if __name__ == "__main__":
    with recorded():
        main()
