"""Whole solves: against SciPy's matchings, and at ten times the grid's size."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from measuring import (
    geometric_mean,
    heading,
    line,
    recorded,
    say,
    seconds,
    sized,
    some,
)
from scipy.optimize import linear_sum_assignment

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms.paper import loop, match_partition, pausing
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.matching.engine import Engine
from pmmwm_bench.matching.matcher import match_step


def scipy_steps(instance: Instance) -> float:
    """SciPy's time on exactly the working matrices that MP_LS matches."""
    times = []

    def both(engine: Engine, *step: Any) -> int:
        costs = np.where(instance.weights < 0, np.inf, engine.graph.weight[:, : instance.n])
        times.append(seconds(lambda: linear_sum_assignment(costs), repeats=1))
        return match_step(engine, *step)

    solve(instance, "mp-ls")  # so that the warm-up is not recorded
    with (  # the loop's own source, run by the interpreter, so that its matchings can be seen
        patch.object(match_partition, "iterate", vars(loop.iterate)["py_func"]),
        patch.object(loop, "match_or_pause", vars(pausing.match_or_pause)["py_func"]),
        patch.object(pausing, "match_step", both),
    ):
        assert solve(instance, "mp-ls").iterations == len(times)
    return sum(times)


def against_scipy() -> None:
    title = "MP_LS's matching steps by SciPy ÷ a whole mp-km-m solve, n = 1000"
    heading(title, "set", "m", "SciPy (s)", "mp-km-m (ms)", "of it partitioning", "ratio")
    ratios = []
    n = sized(1000, 130)
    for name in some(SETS):
        for m in (2, 125):
            instance = generate(name, n, m, -(-n // m))
            theirs = scipy_steps(instance)
            ours = min((solve(instance, "mp-km-m") for _ in range(3)), key=lambda run: run.seconds)
            ratios.append(theirs / ours.seconds)
            share = f"{ours.partition_seconds / ours.seconds:.0%}"
            line(name, m, f"{theirs:.2f}", f"{1000 * ours.seconds:.1f}", share, f"{ratios[-1]:.0f}")
    say(f"\nGeometric mean {geometric_mean(ratios):.0f}")


def iteration_floor() -> None:
    heading("An iteration of mp-km-m on RAND", "n", "µs")
    times = []
    for n in (4, 100):
        runs = [solve(generate("RAND", n, 2, replicate=k), "mp-km-m") for k in range(sized(200, 2))]
        times.append(np.median([run.seconds / run.iterations for run in runs]))
        line(n, f"{1e6 * times[-1]:.1f}")
    say(f"\nRatio {times[0] / times[1]:.2f}")


def start_up() -> None:
    heading("`run examples/yard.csv --m 3`", "kernels", "seconds")
    table = Path(__file__).parents[1] / "examples" / "yard.csv"
    with tempfile.TemporaryDirectory() as folder:
        call = [sys.executable, "-m", "pmmwm_bench", "run", table, "--m", "3", "--results", folder]
        place = os.environ | sized({"NUMBA_CACHE_DIR": folder}, {})
        run = partial(subprocess.run, call, env=place, check=True, capture_output=True)
        line("to be compiled", f"{seconds(run, repeats=1):.2f}")
        line("compiled", f"{seconds(run, enough=sized(10, 0.1)):.2f}")


def in_a_new_process(n: int) -> tuple[float, int]:
    result = solve(generate("RAND", n, 2), "mp-km-m")
    return result.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


def scaling() -> None:
    heading("RAND, m = 2, mp-km-m", "n", "seconds", "peak memory (MB)", "÷ the 32-bit matrix")
    for n in sized([1400, 14_000], [50]):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            taken, memory = pool.apply(in_a_new_process, (n,))
        line(n, f"{taken:.3f}", f"{memory / 1e6:.0f}", f"{memory / (4 * n * n):.1f}")


if __name__ == "__main__":
    with recorded():
        scaling()  # first: a child's peak memory starts from its parent's
        start_up()
        against_scipy()
        iteration_floor()
