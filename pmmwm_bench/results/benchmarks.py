"""The published runs of `hard` and `frontier`, which the package carries."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from pathlib import Path

from ..bundled import bundled
from .folder import MANIFEST, Results, read_manifest, read_results
from .rows import solved

EARLIER_RUNS = "earlier"
"""Inside a benchmark's folder: a results folder for each earlier run that holds a record."""
LONG_RUNS = "long"
"""A results folder inside a benchmark's, with longer runs that sharpen its best known values."""
RESTARTS = "restarts"
"""A results folder inside a benchmark's, with the records among many short runs."""


def benchmarks() -> list[Path]:
    return [bundled("results/hard"), bundled("results/frontier")]


def earlier_folders(benchmark: Path) -> list[Path]:
    """Return the results folders in a benchmark's `earlier`, which may itself be one."""
    return sorted(path.parent for path in (benchmark / EARLIER_RUNS).rglob(MANIFEST))


def record_folders(benchmark: Path) -> list[Path]:
    """Return the folders that hold only an algorithm's best runs, which are no fair sample."""
    return [*earlier_folders(benchmark), benchmark / RESTARTS]


def published_folders(benchmark: Path) -> list[Path]:
    """Return all its results folders. The last is the one that a user's run should repeat."""
    folders = [*record_folders(benchmark), benchmark / LONG_RUNS, benchmark]
    return [folder for folder in folders if (folder / MANIFEST).exists()]


def published_runs(
    instances: Collection[str], seed: object
) -> Iterator[tuple[Path, Path, Results]]:
    """Yield each benchmark and each of its folders, with the rows on these instances."""
    for benchmark in benchmarks() if instances else ():
        for folder in published_folders(benchmark):
            has_the_seed = read_manifest(folder / MANIFEST)["settings"].get("seed") == seed
            if has_the_seed and (results := read_results(folder, only=instances)):
                yield benchmark, folder, results


def best_published(instances: Collection[str], seed: int) -> dict[str, Decimal]:
    """Return the best published objective of each instance that has one which can be beaten.

    The paper's grid is not asked, since all its optima are known.
    """
    rows = [row for *_, results in published_runs(instances, seed) for row in solved(results.rows)]
    return {row.instance: row.objective for row in sorted(rows, key=lambda row: -row.objective)}
