"""Writing the files that a person may have open, may have named, or may have edited."""

from itertools import count
from pathlib import Path

from ..console import say
from ..errors import InputError
from ..experiment.task import Task
from ..formats.atomic import sweep_partial_files
from ..formats.writer import Writer
from ..results.folder import is_a_folders_own

SUFFIXES = (".csv", ".xlsx", ".html")


def names_for(
    out: Path | None, tasks: list[Task], inputs: list[Path | None], results: Path
) -> dict[str, Path]:
    """Return where `--out` puts each task's plan. Plans that differ in m have it in their names."""
    if out is None:
        return {}
    if out.suffix.lower() not in SUFFIXES:
        raise InputError(f"--out {out}: the name must end in {', '.join(SUFFIXES)}")
    runs = sum(len(task.algorithms) for task in tasks)
    if runs > len({task.source.m for task in tasks}):
        raise InputError(
            f"--out names one plan for each m, but this makes {runs:,}; choose one table, "
            "capacity and algorithm"
        )
    names = {
        task.name: out.with_stem(f"{out.stem}-m{task.source.m}") if runs > 1 else out
        for task in tasks
    }
    for name in names.values():
        if name.exists() and any(file and file.exists() and name.samefile(file) for file in inputs):
            raise InputError(f"--out {name} is one of the inputs, which are never overwritten")
        if is_a_folders_own(name, results):
            raise InputError(f"--out {name} is one of a results folder's own files; pick another")
    return names


def write_unless_open(writer: Writer, path: Path, content: bytes) -> Path:
    """Returns where it went: beside the file, if another program has that open."""
    # Windows refuses the write. Elsewhere, Excel and LibreOffice only leave a mark beside the file.
    marks = (path.with_name(name) for name in (f"~${path.name}", f".~lock.{path.name}#"))
    try:
        if not (path.exists() and any(mark.exists() for mark in marks)):
            writer.write(path, content)
            return path
    except PermissionError:
        if not path.exists():
            raise
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    other = next(name for name in names if not name.exists())
    writer.write(other, content)
    say(f"Note: {path} is locked, or open in another program, so the new file is {other}")
    return other


def write_out(path: Path, content: bytes) -> Path:
    """Write the file that `--out` names."""
    sweep_partial_files(path.resolve().parent, path.resolve().name)
    return write_unless_open(Writer(path.parent, say), path, content)
