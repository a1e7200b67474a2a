"""The runs of one `run` command, and the results folder that they go into."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from pathlib import Path

from joblib import cpu_count

from ..algorithms.catalogue import ALGORITHMS, DEFAULT_ALGORITHM, PAPER_PAIR
from ..algorithms.external.memory import entrants_share
from ..console import say
from ..errors import counted
from ..results.provenance import Invocation, description_of
from ..results.rows import key_of
from ..results.store import Store, compatible_results, rows_in_words, superseded_path
from . import entries, reruns, runner
from .cluster import connect, threads_of
from .design import Config
from .interrupts import halting
from .task import Run, Task
from .workers import Worker

_SECONDS_TO_HAND_OUT_WORK = 0.01


class Batch:
    """The algorithms of a command, ready to run on its tasks."""

    def __init__(
        self,
        config: Config,
        folder: Path,
        rerun: Sequence[str],
        *,
        with_files: bool,
        with_fixed_rows: bool,
        memory_limit: int | None,
    ) -> None:
        self._options = config.options
        self._folder = folder
        self._memory_limit = memory_limit
        self._with_files = with_files
        names = config.algorithms or ((DEFAULT_ALGORITHM,) if with_files else PAPER_PAIR)
        self.algorithms, self._versions = entries.entries_for(
            names,
            config,
            say,
            with_fixed_rows=with_fixed_rows,
            memory_limit=memory_limit or entrants_share(workers=1),
        )
        self._rerun = reruns.names_to_rerun(rerun, self.algorithms)

    def workload(self, tasks: list[Task]) -> str:
        """Say what `run` would do, without writing anything."""
        entries.check_total(len(tasks), self.algorithms)
        found = compatible_results(self._folder, self._options, runner.seed_of(tasks))
        request = self._request(tasks)
        reruns.check_versions(found, request, say)
        gone = reruns.outdated(found, request)
        if gone:
            place = superseded_path(self._folder)
            say(f"Note: this command would set aside {rows_in_words(gone)} in {place}")
        stored = {key_of(row): row for row in found.rows if key_of(row) not in gone}
        return _in_words(tasks, runner.still_to_do(tasks, stored, self._folder))

    def run(
        self,
        tasks: list[Task],
        invocation: Invocation,
        jobs: int | None,
        scheduler: str | None,
        first: Worker | None,
        needed_later: str | None,
    ) -> tuple[list[Run], bool]:
        """Return the selected runs, new or stored, and whether Ctrl-C cut them short.

        The module `needed_later` loads while the workers solve.
        """
        entries.check_total(len(tasks), self.algorithms)
        seed = runner.seed_of(tasks)
        with ExitStack() as stack:
            client = stack.enter_context(connect(scheduler)) if scheduler else None
            request = self._request(tasks)
            check = partial(reruns.check_versions, request=request, say=say)
            store = stack.enter_context(Store(self._folder, self._options, seed, say, check))
            found = store.results
            store.renew(reruns.outdated(found, request), reruns.unchanged_versions(found, request))
            labels = list(dict.fromkeys(entry.label for entry in self.algorithms))
            workers = threads_of(client) if client else jobs or cpu_count()
            store.add_command(description_of(invocation, labels, workers))
            to_do = runner.still_to_do(runner.alternating(tasks), store.rows, self._folder)
            if len(tasks) > 1:
                say(_in_words(tasks, to_do))
            halt = stack.enter_context(halting(say)) if self._can_halt and not client else None
            if needed_later:
                loading = threading.Timer(_SECONDS_TO_HAND_OUT_WORK, import_module, [needed_later])
                loading.start()
                stack.callback(loading.join)
            fresh = runner.run_tasks(to_do, store, jobs, client, first, halt, self._memory_limit)
            interrupted = bool(halt and halt.exists())
        runs = fresh if interrupted else {key: Run(row) for key, row in store.rows.items()} | fresh
        keys = (entry.key_on(task.name) for task in tasks for entry in self.algorithms)
        return [runs[key] for key in keys if key in runs], interrupted

    @property
    def _can_halt(self) -> bool:
        """Only our own algorithms can hand over what they have so far."""
        return self._with_files and all(entry.spec in ALGORITHMS for entry in self.algorithms)

    def _request(self, tasks: list[Task]) -> reruns.Request:
        return reruns.Request(runner.keys_of(tasks), self._versions, self._rerun, self._with_files)


def _in_words(tasks: list[Task], to_do: list[Task]) -> str:
    runs, left = (sum(len(task.algorithms) for task in group) for group in (tasks, to_do))
    size = f"{counted(len(tasks), 'instance')}, {counted(runs, 'run')}"
    return f"{size}: {left:,} to do, {runs - left:,} stored"
