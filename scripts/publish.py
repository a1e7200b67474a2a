"""Copy a results folder into its published form: `python scripts/publish.py FROM TO`."""

import gzip
import shutil
import sys
from pathlib import Path

from pmmwm_bench.results.folder import MANIFEST, PUBLISHED_RUNS, RUNS


def publish(source: Path, target: Path) -> None:
    """The rows are sorted and compressed; nothing in them changes."""
    header, *rows = (source / RUNS).read_bytes().splitlines(keepends=True)
    target.mkdir(parents=True, exist_ok=True)
    (target / PUBLISHED_RUNS).write_bytes(gzip.compress(b"".join([header, *sorted(rows)]), mtime=0))
    shutil.copy(source / MANIFEST, target)
    shutil.copytree(source / "report" / "figures", target / "figures", dirs_exist_ok=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    publish(*map(Path, sys.argv[1:]))
