"""Publishing again keeps every record, with the row that holds it and no other."""

import json
import runpy
from decimal import Decimal

from support.invented_rows import SEED, report, row
from support.running import ROOT

from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.formats.atomic import write
from pmmwm_bench.results.benchmarks import record_folders
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.plan_paths import certificate_path, solution_path
from pmmwm_bench.results.rows import key_of

SCRIPT = runpy.run_path(ROOT / "scripts" / "publish.py")
SPEC = load_config(None, seed=SEED).specs()[0]


def store_a_run(folder, objective, bound):
    run = row(SPEC, "exact", objective=Decimal(objective), lower_bound=Decimal(bound))
    report(folder, [run])
    plan = solution_path(folder, *key_of(run))
    write(plan, f"row,column,cost,part\n1,{objective + 1},0,1\n")
    write(certificate_path(plan), json.dumps({"lower_bound": str(bound)}))


def test_any_number_of_publications_keep_the_best_solution_and_bound(tmp_path):
    target = tmp_path / "published"

    def publish(objective, bound, restart=None):
        source = tmp_path / f"{objective}-{bound}"
        store_a_run(source, objective, bound)
        if restart:
            store_a_run(source / "restarts", *restart)
        SCRIPT["publish"](source, target)
        found = filter(None, map(read_results, record_folders(target)))
        return sorted((row.objective, row.lower_bound) for results in found for row in results.rows)

    assert publish(20, 10) == [] and not (target / "earlier").exists()
    assert publish(25, 15) == [(20, 10)]
    assert publish(30, 5) == [(20, 10), (25, 15)]
    assert f"{SPEC.name},20,exact,15,certificate,false" in (target / "best.csv").read_text()
    assert SCRIPT["read_packed"](target / "solutions.json.gz")[SPEC.name][0] == [20]
    assert publish(19, 5) == [(25, 15)]
    assert publish(21, 5, restart=(19, 5)) == [(19, 5), (25, 15)]
    assert not (target / "restarts").exists()
    assert publish(22, 5, restart=(18, 16)) == [(18, 16)]
    assert SCRIPT["read_packed"](target / "solutions.json.gz")[SPEC.name][0] == [18]
    assert f"{SPEC.name},18,exact,16,certificate,false" in (target / "best.csv").read_text()
    assert publish(23, 5) == [(18, 16)]
    assert publish(18, 18) == [] and not (target / "earlier").exists()
