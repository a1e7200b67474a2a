"""A digest of all the source that a module's kernels are compiled from.

numba notices a change to a kernel's own file, but not to the kernels and constants that it takes
from other files. Naming its cache files after this digest makes it notice those too.
"""

import hashlib
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

_FROM_IMPORT = re.compile(rb"^\s*from (\.*)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(rb"^\s*import (.*)", re.MULTILINE)
_ABOVE_THE_PACKAGE = Path(__file__).parents[2]
_PACKAGE = Path(__file__).parents[1].name
_DIGITS = 12


@cache
def source_digest(module: Path) -> str:
    """Digest this file and every file of the package that it imports, directly or not."""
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
    """Return the files of the package that this one names, in relative or in absolute imports."""
    source = _source(file)
    modules = []
    for dots, module, names in _FROM_IMPORT.findall(source):
        path = module.decode().split(".")
        if not dots and path[0] != _PACKAGE:
            continue
        top = file.parents[len(dots) - 1] if dots else _ABOVE_THE_PACKAGE
        place = top.joinpath(*path)
        modules += [place, *(place / name for name in re.findall(r"\w+", names.decode()))]
    for names in _PLAIN_IMPORT.findall(source):
        for name in re.findall(rf"\b{_PACKAGE}[\w.]+", names.decode()):
            modules.append(_ABOVE_THE_PACKAGE.joinpath(*name.split(".")))
    candidates = (module.with_suffix(".py") for module in modules)
    return tuple(dict.fromkeys(filter(Path.is_file, candidates)))


def _remove_stale(module: Path, digest: str) -> None:
    """Delete the machine code of other sources, which would never be loaded again."""
    for stored in (module.parent / "__pycache__").glob(f"{module.stem}.*.nb[ic]"):
        if digest not in stored.name:
            with suppress(OSError):
                stored.unlink()
