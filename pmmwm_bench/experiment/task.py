"""The unit of work: one instance, and its algorithms back to back in one worker."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.catalogue import OURS
from ..algorithms.external.importing import cause_of
from ..algorithms.external.supervisor import NeverReady, OverBudget, Supervision
from ..algorithms.options import SolveOptions
from ..errors import InputError
from ..formats import instance_file
from ..formats.escaping import one_line
from ..formats.plan import plan_csv
from ..generators.grid import Spec
from ..kernels.arrays import Ints
from ..problem.instance import Instance
from ..problem.result import Progress, Result
from ..repeating import every
from ..results.machine import this_machine
from ..results.rows import ALGORITHM, COLUMNS, DROPPED, FAILED, HARNESS, OK, Row, new_row
from ..results.store import Plan
from ..stop import HALT
from .entrants import ChangedError, Entrant, entrant_for, give_up
from .entries import Entry
from .pauses import noting_pauses
from .watch import watching

_SECONDS_BETWEEN_LOOKS = 0.05
_PARAMETERS = ("set", "n", "m", "capacity", "seed", "replicate")
_AS_IN_RESULT = ("optimal", "precision", "iterations", "best_iteration", "timed_out")


class Origin(NamedTuple):
    """The file that a user named."""

    path: str
    said: tuple[str, ...]
    """What reading it printed."""
    is_workbook: bool = False
    without_room: tuple[tuple[int, int], ...] = ()
    """The pairs of m and capacity that were asked for, but cannot hold all rows."""


@dataclass(frozen=True)
class Task:
    name: str
    source: Spec | Instance
    algorithms: tuple[Entry, ...]
    """The algorithms, in the order in which they run."""
    options: SolveOptions
    file: Path | None = None
    """Where a generated instance may be stored. Without the file it is built from its seed."""
    keep_solutions: bool = False
    record: Decimal | None = None
    """The best published objective. A solution that beats it is kept in any case."""
    origin: Origin | None = None
    start: tuple[Ints, Ints] | None = None
    alone: bool = False
    """Whether it is the only one, and so has no progress bar."""
    halt: Path | None = None
    """Once this file exists, the search is to end with the best that it has."""
    compiling: Path | None = None
    """This file exists once some worker has said that it is compiling."""
    notes: tuple[str, ...] = ()
    """What was said of its start."""
    command_id: str = ""
    """A worker keeps an entrant's process for the tasks of one command, and for no other."""
    supervision: Supervision = field(default_factory=Supervision)
    """The memory that each entrant may take, and where the user is told of a wait."""

    @property
    def cost(self) -> float:
        """Return a rough time for the progress bar.

        On BPS, KM is cubic; elsewhere near quadratic.
        """
        if self.options.time_limit is not None:  # a small table may use it up, and a large one not
            return 1.0
        n = self.source.n
        bps = isinstance(self.source, Spec) and self.source.family.name == "BPS"
        return 3e-3 + 1.6e-7 * n**2 + bps * 1.2e-9 * n**3


@dataclass
class Run:
    """A row, with the solution and its plan if they were asked for."""

    row: Row
    result: Result | None = None
    plan: Plan | None = None
    refused: bool = False
    """Whether it failed because the algorithm does not take such an instance."""
    path: Path | None = None
    """Where its plan was written."""
    notes: tuple[str, ...] = ()
    """What the user is told of it, such as what became of a better plan that was there before."""


@dataclass
class Finished:
    runs: list[Run]
    machines: dict[str, dict[str, Any]] = field(default_factory=dict)
    reason_to_stop: InputError | OSError | None = None
    """Why the command cannot go on after these runs."""


def perform(task: Task) -> Finished:
    """Run the task in a worker. Whatever goes wrong ends up in a row."""
    from ..kernels.jit import ANNOUNCER

    ANNOUNCER.marker = task.compiling
    machine, description = this_machine()
    try:
        instance = instance_of(task)
    except Exception as error:
        return failure(task, cause_of(error))
    runs = []
    with _obeying(task.halt):
        for algorithm in task.algorithms:
            try:
                runs.append(_run_through_pauses(task, instance, algorithm, machine))
            except (ChangedError, OSError) as error:
                return Finished(runs, {machine: description}, error)
            if HALT.is_set():
                break
    return Finished(runs, {machine: description})


@contextmanager
def _obeying(halt: Path | None) -> Iterator[None]:
    """Halt the search once the file exists. Unlike a signal, that works on every system."""

    def look() -> None:
        if halt and halt.exists():
            HALT.set()

    try:
        with every(_SECONDS_BETWEEN_LOOKS, look) if halt else nullcontext():
            yield
    finally:
        HALT.clear()


