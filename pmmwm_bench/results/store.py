"""Writing a results folder, so that being killed at any moment loses no finished row.

Rows are appended, an instance's in one write. Any other change replaces the file atomically.
"""

import hashlib
import json
import os
import re
from contextlib import ExitStack, suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, Self

from ..algorithms.parameters import PATIENCE
from ..algorithms.settings import Settings
from ..errors import InputError
from ..formats.atomic import write
from ..formats.escaping import csv_text
from .folder import (
    FORMAT,
    FORMAT_VERSION,
    LAST_RERUN,
    MANIFEST,
    PUBLISHED_RUNS,
    RUNS,
    Results,
    is_published,
    read_results,
)
from .lock import lock_folder
from .machine import package_versions
from .rows import OK, Key, Row, format_rows, header_for, is_altered, key_of

_SECONDS_BETWEEN_SYNCS = 2.0


class Renewal(NamedTuple):
    """What a command does to the stored rows before it makes its runs."""

    replaced: set[Key]
    """The outdated rows that the command makes again."""
    superseded: set[Key]
    """The outdated rows that it does not make again. They move to a file of their own."""
    digests: dict[str, str]
    """The version of each of the command's algorithms that is not ours, by its label."""
    mark: str | None
    """What stands in the manifest while the command's `--rerun` is unfinished."""

    @property
    def outdated(self) -> set[Key]:
        return self.replaced | self.superseded


def superseded_path(folder: Path) -> Path:
    """Return the first free name for a file of superseded rows."""
    paths = (folder / f"superseded-{number}.csv" for number in count(1))
    return next(path for path in paths if not path.exists())


def solution_path(folder: Path, instance: str, algorithm: str, seed: int = 0) -> Path:
    name = f"{instance}-{algorithm}" + (f"-seed{seed}" if seed else "")
    safe = re.sub(r"[^\w.-]", "_", name).lstrip(".-")
    # Windows takes "con.csv-m2….csv" for a device, because of what stands before its first dot.
    safe = re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)\.", r"\1_", safe)
    if safe != name or len(safe.encode()) > 180:
        safe = f"{safe[:45]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return folder / "solutions" / f"{safe}.csv"


def certificate_path(plan: Path) -> Path:
    return plan.with_suffix(".certificate.json")


def compatible_results(folder: Path, settings: Settings, seed: int | None) -> Results:
    """Return the folder's contents, if rows made with these settings may join them.

    `seed` is None for users' own tables. Their names carry their settings, so they fit any folder.
    """
    wanted = {"seed": seed, **asdict(settings), "patience": PATIENCE}
    results = read_results(folder)
    if results is None:
        manifest = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": wanted}
        return Results(manifest | {"packages": package_versions(), "machines": {}}, [])
    altered = [row for row in results.rows if is_altered(row)]
    if altered:
        row = altered[0]
        raise InputError(
            f"{folder / RUNS}: the row of {row.algorithm} on {row.instance} was changed "
            "after it was stored (did a spreadsheet round it?); delete it to have it run again"
        )
    stored = results.manifest["settings"]
    if seed is not None and any(row.set for row in results.rows):
        clashes = [
            f"{key} = {stored.get(key)}, not {value}"
            for key, value in wanted.items()
            if stored.get(key) != value
        ]
        if clashes:
            raise InputError(
                f"the rows in {folder} were made with {'; '.join(clashes)}, so new ones could not "
                "be compared with them; pick another folder with --results"
            )
    elif seed is not None:
        results.manifest["settings"] = wanted
    return results


