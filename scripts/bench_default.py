"""`mp-balance` against the best of three baselines under a time limit, on an unpublished seed.

`python scripts/bench_default.py [SECONDS...]`. The tables are solved on all cores, each on one.
"""

import sys

import pandas as pd
from joblib import Parallel, delayed
from measuring import heading, line, recorded, sized, some

from pmmwm_bench import solve
from pmmwm_bench.algorithms.lateness import processor_allowance
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec

SEED = 4321
DEFAULT = "mp-balance"
BASELINES = ["tabu", "genetic", "mp-km-m"]
CLOSE = 0.05
"""An objective is close if it is within this percentage of the best baseline's."""


def run(spec: Spec, limit: float) -> dict[str, float]:
    """Return each objective. No baseline can beat a proven optimum, so none is run against one."""
    instance = build(spec)
    ours = solve(instance, DEFAULT, time_limit=limit)
    objectives = {
        name: ours.objective if ours.optimal else solve(instance, name, time_limit=limit).objective
        for name in BASELINES
    }
    return {DEFAULT: ours.objective, "proven": ours.optimal, "seconds": ours.seconds, **objectives}


def main(limits: list[float]) -> None:
    columns = f"within {CLOSE}%", "ahead", "most behind (%)", "proven", "late", "longest (s)"
    heading("Against the best baseline", "benchmark", "limit (s)", "instances", *columns)
    for limit in limits:
        for config in ("hard", "frontier"):
            jobs = (
                delayed(run)(spec, limit) for spec in some(load_config(config, seed=SEED).specs())
            )
            runs = pd.DataFrame(Parallel(sized(-1, 1), batch_size=1)(jobs))
            behind = 100 * (runs[DEFAULT] / runs[BASELINES].min(axis=1) - 1)
            line(
                config,
                f"{limit:g}",
                len(runs),
                f"{(behind <= CLOSE).sum()} ({(behind <= CLOSE).mean():.1%})",
                (behind < 0).sum(),
                f"{behind.max():.2f}",
                runs["proven"].sum(),
                (runs["seconds"] > processor_allowance(limit).seconds).sum(),
                f"{runs['seconds'].max():.2f}",
            )


if __name__ == "__main__":
    with recorded():
        main([float(word) for word in sys.argv[1:]] or sized([1, 5], [0.02]))
