"""Importing an entrant's function, and telling the user's files from those of libraries."""

import atexit
import re
import sys
import sysconfig
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import InputError
from ...formats.escaping import one_line
from .supervisor import OverBudget

_LONGEST_CAUSE = 500
_NOT_USERS = (
    Path(sysconfig.get_path("stdlib")).resolve(),
    Path(sys.base_exec_prefix, "DLLs").resolve(),  # Python's compiled modules on Windows
    Path(__file__).resolve().parents[2],
)

_imported: dict[Path, tuple[bytes, ModuleType]] = {}
"""Each file's source and module. A caller of `solve` may edit a file between two calls."""
# Python must find the modules unused when it exits, to close their pools and files in good order.
atexit.register(_imported.clear)


def import_function(spec: str) -> tuple[ModuleType, Callable[..., Any]]:
    """Return the module and the function that `module:function` or `file.py:function` names."""
    module_name, _, function_name = spec.rpartition(":")
    try:
        if module_name.endswith(".py"):
            module = _import_file(Path(module_name).resolve())
        else:
            _put_first(Path.cwd())
            module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"algorithm {spec!r}: cannot import {module_name!r} "
            f"({type(error).__name__}{place_of(error)}: {error}){_hint_for(error)}"
        ) from error
    function = getattr(module, function_name, None)
    if not callable(function):
        raise InputError(f"algorithm {spec!r}: {module_name} has no function {function_name!r}")
    return module, function


def _put_first(folder: Path) -> None:
    sys.path[:] = [str(folder), *(entry for entry in sys.path if entry != str(folder))]


def _import_file(path: Path) -> ModuleType:
    """Import the file under its own name, by which a pool's processes and numba's cache find it."""
    source = path.read_bytes()
    if path in _imported and _imported[path][0] == source:
        return _imported[path][1]
    name = _free_name(path, source)
    _put_first(path.parent)
    spec = spec_from_file_location(name, path)
    assert spec is not None, "a file that ends in .py has a loader"
    module = sys.modules[name] = module_from_spec(spec)
    try:
        # Stored bytecode would miss an edit that keeps the file's size and the second of its date.
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    _imported[path] = source, module
    return module


def _free_name(path: Path, source: bytes) -> str:
    """Return the file's own name, unless it needs another module of that name.

    That is one of Python's for random.py, or the library that an ortools.py imports.
    """
    name = path.stem
    own_import = rf"^\s*(from|import) {re.escape(name)}\b".encode(errors="replace")
    if name in sys.stdlib_module_names or re.search(own_import, source, re.MULTILINE):
        with suppress(ImportError):
            import_module(name)  # now, before the file's folder hides it
    while name in sys.modules and getattr(sys.modules[name], "__file__", None) != str(path):
        name += "_"
    return name


def is_users(file: str) -> bool:
    """Tell whether this is a file, and belongs neither to Python, nor to a library, nor to us."""
    path = Path(file).resolve()
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return path.is_file() and not is_installed and not any(map(path.is_relative_to, _NOT_USERS))


def place_of(error: BaseException) -> str:
    """Say where in someone's own code the error was raised, such as " at mine.py, line 12"."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if is_users(frame.filename):
            return f" at {Path(frame.filename).name}, line {frame.lineno}"
    return ""


def _hint_for(error: BaseException) -> str:
    if isinstance(error, ImportError) and "relative import with no known parent" in str(error):
        return (
            "; a file with relative imports is part of a package, so name it as "
            "package.module:function, from the folder above the package"
        )
    return ""


class DescribedError(Exception):
    """A failure in another process, whose message is the whole `cause_of` it."""


def cause_of(error: BaseException) -> str:
    """Describe the error in one line, for the row of a failed run."""
    if isinstance(error, DescribedError):
        return str(error)
    kind = "" if isinstance(error, InputError | OverBudget) else f"{type(error).__name__}: "
    return one_line(f"{kind}{error}")[:_LONGEST_CAUSE] + place_of(error) + _hint_for(error)
