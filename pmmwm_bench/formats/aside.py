"""Keeping a file that we could not make again, before another takes its name."""

from itertools import count
from pathlib import Path

from .atomic import write


def set_aside(path: Path) -> str:
    """Copy the file, byte for byte, to a free name beside it. Return a note that says where."""
    content = path.read_bytes()
    for number in count(1):
        copy = path.with_name(f"{path.stem}.superseded-{number}{path.suffix}")
        if not copy.exists():
            write(copy, content, like=path)
        if copy.is_file() and copy.read_bytes() == content:
            break
    return f"Note: {path} is written anew; what it held is kept in {copy}"
