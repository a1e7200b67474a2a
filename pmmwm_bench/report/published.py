"""Our published runs on the instances of a folder."""

from dataclasses import replace
from typing import NamedTuple

from ..bundled import bundled
from ..results.benchmarks import benchmarks, published_folders, record_folders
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


def published_for(results: Results) -> Published:
    rows = results.rows
    on_the_grid = {row.instance for row in rows if is_on_grid(row)}
    off_the_grid = {row.instance for row in rows if row.set} - on_the_grid
    # Where two folders have the same run, the later one is what a user's run should repeat.
    wanted = {bundled("results/reference"): on_the_grid}
    of_records = []
    for benchmark in benchmarks():
        of_records += record_folders(benchmark)
        wanted |= dict.fromkeys(published_folders(benchmark), off_the_grid)
    found: list[SolvedRow] = []
    rivals: dict[Key, Row] = {}
    for folder, instances in wanted.items():
        if instances and (theirs := read_results(folder, only=instances)):
            found += solved(theirs.rows)
            if _budget(theirs) == _budget(results) and folder not in of_records:
                rivals |= {key_of(row): row for row in scored_rows(theirs)}
    timings = {(key_of(row), row.seconds) for row in found}
    return Published(
        found,
        [replace(row, algorithm=row.algorithm.as_published) for row in rivals.values()],
        all((key_of(row), row.seconds) in timings for row in rows),
    )


def _budget(results: Results) -> list[object]:
    return [results.manifest["settings"].get(key, usual) for key, usual in _BUDGET.items()]
