"""HiGHS, loaded when first needed: one thread, no output, and stopped by our clock or Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from threading import Event
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import work
from ..kernels.arrays import Ints
from ..stop import Stop, off_the_clock

INFINITY = np.inf
_MOST_COUNTED = 2**31 - 1
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_TO_WIND_UP = 0.2


class HighsUnavailableError(ImportError):
    """HiGHS cannot be loaded into this process, or does not work as we need it to."""


@cache
def _library() -> Any:
    try:
        with off_the_clock():
            import highspy
    except ImportError as error:
        raise HighsUnavailableError(
            f"HiGHS cannot be loaded ({error}). If OR-Tools was imported first, that may be why: "
            "it brings another version of the same library"
        ) from error
    return highspy


class Entries(NamedTuple):
    """The non-zero coefficients of some new columns. Entries in one place add up."""

    column: Ints
    row: Ints
    value: np.ndarray


class Program:
    """A linear or integer program in variables of zero or more, which is minimised."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike, **options: object) -> None:
        self._highs = _library().Highs()
        # Presolve has called feasible programs infeasible (highspy 1.14.0), and our bounds rest on
        # that word.
        self.set(output_flag=False, threads=1, presolve="off", **options)
        # HiGHS fixes its number of threads once for each thread that calls it. A thread of our own
        # keeps that apart from any other use of HiGHS in the same process.
        self._thread = ThreadPoolExecutor(1)
        lower, upper = np.asarray(lower, float), np.asarray(upper, float)
        self._rows = len(lower)
        self.columns = 0
        none = np.empty(0, np.int32)
        self._highs.addRows(self._rows, lower, upper, 0, none, none, np.empty(0))

    def set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != _library().HighsStatus.kOk:
                raise HighsUnavailableError(f"HiGHS refuses the option {name} = {value!r}")

    def add(
        self, costs: np.ndarray, entries: Entries, upper: float = INFINITY, whole: bool = False
    ) -> Ints:
        """Add a column for each cost, and return their numbers."""
        count = len(costs)
        places, merged = np.unique(entries.column * self._rows + entries.row, return_inverse=True)
        values = np.bincount(merged, entries.value, len(places))
        starts = np.searchsorted(places, np.arange(count) * self._rows).astype(np.int32)
        rows = (places % self._rows).astype(np.int32)
        bounds = np.zeros(count), np.zeros(count) + upper
        self._highs.addCols(count, costs, *bounds, len(places), starts, rows, values)
        numbers = np.arange(self.columns, self.columns + count, dtype=np.int32)
        self.columns += count
        if whole:
            self._highs.changeColsIntegrality(count, numbers, np.ones(count, np.uint8))
        return numbers

    def bound_row(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(int(row), lower, upper)

    def solve_linear(self, stop: Stop, iterations: int) -> tuple[bool, int]:
        """Solve, and return whether it reached the optimum and how many iterations it took."""
        self.set(time_limit=self._highs.getRunTime() + stop.seconds_left())
        self.set(simplex_iteration_limit=min(iterations, _MOST_COUNTED))
        self._thread.submit(self._highs.run).result()
        return self.status == "kOptimal", max(self._highs.getInfo().simplex_iteration_count, 0)

    def solve_whole(self, stop: Stop, checks: int, work_factor: int = 1) -> str:
        """Solve, and return the status after at most so many of HiGHS's checks for an interruption.

        Those come at fixed points of its work, so counting them repeats exactly. Seconds can pass
        between two, so it runs in a thread, which is left to wind up alone if it does not answer.
        `work_factor` multiplies the work that is counted for each check.
        """
        abandoned = Event()
        made = 0
        work_per_check = work_factor * (work.PER_MIP_CHECK + work.PER_MIP_COLUMN * self.columns)
        checks = int(min(checks, stop.meter.left / work_per_check))

        def check(event: Any) -> None:
            nonlocal made
            made += 1
            if made > checks or abandoned.is_set():
                event.interrupt()

        self._highs.cbMipInterrupt.subscribe(check)
        self.set(time_limit=stop.seconds_left())
        running = self._thread.submit(self._highs.run)
        try:
            while not running.done() and not stop.due():
                wait([running], _SECONDS_BETWEEN_LOOKS)
        finally:
            abandoned.set()
            wait([running], _SECONDS_TO_WIND_UP)
        stop.spend(work_per_check * min(made, checks + 1))
        return self.status if running.done() else "abandoned"

    @property
    def status(self) -> str:
        return str(self._highs.getModelStatus().name)

    @property
    def has_solution(self) -> bool:
        return bool(self._highs.getInfo().primal_solution_status == 2)

    @property
    def objective(self) -> float:
        return float(self._highs.getInfo().objective_function_value)

    def values(self) -> np.ndarray:
        return np.array(self._highs.getSolution().col_value)

    def duals(self) -> np.ndarray:
        return np.array(self._highs.getSolution().row_dual)
