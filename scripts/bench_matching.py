"""One cold matching against SciPy, lap and lapjv, on the same matrices in one run.

Ours is timed from the instance's weights to the canonical matching, with the copy into the working
matrix. A peer gets whole numbers, already in the doubles that it wants, and runs in a child
process so that it can be given a time limit.
"""

import multiprocessing
import sys
from functools import partial
from importlib.metadata import version
from statistics import fmean

import lap
import lapjv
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
)
from scipy.optimize import linear_sum_assignment

from pmmwm_bench import Instance, generate
from pmmwm_bench.algorithms.parameters import PENALTY_FACTOR
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.generators.grid import is_large
from pmmwm_bench.matching.matcher import Matcher

SIZES = sized([150, 1000, 1400], [1000])
REPLICATES = sized(3, 1)
TIME_LIMIT = 30
PEERS = {
    "scipy": lambda costs: linear_sum_assignment(costs)[1],
    "lap": lambda costs: lap.lapjv(costs)[1],
    "lapjv": lambda costs: lapjv.lapjv(costs, force_doubles=True)[0],
}


def ours(instance: Instance) -> np.ndarray:
    matcher = Matcher(instance.weights, PENALTY_FACTOR * instance.max_weight)
    matcher.match()
    return matcher.graph.column_of


def run_peer(name: str, costs: np.ndarray) -> tuple[float, np.ndarray]:
    answers = []
    return seconds(lambda: answers.append(PEERS[name](costs))), answers[0]


def time_all(instance: Instance) -> dict[str, float]:
    rows = np.arange(instance.n)
    # Ten times the largest weight keeps a missing edge out of these optima, as the check shows.
    costs = np.where(instance.weights < 0, 10 * instance.max_weight, instance.weights).astype(float)
    weight = costs[rows, ours(instance)].sum()
    times = {"ours": seconds(partial(ours, instance))}
    for name in PEERS:
        with multiprocessing.Pool(1) as pool:
            try:
                times[name], matching = pool.apply_async(run_peer, (name, costs)).get(TIME_LIMIT)
            except multiprocessing.TimeoutError:
                times[name] = np.inf
                continue
        if len(set(matching)) < instance.n or costs[rows, matching].sum() != weight:
            sys.exit(f"{instance.name}: {name} and we disagree on the weight")
    return times


def main() -> None:
    say(", ".join(f"{name} {version(name)}" for name in PEERS))
    heading("One cold matching (ms)", "set", "n", "ours", *PEERS, "ours ÷ fastest peer")
    large = []
    for n in SIZES:
        for name in sized(SETS, ("RAND",)):
            runs = [time_all(generate(name, n, 2, replicate=k)) for k in range(REPLICATES)]
            mean = {solver: fmean(run[solver] for run in runs) for solver in runs[0]}
            ratio = against_the_fastest(mean, PEERS)
            shown = [
                f"{1000 * time:.4g}" if time < np.inf else "time limit" for time in mean.values()
            ]
            line(name, n, *shown, f"{ratio:.2f}")
            if is_large(n):
                large.append(ratio)
    say("\nAll weights agree.")
    say(f"At large n: geometric mean {geometric_mean(large):.2f}, worst {max(large):.2f}")


if __name__ == "__main__":
    with recorded():
        main()
