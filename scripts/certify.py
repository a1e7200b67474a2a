"""Solve a selection, and check every certificate: `python scripts/certify.py [CONFIG]`."""

import sys
from collections import Counter

from tqdm import tqdm

from pmmwm_bench import solve
from pmmwm_bench.check_certificate import Rejected
from pmmwm_bench.experiment.certifying import checked
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.workers import in_workers
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec


def verdict(spec: Spec) -> str:
    """Return what the checker makes of the default algorithm's result, in a few words."""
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
    specs = load_config(config).specs()
    counts = Counter[str]()

    stream = in_workers(verdict, specs, None, lambda _, cause: f"REJECTED ({cause})")
    for spec, found in tqdm(stream, total=len(specs), mininterval=10):
        counts[found] += 1
        if not found.startswith("optimal"):
            tqdm.write(f"{spec.name}: {found}")
    for found, count in counts.most_common():
        print(f"{count:,} of {len(specs):,}: {found}")
    return int(any(found.startswith("REJECTED") for found in counts))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
