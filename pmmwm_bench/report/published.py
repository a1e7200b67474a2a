"""Our published runs on the instances of a folder."""

from dataclasses import replace
from typing import NamedTuple

from ..bundled import bundled
from ..results.benchmarks import published_runs, record_folders
from ..results.folder import Results, read_results
from ..results.rows import Key, Row, SolvedRow, key_of, solved
from .comparison import scored_rows
from .groups import is_on_grid

_BUDGET = {"time_limit": None, "effort": 1.0}
"""What must be equal for a published run to be ranked, each with its default."""


class Published(NamedTuple):
    rows: list[SolvedRow]
    """All of them, which give bounds and best known values."""
    rivals: list[Row]
    """Those that had the folder's own time limit and effort, as they count in a comparison."""
    is_this_run: bool
    """Whether the folder holds these very runs, wherever it lies."""
    benchmark_of: dict[str, str]
    """The name of `hard` or `frontier`, for each instance that belongs to one."""


def published_for(results: Results) -> Published:
    rows = results.rows
    on_the_grid = {row.instance for row in rows if is_on_grid(row)}
    off_the_grid = {row.instance for row in rows if row.set} - on_the_grid
    found: list[SolvedRow] = []
    rivals: dict[Key, Row] = {}
    benchmark_of: dict[str, str] = {}

    def take(theirs: Results, *, is_a_fair_sample: bool) -> None:
        found.extend(solved(theirs.rows))
        # Where two folders have the same run, the later one is what a user's run should repeat.
        if is_a_fair_sample and _budget(theirs) == _budget(results):
            rivals.update({key_of(row): row for row in scored_rows(theirs)})

    if on_the_grid and (grid := read_results(bundled("results/reference"), only=on_the_grid)):
        take(grid, is_a_fair_sample=True)
    seed = results.manifest["settings"].get("seed")
    for benchmark, folder, theirs in published_runs(off_the_grid, seed):
        take(theirs, is_a_fair_sample=folder not in record_folders(benchmark))
        benchmark_of |= {row.instance: benchmark.name for row in theirs.rows}
    timings = {(key_of(row), row.seconds) for row in found}
    return Published(
        found,
        [replace(row, algorithm=row.algorithm.as_published) for row in rivals.values()],
        all((key_of(row), row.seconds) in timings for row in rows),
        benchmark_of,
    )


def _budget(results: Results) -> list[object]:
    return [results.manifest["settings"].get(key, usual) for key, usual in _BUDGET.items()]
