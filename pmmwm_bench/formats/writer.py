"""The one writer of the files that a person may edit: reports, plans, pages, charts and `--out`.

It replaces a file only if its digest is the one that we recorded when we wrote it, or if the new
bytes are the same. Any other is set aside, and the user is told at that moment.
"""

import hashlib
import json
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from .aside import set_aside
from .atomic import cannot_write, write

LEDGER = ".pmmwm-files.json"


class Writer:
    """It writes in and below one folder, which keeps a *ledger* of the digests.

    The ledger is a series of JSON objects from a file's name to the digests that it may have. A
    later one overrides, so that each of thousands of plans costs one more line and no rewriting.
    """

    def __init__(
        self, folder: Path, say: Callable[[str], None], ledger: str = LEDGER, source: str = ""
    ) -> None:
        """`source` is part of each digest, so what another source wrote is set aside too."""
        self._source = source.encode()
        self._folder = folder
        self._say = say
        self._ledger = folder / ledger
        self._digests = _read_ledger(self._ledger)

    @property
    def files(self) -> list[Path]:
        """Return the files that were written here, whether or not they are still ours."""
        return [self._folder / name for name in self._digests]

    def write(self, path: Path, content: bytes) -> None:
        name = self._name_of(path)
        new = self._digest(content)
        old = self._digest(path.read_bytes()) if path.is_file() else None
        if old != new:
            if old is not None and old not in self._digests.get(name, []):
                self._say(set_aside(path))
            # Until it is written, the file may be the old or the new; a kill must disown neither.
            self._note(name, [*self._digests.get(name, []), new] if old else [new])
            write(path, content)
        self._note(name, [new])

    def remove_all_but(self, kept: Collection[Path]) -> None:
        """Remove the other files that were written here, unless they were edited since."""
        for path in sorted(set(self.files).difference(kept)):
            digests = self._digests.pop(self._name_of(path))
            if path.is_file() and self._digest(path.read_bytes()) not in digests:
                self._say(f"Note: {path} is no longer written, but was edited, so it stays")
            elif path.is_file():
                path.unlink()
        write(self._ledger, json.dumps(self._digests, indent=1, sort_keys=True) + "\n")

    def _digest(self, content: bytes) -> str:
        return hashlib.sha256(self._source + content).hexdigest()

    def _name_of(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()

    def _note(self, name: str, digests: list[str]) -> None:
        if self._digests.get(name) == digests:
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._ledger.open("a", encoding="ascii") as file:
                file.write("\n" + json.dumps({name: digests}))  # the last line may be torn
        except OSError as error:
            raise cannot_write(self._ledger, error) from error
        self._digests[name] = digests


def _read_ledger(path: Path) -> dict[str, list[str]]:
    """Return what can be read of it. It speaks only for its own folder."""
    text = path.read_text("ascii", "replace") if path.is_file() else ""
    return {
        name: digests
        for entries in _objects_in(text)
        for name, digests in entries.items()
        if isinstance(digests, list) and not Path(name).anchor and ".." not in Path(name).parts
    }


def _objects_in(text: str) -> Iterator[dict[str, Any]]:
    for piece in text.split("\n{"):
        try:
            yield json.loads("{" + piece.removeprefix("{"))
        except ValueError:  # a kill has torn it
            continue
