"""A digest of all the source that a module's kernels are compiled from.

numba notices a change to a kernel's own file, but not to the kernels and constants that it takes
from other files. Naming its cache files after this digest makes it notice those too.
"""

import hashlib
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

_RELATIVE_IMPORT = re.compile(rb"^\s*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_DIGITS = 12


@cache
def source_digest(module: Path) -> str:
    """Of this file and every file of the package that it imports, directly or not."""
    files = [module]
    for file in files:
        files += [found for found in _imports(file) if found not in files]
    digest = hashlib.sha256(b"".join(map(_source, files))).hexdigest()[:_DIGITS]
    _remove_stale(module, digest)
    return digest


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _imports(file: Path) -> tuple[Path, ...]:
    candidates = []
    for dots, module, names in _RELATIVE_IMPORT.findall(_source(file)):
        place = file.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        candidates.append(place.with_suffix(".py"))
        candidates += [place / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
    return tuple(dict.fromkeys(filter(Path.is_file, candidates)))


def _remove_stale(module: Path, digest: str) -> None:
    """Machine code of other sources would never be loaded again, and only take up room."""
    for stored in (module.parent / "__pycache__").glob(f"{module.stem}.*.nb[ic]"):
        if digest not in stored.name:
            with suppress(OSError):
                stored.unlink()
