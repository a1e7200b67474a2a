"""The version of an entrant: a digest of the files that hold its code."""

import ast
import hashlib
import inspect
import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from .importing import is_users

_SCRIPTS = (".py", ".sh", ".jl", ".jar", ".r", ".js", ".rb", ".pl", ".lua", ".bat", ".ps1")
_EXECUTABLES = ("", ".exe", ".out")
_OUTPUTS = (".log", ".txt", ".csv")


class Code(NamedTuple):
    words: tuple[str, ...]
    """What decides the algorithm besides the files: a function's name, or a command's arguments."""
    files: tuple[Path, ...] = ()
    format_2_digest: str = ""
    """What a results folder of version 2 recorded of it, by which such a folder knows it again."""

    def version(self) -> str:
        """Return the digest of the files as they are now. Moving or renaming them keeps it.

        The letter in front keeps a spreadsheet from taking it for a number.
        """
        contents = sorted(map(_digest_of_file, self.files))
        return "v" + hashlib.sha256(ascii((self.words, contents)).encode()).hexdigest()[:12]


def _digest_of_file(path: Path) -> str:
    try:
        facts = path.stat()
        return _read_digest(path, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
    except OSError:  # a compiler or an editor may be replacing it
        return "unreadable"


@cache
def _read_digest(path: Path, *_size_and_times: int) -> str:
    """Read a file only when it has been touched, since it is checked before every run."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_of_program(words: list[str], program: str) -> Code:
    """Return the code of a command, whose first word was found at `program`."""
    files = [program]
    others = []
    for at, word in enumerate(words[1:], 1):
        if _is_code(word, is_first_argument=at == 1):
            files.append(word)
            continue
        others.append(word)
        if words[at - 1] == "-c":  # a shell's script names the real program
            with suppress(ValueError):
                files += [inner for inner in shlex.split(word) if _is_code(inner)]
    paths = tuple(Path(file).absolute() for file in files)
    return Code(tuple(others), paths, _format_2_digest_of_program([program, *words[1:]]))


def _is_code(word: str, *, is_first_argument: bool = False) -> bool:
    """Tell a script or an executable from a file that the program may write."""
    if not os.path.isfile(word):  # noqa: PTH113 (a word may be no valid path)
        return False
    suffix = Path(word).suffix.lower()
    if suffix in _SCRIPTS or (suffix in _EXECUTABLES and os.access(word, os.X_OK)):
        return True
    # An interpreter's first argument is its script, in whatever language.
    return is_first_argument and suffix not in _OUTPUTS


def _format_2_digest_of_program(words: list[str]) -> str:
    digest = hashlib.sha256()
    for at, word in enumerate(words):
        is_code = at < 2 or word.lower().endswith(_SCRIPTS)
        is_file = is_code and os.path.isfile(word)  # noqa: PTH113
        digest.update(Path(word).read_bytes() if is_file else os.fsencode(word))
        digest.update(b"\0")
    return digest.hexdigest()


def code_of_function(
    name: str, module: ModuleType, function: Callable[..., Any], imported: list[ModuleType]
) -> Code:
    """Return the code of a function, whose `module` has just `imported` these others."""
    homes = module, inspect.getmodule(inspect.unwrap(function))
    own = dict.fromkeys(file for file in map(_file_of, homes) if file)
    sources = [file.read_bytes() for file in own]
    format_2_digest = hashlib.sha256(b"\0".join([name.encode(), *sources])).hexdigest()

    files = dict(own)
    package = module.__name__.partition(".")[0]
    for helper in (module, *imported):
        file = _file_of(helper)
        # An entrant that is installed is no library of its own.
        if file and (is_users(str(file)) or helper.__name__.partition(".")[0] == package):
            files[file] = None
            _add_later_imports(files, file, helper.__package__, has_run=True)
    return Code((name,), tuple(files), format_2_digest)


def _file_of(module: object) -> Path | None:
    # Asking a lazy module for an attribute could make it import more.
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return Path(file).resolve() if isinstance(file, str) and Path(file).is_file() else None


def _add_later_imports(
    files: dict[Path, None], file: Path, package: str | None, *, has_run: bool
) -> None:
    """Add the user's files that this one imports only once its functions are called.

    They count from the start, or the version would depend on which runs a process has made.
    """
    for name in _names_imported_by(file, package, has_run=has_run):
        for helper, its_package in _files_named(name):
            if helper not in files and is_users(str(helper)):
                files[helper] = None
                _add_later_imports(files, helper, its_package, has_run=False)


def _names_imported_by(file: Path, package: str | None, *, has_run: bool) -> Iterator[str]:
    """Yield the names in the file's imports. Once it has run, only those inside its functions."""
    try:
        whole = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):  # it is compiled, or its import will say what is wrong
        return
    functions = [node for node in ast.walk(whole) if isinstance(node, ast.FunctionDef)]
    scopes: list[ast.AST] = [*functions] if has_run else [whole]
    for node in (node for scope in scopes for node in ast.walk(scope)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                origin = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{origin}.{alias.name}" for alias in node.names)


def _files_named(dotted: str) -> Iterator[tuple[Path, str]]:
    """Yield the file and the package of each module along a dotted name, without importing any."""
    folders = sys.path
    package = ""
    for part in dotted.split("."):
        spec = PathFinder.find_spec(part, folders)
        if spec is None:
            return
        folders = list(spec.submodule_search_locations or [])
        if folders:
            package = f"{package}.{part}".lstrip(".")
        if spec.origin:
            yield Path(spec.origin).resolve(), package
