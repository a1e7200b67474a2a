"""How often reading gives a random table's costs back: `python tests/measure_reading.py`."""

import tempfile
from collections import Counter
from pathlib import Path

from support import code_pages, real_names, tariffs
from support.contents import costs_alone, with_names
from support.decorations import ASKED, ASKED_LATER, RIGHT, WRONG, dressed, dressed_edges, outcomes

SEED = 4321
"""Not a seed that the reader was tuned on."""
TABLES = 2000
KINDS = {
    "matrices with real names": real_names.matrix,
    "edge lists with real names": real_names.edges,
    "lists of jobs with real names": real_names.jobs,
    "tables from formulas": tariffs.tariff,
    "the same without names": tariffs.tariff_alone,
    "kinds of contents": with_names,
    "costs alone": costs_alone,
    "decorated": dressed,
    "edge lists": dressed_edges,
}


def show(name, tables):
    counts = Counter(found for _, found in tables)
    shares = (f"{kind} {counts[kind] / TABLES:.2%}" for kind in (RIGHT, ASKED, ASKED_LATER, WRONG))
    print(f"{TABLES:,} {name}: {', '.join(shares)}")


def main(path):
    for name, make in KINDS.items():
        show(name, outcomes(make, TABLES, SEED, path))
    for name, make in code_pages.KINDS.items():
        show(f"tables with {name}", code_pages.outcomes(make, TABLES, SEED, path))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "costs.csv")
