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
from pmmwm_bench.results.folder import MANIFEST, PUBLISHED_RUNS, RUNS, read_results
from pmmwm_bench.results.rows import SolvedRow, key_of, solved
from pmmwm_bench.results.store import certificate_path, solution_path


def publish(source: Path, target: Path) -> None:
    """The rows are sorted and compressed; nothing in them changes."""
    header, *rows = (source / RUNS).read_bytes().splitlines(keepends=True)
    target.mkdir(parents=True, exist_ok=True)
    (target / PUBLISHED_RUNS).write_bytes(gzip.compress(b"".join([header, *sorted(rows)]), mtime=0))
    shutil.copy(source / MANIFEST, target)
    shutil.copytree(source / "report" / "figures", target / "figures", dirs_exist_ok=True)
    if (source / "solutions").is_dir():
        publish_the_best(source, target)


def publish_the_best(source: Path, target: Path) -> None:
    """For each instance: the best solution, the best bound, and what that bound rests on."""
    runs: dict[str, list[SolvedRow]] = defaultdict(list)
    for row in solved(read_results(source).rows):
        runs[row.instance].append(row)
    lines, solutions = [], {}
    for name, rows in sorted(runs.items()):
        best = min(rows, key=lambda row: (row.objective, row.seconds))
        bound = max(row.lower_bound for row in rows)
        claims = (certificate_path(solution_path(source, *key_of(row))).read_text() for row in rows)
        certified = max(Decimal(json.loads(claim)["lower_bound"]) for claim in claims)
        proof = "certificate" if certified == bound else "search"
        optimal = str(best.objective == bound).lower()
        lines.append((name, best.objective, best.algorithm, bound, proof, optimal))
        with solution_path(source, *key_of(best)).open() as file:
            plan = list(csv.DictReader(file))
        solutions[name] = [[int(line[key]) - 1 for line in plan] for key in ("column", "part")]
    header = "instance", "objective", "algorithm", "lower_bound", "bound_proof", "optimal"
    (target / "best.csv").write_text(csv_text([header, *lines]))
    (target / "solutions.json.gz").write_bytes(
        gzip.compress(json.dumps(solutions).encode(), mtime=0)
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    publish(*map(Path, sys.argv[1:]))
