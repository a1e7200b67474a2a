"""Run the tasks that a results folder still lacks, and store each as it finishes."""

import random
from collections.abc import Generator, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from joblib import cpu_count

from ..algorithms.external.memory import entrants_share
from ..algorithms.external.supervisor import Supervision
from ..errors import InputError, counted
from ..formats import instance_file
from ..generators.grid import Spec
from ..results.benchmarks import best_published
from ..results.plan_paths import solution_path
from ..results.rows import OK, Key, Row, key_of
from ..results.store import Store
from .cluster import on_cluster
from .config import load_config
from .design import Config
from .entrants import release
from .entries import Entry
from .plan_files import store_runs
from .progress import ProgressBar
from .task import Finished, Run, Task, failure, perform
from .workers import Worker, in_workers


def grid_tasks(
    config: Config, algorithms: tuple[Entry, ...], instances: Path, keep: bool
) -> list[Task]:
    specs = config.specs()
    records = best_published({spec.name for spec in specs}, config.seed)
    return [
        Task(
            spec.name,
            spec,
            algorithms,
            config.options,
            instance_file.path_of(spec, instances),
            keep,
            record=records.get(spec.name),
        )
        for spec in specs
    ]


def on_the_outsiders(tasks: list[Task], name: str) -> str | None:
    """Say which instances the config does not have, so that none is published under its name."""
    benchmark = load_config(name)
    outside = [
        task.name
        for task in tasks
        if isinstance(task.source, Spec) and not benchmark.has(task.source)
    ]
    if not outside:
        return None
    return (
        f"Note: the flags go outside the benchmark {name}, which lacks {len(outside):,} of these "
        f"{counted(len(tasks), 'instance')}, such as {outside[0]}"
    )


def alternating(tasks: Iterable[Task]) -> list[Task]:
    """Reverse every other task's algorithms, so that none always finds the caches warm."""
    return [
        replace(task, algorithms=task.algorithms[:: -1 if at % 2 else 1])
        for at, task in enumerate(tasks)
    ]


def seed_of(tasks: list[Task]) -> int | None:
    """Return the seed of the generated instances among them, if there are any."""
    seeds = sorted({task.source.seed for task in tasks if isinstance(task.source, Spec)})
    if len(seeds) > 1:
        raise InputError(
            f"the files were made with the seeds {seeds}, and a results folder holds one; run "
            "each seed's files with a --results folder of their own"
        )
    return seeds[0] if seeds else None


def keys_of(tasks: list[Task]) -> set[Key]:
    return {entry.key_on(task.name) for task in tasks for entry in task.algorithms}


def still_to_do(tasks: list[Task], rows: dict[Key, Row], folder: Path) -> list[Task]:
    """Cut the tasks down to the runs that are not stored with everything that was asked for.

    As in BenchExec, a run that the algorithm lost is a result, or it could try until it wins.
    Otherwise a user's table is solved afresh every time.
    """

    def lacking(task: Task, entry: Entry) -> bool:
        row = rows.get(entry.key_on(task.name))
        if row is not None and row.stands and row.version in (None, entry.version):
            return False
        if row is None or row.status != OK or task.origin:
            return True
        return task.keep_solutions and not solution_path(folder, *key_of(row)).exists()

    cut = [
        replace(task, algorithms=tuple(filter(partial(lacking, task), task.algorithms)))
        for task in tasks
    ]
    return [task for task in cut if task.algorithms]


def run_tasks(
    tasks: list[Task],
    store: Store,
    jobs: int | None,
    client: Any = None,
    first: Worker | None = None,
    halt: Path | None = None,
    memory_limit: int | None = None,
) -> dict[Key, Run]:
    """Run them here, or on the cluster of a Dask client. They end early once `halt` exists.

    Without a `memory_limit`, an entrant may take its worker's share of the memory.
    """
    runs: dict[Key, Run] = {}
    if not tasks:
        return runs
    # Mixed sizes keep the estimate honest, make a partial run a fair sample, and spread any
    # drift in the machine's speed over all sets and sizes.
    tasks = random.Random(0).sample(tasks, len(tasks))
    command_id = uuid4().hex
    if memory_limit is None and client is None:  # a Dask worker knows its own share
        memory_limit = entrants_share(min(jobs or cpu_count(), len(tasks)))
    supervision = Supervision(memory_limit=memory_limit)
    tasks = [replace(task, command_id=command_id, supervision=supervision) for task in tasks]
    tasks[0] = replace(tasks[0], alone=len(tasks) == 1)
    stream: Generator[tuple[Task, Finished], None, None]
    if client is None:
        stream = _locally([replace(task, halt=halt) for task in tasks], jobs, first)
    else:
        stream = on_cluster(tasks, client)
    with closing(stream), ProgressBar("solving", [task.cost for task in tasks]) as progress:
        for task, finished in stream:
            for name, description in finished.machines.items():
                store.add_machine(name, description)
            runs |= {key_of(run.row): run for run in store_runs(finished.runs, task, store)}
            if finished.reason_to_stop:
                raise finished.reason_to_stop
            if finished.runs:
                progress.advance(task.cost)
    return runs


def _locally(
    tasks: list[Task], jobs: int | None, first: Worker | None
) -> Generator[tuple[Task, Finished], None, None]:
    """Run the tasks in workers on this machine.

    If a worker dies among several algorithms, each runs again alone, so only one is blamed.
    """
    again: list[Task] = []

    def on_death(task: Task, cause: str) -> Finished:
        if len(task.algorithms) > 1:
            again.extend(replace(task, algorithms=(entry,)) for entry in task.algorithms)
            return Finished([])
        return failure(task, cause)

    at_the_end = partial(release, tasks[0].command_id)
    with TemporaryDirectory(prefix="pmmwm-") as folder:
        tasks = [replace(task, compiling=Path(folder) / "compiling") for task in tasks]
        for batch, worker in ((tasks, first), (again, None)):
            wanted = (task for task in batch if not (task.halt and task.halt.exists()))
            yield from in_workers(perform, wanted, jobs, on_death, worker, at_the_end)
