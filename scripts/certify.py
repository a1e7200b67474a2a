"""Solve a selection, and check every certificate: `python scripts/certify.py [CONFIG]`."""

import json
import sys
from collections import Counter

import numpy as np
from tqdm import tqdm

from pmmwm_bench import Instance, Result, solve
from pmmwm_bench.check_certificate import Rejected, Table, check
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.workers import in_workers
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec


def plain_table(instance: Instance) -> Table:
    weights = instance.weights
    if weights.min() >= 0:
        return Table(instance.columns, [range(instance.columns)] * instance.n, weights.tolist())
    columns = [np.flatnonzero(row >= 0) for row in weights]
    own = [row[present].tolist() for row, present in zip(weights, columns, strict=True)]
    return Table(instance.columns, [present.tolist() for present in columns], own)


def checked(instance: Instance, result: Result) -> tuple[int, int]:
    """The objective and the bound that the checker finds, from the certificate as JSON."""
    solution = list(zip(result.matching.tolist(), result.partition.tolist(), strict=True))
    return check(plain_table(instance), solution, json.loads(json.dumps(result.certificate)))


def verdict(spec: Spec) -> str:
    instance = build(spec)
    result = solve(instance)
    try:
        objective, bound = checked(instance, result)
    except Rejected as reason:
        return f"REJECTED ({reason})"
    if (objective == bound) != (result.proof == "certificate"):
        return "REJECTED (the result and the checker disagree)"
    if objective == bound:
        return f"optimal by a certificate of {result.certificate['argument']}"
    return (
        "valid certificate, and optimal by search"
        if result.optimal
        else "valid certificate, with a gap"
    )


def main(config: str = "paper") -> int:
    specs, counts = load_config(config).specs(), Counter[str]()
    from certify import verdict as work  # by its module's name, which the workers can import

    stream = in_workers(work, specs, None, lambda _, cause, __: f"REJECTED ({cause})")
    for spec, found in tqdm(stream, total=len(specs), mininterval=10):
        counts[found] += 1
        if not found.startswith("optimal"):
            tqdm.write(f"{spec.name}: {found}")
    for found, count in counts.most_common():
        print(f"{count:,} of {len(specs):,}: {found}")
    return int(any(found.startswith("REJECTED") for found in counts))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
