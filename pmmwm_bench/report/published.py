"""Our published runs on the instances of a folder."""

from dataclasses import replace
from typing import NamedTuple

from ..algorithms.names import PUBLISHED
from ..bundled import bundled
from ..results.folder import LONG_RUNS, earlier_folders, read_results
from ..results.rows import Key, Row, SolvedRow, key_of, solved
from .checks import scored_rows
from .groups import is_on_grid


class Published(NamedTuple):
    rows: list[SolvedRow]
    rivals: list[Row]
    """The rows of the algorithms that the folder lacks, as they count in a comparison."""
    is_this_run: bool
    """Whether the folder holds these very runs, wherever it lies."""


def published_for(rows: list[Row]) -> Published:
    on_the_grid = {row.instance for row in rows if is_on_grid(row)}
    off_the_grid = {row.instance for row in rows if row.set} - on_the_grid
    # Where two folders have the same run, the later one is what a user's run should repeat.
    wanted = {bundled("results/reference"): on_the_grid}
    for benchmark in map(bundled, ("results/hard", "results/frontier")):
        for folder in (*earlier_folders(benchmark), benchmark / LONG_RUNS, benchmark):
            wanted[folder] = off_the_grid
    found: list[SolvedRow] = []
    latest: dict[Key, Row] = {}
    for folder, instances in wanted.items():
        if instances and (results := read_results(folder, only=instances)):
            found += solved(results.rows)
            latest |= {key_of(row): row for row in scored_rows(results)}
    run_here = {row.algorithm for row in rows}
    rivals = [
        replace(row, algorithm=row.algorithm + PUBLISHED)
        for row in latest.values()
        if row.algorithm not in run_here
    ]
    timings = {(key_of(row), row.seconds) for row in found}
    return Published(found, rivals, all((key_of(row), row.seconds) in timings for row in rows))
