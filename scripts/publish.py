"""Copy a results folder into its published form: `python scripts/publish.py FROM TO`."""

import csv
import gzip
import json
import shutil
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from pmmwm_bench.formats.atomic import write
from pmmwm_bench.formats.escaping import csv_text
from pmmwm_bench.results.folder import (
    EARLIER_RUNS,
    LONG_RUNS,
    MANIFEST,
    PUBLISHED_RUNS,
    RUNS,
    read_manifest,
    read_results,
)
from pmmwm_bench.results.rows import SolvedRow, format_rows, header_for, key_of, solved
from pmmwm_bench.results.store import certificate_path, solution_path


def publish(source: Path, target: Path) -> None:
    if (source / "solutions").is_dir():
        publish_the_best(source, target)
    publish_the_rows(source, target)
    if (source / LONG_RUNS).is_dir():
        publish_the_rows(source / LONG_RUNS, target / LONG_RUNS)
    shutil.rmtree(target / "figures", ignore_errors=True)
    shutil.copytree(source / "report" / "figures", target / "figures")


def publish_the_rows(source: Path, target: Path) -> None:
    """Sort and compress the rows. Nothing in them changes."""
    header, *rows = (source / RUNS).read_bytes().splitlines(keepends=True)
    target.mkdir(parents=True, exist_ok=True)
    (target / PUBLISHED_RUNS).write_bytes(gzip.compress(b"".join([header, *sorted(rows)]), mtime=0))
    shutil.copy(source / MANIFEST, target)


def solved_in(*folders: Path) -> dict[str, list[tuple[SolvedRow, Path]]]:
    """Return each instance's solved rows, with where their plans would be."""
    runs = defaultdict(list)
    for folder in folders:
        results = read_results(folder)
        for row in solved(results.rows if results else []):
            runs[row.instance].append((row, solution_path(folder, *key_of(row))))
    return runs


def publish_the_best(source: Path, target: Path) -> None:
    """Write each instance's best solution, its best bound, and what that bound rests on.

    What the target holds already stays wherever it is better, together with the row that found it.
    """
    earlier = solved_in(target, target / LONG_RUNS, target / EARLIER_RUNS)
    solutions = read_packed(target / "solutions.json.gz")
    certificates = read_packed(target / "certificates.json.gz")
    records: list[SolvedRow] = []
    lines = []
    for name, found in sorted(solved_in(source, source / LONG_RUNS).items()):
        # Of equals, `min` and `max` take the first, which is a new run.
        runs = sorted(found, key=lambda run: run[0].seconds) + earlier[name]
        best, plan = min(runs, key=lambda run: run[0].objective)
        new = [row for row, _ in found]
        # A folder holds one row per run, so one earlier row stands for both records if it can.
        rows = [*new, best, *(row for row, _ in earlier[name])]
        strongest = max(rows, key=lambda row: row.lower_bound)
        holders = [best] if best == strongest else [best, strongest]
        records += [row for row in holders if row not in new]
        if best in new:
            solutions[name] = solution_in(plan)
        claims = [json.loads(certificate_path(plan).read_text()) for _, plan in found]
        claims += filter(None, [certificates.get(name)])
        certificates[name] = max(claims, key=lambda claim: Decimal(claim["lower_bound"]))
        bound = strongest.lower_bound
        proof = "certificate" if Decimal(certificates[name]["lower_bound"]) == bound else "search"
        optimal = str(best.objective == bound).lower()
        lines.append((name, best.objective, best.algorithm, bound, proof, optimal))
    header = "instance", "objective", "algorithm", "lower_bound", "bound_proof", "optimal"
    publish_the_records(records, source, target)
    (target / "best.csv").write_text(csv_text([header, *lines]))
    write_packed(target / "solutions.json.gz", solutions)
    write_packed(target / "certificates.json.gz", certificates)


def publish_the_records(records: list[SolvedRow], source: Path, target: Path) -> None:
    """Keep these earlier rows, under one manifest with the commands and machines of them all."""
    assert len(set(map(key_of, records))) == len(records), "two records are of the same run"
    folders = target / EARLIER_RUNS, target, target / LONG_RUNS
    paths = [folder / MANIFEST for folder in folders if (folder / MANIFEST).exists()]
    manifests = [read_manifest(path) for path in paths or [source / MANIFEST]]
    merged = manifests[-1] | {
        "runs": [run for own in manifests for run in own.get("runs", [])],
        "machines": {name: one for own in manifests for name, one in own["machines"].items()},
    }
    header = header_for(records)
    text = csv_text([header]) + format_rows(records, header)
    write(target / EARLIER_RUNS / PUBLISHED_RUNS, gzip.compress(text.encode(), mtime=0))
    write(target / EARLIER_RUNS / MANIFEST, json.dumps(merged, indent=2) + "\n")


def solution_in(plan: Path) -> list[list[int]]:
    lines = list(csv.DictReader(plan.read_text().splitlines()))
    return [[int(line[key]) - 1 for line in lines] for key in ("column", "part")]


def read_packed(path: Path) -> dict[str, Any]:
    return json.loads(gzip.decompress(path.read_bytes())) if path.exists() else {}


def write_packed(path: Path, contents: object) -> None:
    path.write_bytes(gzip.compress(json.dumps(contents, separators=(",", ":")).encode(), mtime=0))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    publish(*map(Path, sys.argv[1:]))
