"""Writing a report's files into a folder that may also hold the user's own."""

from collections.abc import Callable, Mapping
from pathlib import Path

from ...formats.atomic import sweep_partial_files
from ...formats.writer import Writer

PAGE = "index.html"
_LEDGER = ".pmmwm-report.json"
"""A report has a ledger of its own, because it removes whatever else that lists."""


def save(files: Mapping[str, bytes], out: Path, say: Callable[[str], None]) -> None:
    """Write the files, and remove an earlier report's others."""
    writer = Writer(out, say, _LEDGER)
    paths = {out / name: content for name, content in files.items()}
    for folder in {path.parent for path in (*paths, *writer.files)}:
        sweep_partial_files(folder)
    for path, content in paths.items():
        writer.write(path, content)
    writer.remove_all_but(paths)
