"""How often reading gives a random table's costs back: `python tests/measure_reading.py`."""

import tempfile
from collections import Counter
from pathlib import Path

from support import real_names
from support.contents import costs_alone, with_names
from support.decorations import ASKED, RIGHT, WRONG, dressed, dressed_edges, outcomes

SEED = 4321
"""Not a seed that the reader was tuned on."""
TABLES = 2000
KINDS = {
    "matrices with real names": real_names.matrix,
    "edge lists with real names": real_names.edges,
    "lists of jobs with real names": real_names.jobs,
    "kinds of contents": with_names,
    "costs alone": costs_alone,
    "decorated": dressed,
    "edge lists": dressed_edges,
}


def main(path):
    for name, make in KINDS.items():
        counts = Counter(found for _, found in outcomes(make, TABLES, SEED, path))
        shares = (f"{kind} {counts[kind] / TABLES:.2%}" for kind in (RIGHT, ASKED, WRONG))
        print(f"{TABLES:,} {name}: {', '.join(shares)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "costs.csv")
