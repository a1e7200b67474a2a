"""Writing a report's files into a folder that may also hold the user's own.

The folder keeps a record of the files that a report wrote there, with their digests. Only a file
that still matches its record is ours to overwrite or to remove.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from ...formats.aside import set_aside
from ...formats.atomic import sweep_partial_files, write

PAGE = "index.html"
_RECORD = ".pmmwm-report.json"
_IN_EVERY_PAGE = b"pmmwm-bench report</title>"

Record = dict[str, list[str]]
"""The digests that each file may have, by its path in the folder."""


def save(files: Mapping[str, bytes], out: Path) -> list[str]:
    """Write the files, and remove an earlier report's others. Return notes on the user's."""
    earlier = _read_record(out)
    if earlier is None:
        earlier = _assumed_record(files, out)
    for folder in {(out / name).parent for name in (*files, *earlier)}:
        sweep_partial_files(folder)
    changed = {name for name in (*files, *earlier) if _is_changed(out / name, earlier.get(name))}
    notes = [
        set_aside(out / name)
        for name in files
        if name in changed and (out / name).read_bytes() != files[name]
    ]

    now = {name: [_digest(content)] for name, content in files.items()}
    # Until all is written, a file may be the old one or the new, and a kill must disown neither.
    _write_record({name: earlier.get(name, []) + now.get(name, []) for name in earlier | now}, out)
    for name, content in files.items():
        write(out / name, content)
    for name in sorted(earlier.keys() - now.keys()):
        if name in changed:
            notes.append(
                f"Note: {out / name} is no part of this report, but was edited, so it stays"
            )
        else:
            (out / name).unlink(missing_ok=True)
    _write_record(now, out)
    return notes


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_changed(path: Path, digests: list[str] | None) -> bool:
    return path.is_file() and _digest(path.read_bytes()) not in (digests or [])


def _assumed_record(files: Mapping[str, bytes], out: Path) -> Record:
    """Take the files of these names for ours, if a release without records wrote a report here."""
    page = out / PAGE
    if (out / _RECORD).exists() or not (page.is_file() and _IN_EVERY_PAGE in page.read_bytes()):
        return {}
    return {name: [_digest((out / name).read_bytes())] for name in files if (out / name).is_file()}


def _read_record(out: Path) -> Record | None:
    """Return the record, unless it is missing or damaged. It speaks only for its own folder."""
    try:
        found = json.loads((out / _RECORD).read_bytes())
        return {
            name: list(digests)
            for name, digests in found.items()
            if not Path(name).anchor and ".." not in Path(name).parts
        }
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        return None


def _write_record(record: Record, out: Path) -> None:
    write(out / _RECORD, json.dumps(record, indent=1, sort_keys=True) + "\n")
