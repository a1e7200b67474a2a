"""Attack the open instances of both benchmarks with many short runs: `python scripts/restarts.py`.

Each round gives every instance that is still open one more solver seed of `mp-balance`, at the
benchmark's own time limit. The rows go to `results/local-NAME/restarts`, for `publish.py`.
"""

import math
from collections.abc import Iterable
from pathlib import Path

from joblib import cpu_count

from pmmwm_bench.algorithms.catalogue import DEFAULT_ALGORITHM
from pmmwm_bench.algorithms.names import parsed
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.entries import Entry
from pmmwm_bench.experiment.runner import grid_tasks, run_tasks, still_to_do
from pmmwm_bench.results.benchmarks import RESTARTS, benchmarks, published_folders
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.provenance import Invocation, description_of
from pmmwm_bench.results.rows import SolvedRow, solved
from pmmwm_bench.results.store import Store

SECONDS_IN_ALL = 1800
SEEDS_PER_ROUND = 4
"""A round starts new workers, which takes about as long as one run."""


def rows_in(folders: Iterable[Path]) -> list[SolvedRow]:
    found = filter(None, map(read_results, folders))
    return [row for results in found for row in solved(results.rows)]


def open_instances(benchmark: Path) -> set[str]:
    """Return those whose best solution is above their best bound, over all runs so far."""
    local = local_folder(benchmark)
    objectives: dict[str, float] = {}
    bounds: dict[str, float] = {}
    for row in rows_in([*published_folders(benchmark), local, local / RESTARTS]):
        objectives[row.instance] = min(float(row.objective), objectives.get(row.instance, math.inf))
        bounds[row.instance] = max(float(row.lower_bound), bounds.get(row.instance, 0))
    return {name for name in objectives if objectives[name] > bounds[name]}


def local_folder(benchmark: Path) -> Path:
    return Path("results", f"local-{benchmark.name}")


def run_round(benchmark: Path, instances: set[str], seeds: range) -> None:
    config = load_config(benchmark.name)
    entries = tuple(
        Entry(parsed(DEFAULT_ALGORITHM), DEFAULT_ALGORITHM, DEFAULT_ALGORITHM, seed=seed)
        for seed in seeds
    )
    tasks = grid_tasks(config, entries, Path("instances"), keep=True)
    tasks = [task for task in tasks if task.name in instances]
    folder = local_folder(benchmark) / RESTARTS
    with Store(folder, config.options, config.seed) as store:
        if seeds.start == 1:
            description = description_of(Invocation([], None, []), [DEFAULT_ALGORITHM], cpu_count())
            store.add_command(description | {"command": "make restarts"})
        run_tasks(still_to_do(tasks, store.rows, folder), store, None)


def main() -> None:
    """Run rounds until the time is spent. Each run counts as its whole limit of one second."""
    seconds_left = SECONDS_IN_ALL
    first_seed = 1  # the benchmarks' own runs have the seed 0
    while True:
        still_open = {benchmark: open_instances(benchmark) for benchmark in benchmarks()}
        instances = sum(map(len, still_open.values()))
        print(f"Before seed {first_seed}, {instances} instances are open.")
        seeds = min(SEEDS_PER_ROUND, seconds_left // instances) if instances else 0
        if not seeds:
            return
        for benchmark, names in still_open.items():
            run_round(benchmark, names, range(first_seed, first_seed + seeds))
        first_seed += seeds
        seconds_left -= seeds * instances


if __name__ == "__main__":
    main()
