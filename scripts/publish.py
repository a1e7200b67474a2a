"""Copy a results folder into its published form: `python scripts/publish.py FROM TO`."""

import csv
import gzip
import json
import shutil
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

from pmmwm_bench.formats.escaping import csv_text
from pmmwm_bench.results.folder import LONG_RUNS, MANIFEST, PUBLISHED_RUNS, RUNS, read_results
from pmmwm_bench.results.rows import SolvedRow, key_of, solved
from pmmwm_bench.results.store import certificate_path, solution_path


def publish(source: Path, target: Path) -> None:
    publish_the_rows(source, target)
    shutil.rmtree(target / "figures", ignore_errors=True)
    shutil.copytree(source / "report" / "figures", target / "figures")
    sources = [source]
    if (source / LONG_RUNS).is_dir():
        publish_the_rows(source / LONG_RUNS, target / LONG_RUNS)
        sources.append(source / LONG_RUNS)
    if (source / "solutions").is_dir():
        publish_the_best(sources, target)


def publish_the_rows(source: Path, target: Path) -> None:
    """The rows are sorted and compressed; nothing in them changes."""
    header, *rows = (source / RUNS).read_bytes().splitlines(keepends=True)
    target.mkdir(parents=True, exist_ok=True)
    (target / PUBLISHED_RUNS).write_bytes(gzip.compress(b"".join([header, *sorted(rows)]), mtime=0))
    shutil.copy(source / MANIFEST, target)


def publish_the_best(sources: list[Path], target: Path) -> None:
    """For each instance: the best solution, the best bound, and what that bound rests on."""
    runs: dict[str, list[tuple[SolvedRow, Path]]] = defaultdict(list)
    for source in sources:
        for row in solved(read_results(source).rows):
            runs[row.instance].append((row, solution_path(source, *key_of(row))))
    lines = []
    solutions = {}
    certificates = {}
    for name, found in sorted(runs.items()):
        best, best_plan = min(found, key=lambda run: (run[0].objective, run[0].seconds))
        bound = max(row.lower_bound for row, _ in found)
        claims = (json.loads(certificate_path(plan).read_text()) for _, plan in found)
        certificates[name] = max(claims, key=lambda claim: Decimal(claim["lower_bound"]))
        proof = "certificate" if Decimal(certificates[name]["lower_bound"]) == bound else "search"
        optimal = str(best.objective == bound).lower()
        lines.append((name, best.objective, best.algorithm, bound, proof, optimal))
        with best_plan.open() as file:
            plan = list(csv.DictReader(file))
        solutions[name] = [[int(line[key]) - 1 for line in plan] for key in ("column", "part")]
    header = "instance", "objective", "algorithm", "lower_bound", "bound_proof", "optimal"
    (target / "best.csv").write_text(csv_text([header, *lines]))
    write_packed(target / "solutions.json.gz", solutions)
    write_packed(target / "certificates.json.gz", certificates)


def write_packed(path: Path, contents: object) -> None:
    path.write_bytes(gzip.compress(json.dumps(contents, separators=(",", ":")).encode(), mtime=0))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    publish(*map(Path, sys.argv[1:]))
