"""Copy a results folder into its published form: `python scripts/publish.py FROM TO`."""

import csv
import gzip
import json
import shutil
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from pmmwm_bench.formats.atomic import write
from pmmwm_bench.formats.escaping import csv_text
from pmmwm_bench.results.benchmarks import (
    EARLIER_RUNS,
    LONG_RUNS,
    RESTARTS,
    earlier_folders,
    record_folders,
)
from pmmwm_bench.results.folder import (
    MANIFEST,
    PUBLISHED_RUNS,
    RUNS,
    read_manifest,
    read_results,
)
from pmmwm_bench.results.plan_paths import certificate_path, solution_path
from pmmwm_bench.results.rows import SolvedRow, key_of, solved
from pmmwm_bench.results.rows_csv import header_for, whole_file


class StoredRun(NamedTuple):
    row: SolvedRow
    folder: Path

    @property
    def plan(self) -> Path:
        return solution_path(self.folder, *key_of(self.row))


def publish(source: Path, target: Path) -> None:
    has_long_runs = (source / LONG_RUNS).is_dir()
    if (source / "solutions").is_dir():
        records = publish_the_best(source, target)
        replaced = [target, target / RESTARTS, *([target / LONG_RUNS] if has_long_runs else [])]
        keep_the_records(records, replaced, target)
        publish_the_restarts(records[source / RESTARTS], source / RESTARTS, target / RESTARTS)
    publish_the_rows(source, target)
    if has_long_runs:
        publish_the_rows(source / LONG_RUNS, target / LONG_RUNS)
    shutil.rmtree(target / "figures", ignore_errors=True)
    shutil.copytree(source / "report" / "figures", target / "figures")


def publish_the_rows(source: Path, target: Path) -> None:
    """Sort and compress the rows. Nothing in them changes."""
    header, *rows = (source / RUNS).read_bytes().splitlines(keepends=True)
    write(target / PUBLISHED_RUNS, gzip.compress(b"".join([header, *sorted(rows)]), mtime=0))
    shutil.copy(source / MANIFEST, target)


def publish_the_restarts(records: list[SolvedRow], source: Path, target: Path) -> None:
    """Of the many short runs, keep only those that hold a record."""
    shutil.rmtree(target, ignore_errors=True)
    if records:
        write_rows(target, records)
        shutil.copy(source / MANIFEST, target)


def solved_in(*folders: Path) -> dict[str, list[StoredRun]]:
    runs = defaultdict(list)
    for folder in folders:
        results = read_results(folder)
        for row in solved(results.rows if results else []):
            runs[row.instance].append(StoredRun(row, folder))
    return runs


def publish_the_best(source: Path, target: Path) -> dict[Path, list[SolvedRow]]:
    """Write each instance's best solution, its best bound, and what that bound rests on.

    What the target holds already stays wherever it is better. Returns the rows that hold a
    record, by their folder.
    """
    published = solved_in(target, target / LONG_RUNS, *record_folders(target))
    solutions = read_packed(target / "solutions.json.gz")
    certificates = read_packed(target / "certificates.json.gz")
    records = defaultdict(list)
    restarts = solved_in(source / RESTARTS)
    lines = []
    for name, new in sorted(solved_in(source, source / LONG_RUNS).items()):
        # Of equals, `min` and `max` take the first. A restart comes last, as it is kept only then.
        new.sort(key=lambda run: run.row.seconds)
        others = [*published[name], *restarts[name]]
        best = min([*new, *others], key=lambda run: run.row.objective)
        strongest = max([*new, best, *others], key=lambda run: run.row.lower_bound)
        for run in others:
            if run is best or run is strongest:
                records[run.folder].append(run.row)
        with_files = [*new, *restarts[name]]
        if best in with_files:
            solutions[name] = solution_in(best.plan)
        claims = [json.loads(certificate_path(run.plan).read_text()) for run in with_files]
        if name in certificates:
            claims.append(certificates[name])
        certificates[name] = max(claims, key=lambda claim: Decimal(claim["lower_bound"]))
        bound = strongest.row.lower_bound
        proof = "certificate" if Decimal(certificates[name]["lower_bound"]) == bound else "search"
        optimal = str(best.row.objective == bound).lower()
        lines.append((name, best.row.objective, best.row.algorithm, bound, proof, optimal))
    header = "instance", "objective", "algorithm", "lower_bound", "bound_proof", "optimal"
    write(target / "best.csv", csv_text([header, *lines]))
    write_packed(target / "solutions.json.gz", solutions)
    write_packed(target / "certificates.json.gz", certificates)
    return records


def keep_the_records(
    records: dict[Path, list[SolvedRow]], replaced: list[Path], target: Path
) -> None:
    """Leave in `earlier/` just the rows that hold a record, each under its own run's manifest.

    A folder holds one row for an instance and an algorithm, so each run has a folder of its own.
    """
    for folder in reversed(earlier_folders(target)):  # an inner folder first
        if records[folder]:
            write_rows(folder, records[folder])
        else:
            (folder / PUBLISHED_RUNS).unlink()
            (folder / MANIFEST).unlink()
        if not any(folder.iterdir()):
            folder.rmdir()
    for folder in replaced:
        if records[folder]:
            home = unused_folder_for(folder, target)
            write_rows(home, records[folder])
            shutil.copy(folder / MANIFEST, home)
    if (target / EARLIER_RUNS).is_dir() and not earlier_folders(target):
        (target / EARLIER_RUNS).rmdir()


def unused_folder_for(replaced: Path, target: Path) -> Path:
    version = read_manifest(replaced / MANIFEST)["packages"]["pmmwm-bench"]
    name = version if replaced == target else f"{version}-{replaced.name}"
    while (target / EARLIER_RUNS / name).exists():
        name += "-again"
    return target / EARLIER_RUNS / name


def write_rows(folder: Path, rows: list[SolvedRow]) -> None:
    data = whole_file(rows, header_for(rows))
    write(folder / PUBLISHED_RUNS, gzip.compress(data, mtime=0))


def solution_in(plan: Path) -> list[list[int]]:
    lines = list(csv.DictReader(plan.read_text().splitlines()))
    return [[int(line[key]) - 1 for line in lines] for key in ("column", "part")]


def read_packed(path: Path) -> dict[str, Any]:
    return json.loads(gzip.decompress(path.read_bytes())) if path.exists() else {}


def write_packed(path: Path, contents: object) -> None:
    write(path, gzip.compress(json.dumps(contents, separators=(",", ":")).encode(), mtime=0))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    publish(*map(Path, sys.argv[1:]))