def _run_through_pauses(task: Task, instance: Instance, algorithm: Entry, machine: str) -> Run:
    """Make a paused run of an experiment again, since its times are spoilt.

    Only once, for a throttle pauses all the time. A planner's search is never thrown away.
    """
    with noting_pauses() as pauses:
        run = _run(task, instance, algorithm, machine)
    if not pauses.count or task.origin:
        return run
    with noting_pauses() as pauses:
        run = _run(task, instance, algorithm, machine)
    note = f"{task.name}: {algorithm.name} was paused, so it was made again"
    if pauses.count:
        note += "; it was paused that time too, which may have spoilt its times"
    return replace(run, notes=(*run.notes, note))


def _run(task: Task, instance: Instance, algorithm: Entry, machine: str) -> Run:
    from ..algorithms.solver import solve

    how_to_stop = "Ctrl-C stops, and keeps the best plan so far" if task.halt else "Ctrl-C stops"
    watch = watching(f"{task.name}: {algorithm.name}", how_to_stop)
    falls: list[Progress] = []
    entrant = None
    try:
        with watch if task.origin or task.alone else nullcontext() as show:

            def note(now: Progress) -> None:
                if not falls or now.objective < falls[-1].objective:
                    falls.append(now)
                if show:
                    show(now)

            options: dict[str, Any] = asdict(task.options)
            options |= {
                "start": task.start,
                "seed": algorithm.seed,
                "params": dict(algorithm.params),
            }
            entrant = _entrant_of(task, algorithm)
            ready = entrant.algorithm if entrant else algorithm.spec
            result = solve(instance, ready, **options, progress=note)
        result = replace(result, algorithm=algorithm.name)
    except (ChangedError, OSError):  # such as a full disk; an entrant's own errors come as text
        raise
    except Exception as error:
        late = error.late.seconds if isinstance(error, OverBudget) and error.late else None
        cause = cause_of(error)
        if isinstance(error, NeverReady):
            give_up(task.command_id, algorithm.label, cause)
        if algorithm.spec in OURS:  # it may refuse the instance, or lack a library
            got_the_run = not isinstance(error, InputError | ImportError)
        else:
            got_the_run = entrant is not None and entrant.has_begun
        failed = {"error": cause, "late": late, "fault": ALGORITHM if got_the_run else HARNESS}
        row = _row(task, algorithm, status=FAILED, machine=machine, **failed)
        return Run(row, refused=isinstance(error, InputError))
    values = {name: getattr(result, name) for name in _AS_IN_RESULT}
    values |= {name: round(getattr(result, name), 7) for name in COLUMNS if "seconds" in name}
    values["seconds"] = max(values["seconds"], 1e-7)  # a 0 there tells of a spreadsheet's rounding
    values |= {"objective": result.exact_objective, "lower_bound": result.exact_lower_bound}
    trace = DROPPED if result.trace_dropped else _trace(falls)
    row = _row(task, algorithm, status=OK, machine=machine, trace=trace, **values)
    notes = tuple(f"{task.name}: {algorithm.name}: {note}" for note in result.notes)
    is_a_record = task.record is not None and result.exact_objective < task.record
    if not (task.keep_solutions or is_a_record):
        return Run(row, notes=notes)
    plan = Plan(plan_csv(instance, result), json.dumps(result.certificate).encode())
    return Run(row, result, plan, notes=notes)


def _entrant_of(task: Task, entry: Entry) -> Entrant | None:
    """Return None for ours, which run in the worker itself."""
    if entry.spec in OURS:
        return None
    supervision = task.supervision._replace(name=entry.label)
    return entrant_for(task.command_id, entry.spec, entry.version, supervision)


def failure(task: Task, cause: str) -> Finished:
    """Record that we lost the task's runs, as with a dead worker or a damaged file."""
    failed = {"status": FAILED, "error": one_line(cause), "fault": HARNESS}
    return Finished([Run(_row(task, entry, **failed)) for entry in task.algorithms])


def instance_of(task: Task) -> Instance:
    if isinstance(task.source, Instance):
        return task.source
    if task.file is not None and task.file.exists():
        return instance_file.load(task.file, task.source)
    from ..generators.families import build  # loads numba

    return build(task.source)


def _trace(falls: list[Progress]) -> str | None:
    """Write the improvements as text. Of those within a fifth of one time, the last stays."""
    kept: list[Progress] = []
    for now in reversed(falls):
        if not kept or now.seconds < kept[-1].seconds / 1.2:
            kept.append(now)
    return " ".join(f"{now.seconds:.3g}={now.objective:.12g}" for now in reversed(kept)) or None


def _row(task: Task, algorithm: Entry, **values: Any) -> Row:
    source = task.source
    parameters = {name: getattr(source, name, None) for name in _PARAMETERS}
    position = task.algorithms.index(algorithm) + 1
    return new_row(
        instance=task.name,
        algorithm=algorithm.name,
        solver_seed=algorithm.seed,
        version=algorithm.version,
        position=position,
        time_limit=task.options.time_limit,
        effort=task.options.effort,
        **parameters,
        **values,
    )
