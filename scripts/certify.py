"""Solve a selection, and check every certificate: `python scripts/certify.py [CONFIG]`."""

import sys
from collections import Counter

from tqdm import tqdm

from pmmwm_bench.experiment.certifying import verdict
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.workers import in_workers


def main(config: str = "paper") -> int:
    specs = load_config(config).specs()
    counts = Counter[str]()

    stream = in_workers(verdict, specs, None, lambda _, cause, __: f"REJECTED ({cause})")
    for spec, found in tqdm(stream, total=len(specs), mininterval=10):
        counts[found] += 1
        if not found.startswith("optimal"):
            tqdm.write(f"{spec.name}: {found}")
    for found, count in counts.most_common():
        print(f"{count:,} of {len(specs):,}: {found}")
    return int(any(found.startswith("REJECTED") for found in counts))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
