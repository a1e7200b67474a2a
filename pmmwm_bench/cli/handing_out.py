"""Writing the files that a person may have open, or may have named: `--out` and the workbook."""

from collections.abc import Iterable
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..formats.atomic import write
from .options import say

SUFFIXES = (".csv", ".xlsx", ".html")


def check_out(out: Path, inputs: Iterable[Path | None], runs: int) -> None:
    """Before any work."""
    if out.suffix.lower() not in SUFFIXES:
        raise InputError(f"--out {out}: the name must end in {', '.join(SUFFIXES)}")
    if runs > 1:
        raise InputError(
            f"--out names one plan, but this makes {runs:,}; choose one table, m and algorithm"
        )
    if out.exists() and any(own and own.exists() and out.samefile(own) for own in inputs):
        raise InputError(f"--out {out} is one of the inputs, which are never overwritten")


def write_unless_open(path: Path, content: bytes) -> Path:
    """Returns where it went: beside the file, if another program has that open."""
    # Windows refuses the write. Elsewhere, Excel and LibreOffice only leave a mark beside the file.
    marks = (path.with_name(name) for name in (f"~${path.name}", f".~lock.{path.name}#"))
    try:
        if not (path.exists() and any(mark.exists() for mark in marks)):
            write(path, content)
            return path
    except PermissionError:
        if not path.exists():
            raise
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    other = next(name for name in names if not name.exists())
    write(other, content)
    say(f"Note: {path} is locked, or open in another program, so the plan is in {other}")
    return other
