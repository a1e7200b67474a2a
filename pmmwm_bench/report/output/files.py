"""Writing a report's files into a folder that may also hold the user's own."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...formats.atomic import sweep_partial_files
from ...formats.writer import Writer

PAGE = "index.html"
_LEDGER = ".pmmwm-report.json"
"""A report has a ledger of its own, because it removes or names whatever else that lists."""


def save(
    files: Mapping[str, bytes], out: Path, source: str, say: Callable[[str], None], *, keeps: bool
) -> None:
    """Write the files. An earlier report's others are removed, or named if the folder `keeps`."""
    writer = Writer(out, say, _LEDGER, source)
    paths = {out / name: content for name, content in files.items()}
    for inner in {path.parent for path in (*paths, *writer.files)}:
        sweep_partial_files(inner)
    for path, content in paths.items():
        writer.write(path, content)
    if not keeps:
        writer.remove_all_but(paths)
    elif left := sorted(path for path in writer.files if path not in paths and path.exists()):
        names = ", ".join(path.relative_to(out).as_posix() for path in left)
        say(f"Note: {out} still holds these files of an earlier report, unchanged: {names}")


def source_of(folder: Path, manifest: dict[str, Any], out: Path) -> str:
    """Tell the results folder from any other, also from an earlier one in the same place."""
    place = str(folder.resolve())
    with suppress(ValueError):  # Windows has no path from one drive to another
        place = os.path.relpath(place, out.resolve())
    if place == os.pardir:  # a report inside its results folder is that folder's, even if moved
        return ""
    first_command = manifest.get("runs", [])[:1]
    return ascii((Path(place).parts, first_command))
