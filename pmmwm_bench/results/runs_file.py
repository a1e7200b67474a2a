"""Writing `runs.csv`, which a user may have saved from a spreadsheet at any time."""

import os
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from time import monotonic

from ..formats.aside import set_aside
from ..formats.atomic import cannot_write, write
from .rows import Row
from .rows_csv import format_rows, header_for, released_headers, whole_file

_SECONDS_BETWEEN_SYNCS = 2.0


class RunsFile:
    """Rows are appended, an instance's in one write. Any other change replaces the whole file.

    A file that is not as we wrote it may hold what we cannot read, such as notes in another
    encoding. It is set aside before it is replaced.
    """

    def __init__(self, path: Path, rows: list[Row], say: Callable[[str], None]) -> None:
        """Take over the file from which these rows were read."""
        self._path = path
        self._say = say
        self.header = header_for(rows)
        self._synced = monotonic()
        data = path.read_bytes() if path.exists() else b""
        is_ours = any(data == whole_file(rows, header) for header in released_headers(rows))
        self._ours = self._stamp() if is_ours or not data else None
        """The file's size and date when it was last as we wrote it."""

    def is_untouched(self) -> bool:
        return self._ours is not None and self._ours == self._stamp()

    def rewrite(self, rows: Collection[Row]) -> None:
        data = whole_file(rows, self.header)
        if not self._path.exists() or self._path.read_bytes() != data:
            if self._path.exists() and not self.is_untouched():
                self._say(set_aside(self._path))
            write(self._path, data)
        self._ours = self._stamp()

    def append(self, rows: list[Row]) -> None:
        size = self._path.stat().st_size
        try:
            with self._path.open("ab") as file:
                file.write(format_rows(rows, self.header).encode())
                file.flush()
                if monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                    os.fsync(file.fileno())
                    self._synced = monotonic()
        except OSError as error:
            with suppress(OSError):
                os.truncate(self._path, size)
            raise cannot_write(self._path, error) from error
        self._ours = self._stamp()

    def _stamp(self) -> tuple[int, int] | None:
        if not self._path.exists():
            return None
        facts = self._path.stat()
        return facts.st_size, facts.st_mtime_ns