class Store:
    """A results folder, locked and open for new rows."""

    def __init__(self, folder: Path, settings: Settings, seed: int | None) -> None:
        self.folder = folder
        if is_published(folder):
            raise InputError(
                f"{folder} holds published results; pick another folder with --results, or unpack "
                f"{PUBLISHED_RUNS} to add to them"
            )
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as on_failure:
            self._lock = on_failure.enter_context(lock_folder(folder))
            results = compatible_results(folder, settings, seed)
            self._manifest = results.manifest
            self.rows = {key_of(row): row for row in results.rows}
            self._header = header_for(results.rows)
            self._synced = monotonic()
            for leftover in folder.glob(".*.partial"):
                leftover.unlink()
            self._manifest["format_version"] = FORMAT_VERSION  # the rows get the newer columns
            self._write_manifest()
            self._rewrite()
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.close()

    def drop_failures(self, keys: set[Key]) -> None:
        """Make way for the runs that are about to be tried again."""
        self.rows = {
            key: row for key, row in self.rows.items() if row.status == OK or key not in keys
        }
        self._rewrite()

    @property
    def results(self) -> Results:
        return Results(self._manifest, list(self.rows.values()))

    def renew(self, renewal: Renewal) -> None:
        """Save the superseded rows, delete all outdated ones and their plans, and record why.

        In that order, no kill can lose a superseded row, or leave a row without its plan, or old
        rows that pass for new.
        """
        if renewal.superseded:
            self._set_aside(renewal.superseded)
        gone = renewal.outdated
        self.rows = {key: row for key, row in self.rows.items() if key not in gone}
        self._rewrite()
        for path in self._files_of(gone):
            path.unlink()
        if renewal.digests:
            self._manifest.setdefault("algorithms", {}).update(renewal.digests)
        if renewal.mark:
            self._manifest[LAST_RERUN] = renewal.mark
        self._write_manifest()

    def end_rerun(self) -> None:
        """Take the mark away, so that the same `--rerun` starts from nothing next time."""
        self._manifest.pop(LAST_RERUN, None)
        self._write_manifest()

    def _set_aside(self, keys: set[Key]) -> None:
        path = superseded_path(self.folder)
        for file in self._files_of(keys):
            write(file.parent / path.stem / file.name, file.read_bytes())
        rows = [row for key, row in self.rows.items() if key in keys]
        write(path, csv_text([self._header]) + format_rows(rows, self._header))

    def _files_of(self, keys: set[Key]) -> list[Path]:
        """Return the plans and certificates that these runs have."""
        plans = [solution_path(self.folder, *key) for key in keys]
        return [path for plan in plans for path in (plan, certificate_path(plan)) if path.exists()]

    def record_run(self, record: dict[str, Any]) -> None:
        self._manifest.setdefault("runs", []).append(record)
        self._write_manifest()

    def add_machine(self, name: str, description: dict[str, Any]) -> None:
        """Record the machine.

        A package that has been upgraded on a known machine is listed with each version.
        """
        known = self._manifest["machines"].get(name, {}).get("packages", {})
        packages = dict(known)
        for package, version in description["packages"].items():
            versions = [*known[package].split(" and "), version] if package in known else [version]
            packages[package] = " and ".join(dict.fromkeys(versions))
        if packages != known:
            self._manifest["machines"][name] = description | {"packages": packages}
            self._write_manifest()

    def add(self, rows: list[Row]) -> None:
        """Store new rows. A stored row gives way only to one that is verified and differs."""
        new = [row for row in rows if key_of(row) not in self.rows]
        changed = [
            row
            for row in rows
            if row.status == OK and self.rows.get(key_of(row), row).check != row.check
        ]
        self.rows |= {key_of(row): row for row in new + changed}
        if changed:
            self._rewrite()
        else:
            self._append(format_rows(new, self._header).encode())

    def _append(self, data: bytes) -> None:
        path = self.folder / RUNS
        size = path.stat().st_size
        try:
            with path.open("ab") as file:
                file.write(data)
                file.flush()
                if monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                    os.fsync(file.fileno())
                    self._synced = monotonic()
        except OSError as error:
            with suppress(OSError):
                os.truncate(path, size)
            raise OSError(error.errno, error.strerror, str(path)) from error

    def _rewrite(self) -> None:
        text = csv_text([self._header]) + format_rows(self.rows.values(), self._header)
        self._write_if_changed(RUNS, text)

    def _write_manifest(self) -> None:
        self._write_if_changed(MANIFEST, json.dumps(self._manifest, indent=2) + "\n")

    def _write_if_changed(self, name: str, text: str) -> None:
        path = self.folder / name
        if not path.exists() or path.read_bytes() != text.encode():
            write(path, text)
