"""Rows of results whose right verdict is known."""

import csv
from dataclasses import asdict, replace
from decimal import Decimal

from pmmwm_bench.algorithms.options import SolveOptions
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.generators.catalogue import GROUP_OF
from pmmwm_bench.report.build import View, build_report
from pmmwm_bench.report.pairs import pair_up
from pmmwm_bench.report.paper.claims import assess
from pmmwm_bench.report.selection import Selection
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.rows import COLUMNS, check_of, new_row
from pmmwm_bench.results.rows_csv import header_for, whole_file
from pmmwm_bench.results.store import Store

SEED = 77
SIZES = (100, 150, 190, 1000, 1200, 1400)


def as_in_the_paper(group, n):
    return (
        {1: 6, 2: 3, 3: 2, 4: 2}[group] * n / 100 if n < 1000 else {1: 19, 2: 13, 3: 9, 4: 9}[group]
    )


def row(spec, algorithm, **values):
    made = {key: value for key, value in asdict(spec).items() if key in COLUMNS}
    made |= {"instance": spec.name, "algorithm": algorithm}
    made |= {"status": "ok", "objective": Decimal(10), "lower_bound": Decimal(9), "optimal": False}
    made |= {"iterations": 21, "best_iteration": 1, "seconds": 1.0, "machine": "one"} | values
    return new_row(**made)


def invented(ratio=as_in_the_paper, sizes=SIZES, step_power=2, cold_power=3):
    rows = []
    for spec in load_config(None, n=sizes, replicates=1, seed=SEED).specs():
        times = {
            "mp-ls": (ratio(GROUP_OF[spec.set], spec.n), cold_power),
            "mp-km-m": (1, step_power),
        }
        for algorithm, (seconds, power) in times.items():
            phases = {"first_matching_seconds": 0.0, "matching_seconds": (spec.n / 2000) ** power}
            rows.append(row(spec, algorithm, seconds=seconds, partition_seconds=0.1, **phases))
    return rows


def report(tmp_path, rows, compare=(), system="Linux", time_limit=None, **view):
    with Store(tmp_path, SolveOptions(time_limit=time_limit), SEED) as store:
        store.add_machine("one", {"system": system, "packages": {"numpy": "2"}})
        store.add(rows)
    lines, passed = build_report(
        tmp_path, tmp_path / "report", View(Selection(compared=compare), **view)
    )
    return "\n".join(lines), passed


def table(folder, name, kind="tables"):
    lines = (folder / f"report/{kind}/{name}.csv").read_text("utf-8-sig").splitlines()
    return list(csv.DictReader(lines))


def claims_of(rows):
    return {claim.name: claim for claim in assess(pair_up(rows))}


def rewrite_rows(folder, change):
    """Change the rows that `run` wrote, as if it had stored them so."""
    changed = map(change, read_results(folder).rows)
    rows = [replace(row, check=check_of(row)) for row in changed]
    (folder / "runs.csv").write_bytes(whole_file(rows, header_for(rows)))
