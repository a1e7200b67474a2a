"""Writing a results folder, so that being killed at any moment loses no finished row.

A stored row leaves only through `Store._exchange`, and its plan through `Store._move_aside`. Both
copy before they remove.
"""

import json
import os
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, Self

from ..algorithms.names import name_order
from ..algorithms.options import SolveOptions
from ..algorithms.parameters import PATIENCE
from ..errors import InputError, counted, listing
from ..formats.atomic import remove, sweep_partial_files, write
from ..formats.writer import Writer
from .folder import (
    FORMAT,
    FORMAT_VERSION,
    MANIFEST,
    PUBLISHED_RUNS,
    RUNS,
    Results,
    is_published,
    read_results,
)
from .lock import lock_folder
from .machine import package_versions
from .plan_paths import SOLUTIONS, certificate_path, files_of, solution_path
from .rows import OK, Key, Row, key_of
from .rows_csv import whole_file
from .runs_file import RunsFile

_SHARE_FOR_REWRITING = 0.05
_FREE_SECONDS_OF_REWRITING = 1.0
"""Replacing a row rewrites the file. Past this much of that, retries are stored in batches."""


class Plan(NamedTuple):
    csv: bytes
    certificate: bytes

    def files_at(self, path: Path) -> dict[Path, bytes]:
        """Return its files, the certificate first, so that no plan is ever without one."""
        return {certificate_path(path): self.certificate, path: self.csv}


def superseded_path(folder: Path) -> Path:
    """Return the first free name for the rows that a command sets aside."""
    paths = (folder / f"superseded-{number}.csv" for number in count(1))
    return next(path for path in paths if not (path.exists() or _plans_beside(path).exists()))


def _plans_beside(superseded: Path) -> Path:
    return superseded.parent / SOLUTIONS / superseded.stem


def rows_in_words(keys: Collection[Key]) -> str:
    names = sorted({name for _, name, _ in keys}, key=name_order)
    return f"{counted(len(keys), 'row')} of {listing(names)}"


def compatible_results(folder: Path, options: SolveOptions, seed: int | None) -> Results:
    """Return the folder's contents, if rows made with these settings may join them.

    `seed` is None for users' own tables. Their names carry their settings, so they fit any folder.
    """
    wanted = {"seed": seed, **asdict(options), "patience": PATIENCE}
    results = read_results(folder)
    if results is None:
        manifest = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": wanted}
        return Results(manifest | {"packages": package_versions(), "machines": {}}, [])
    altered = [row for row in results.rows if row.is_altered]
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
    """A results folder, locked and open for new rows. It tells `say` what it sets aside."""

    def __init__(
        self,
        folder: Path,
        options: SolveOptions,
        seed: int | None,
        say: Callable[[str], None] = print,
        check: Callable[[Results], None] = lambda _: None,
    ) -> None:
        """Open the folder. `check` may refuse what it holds, before anything there has changed."""
        self.folder = folder
        self._say = say
        if is_published(folder):
            raise InputError(
                f"{folder} holds published results; pick another folder with --results, or unpack "
                f"{PUBLISHED_RUNS} to add to them"
            )
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as on_failure:
            on_failure.enter_context(lock_folder(folder))
            results = compatible_results(folder, options, seed)
            check(results)
            self._manifest = results.manifest
            self._identity = folder.stat()
            self._writer = Writer(folder, say)
            self.rows = {key_of(row): row for row in results.rows}
            for inner in (folder, folder / SOLUTIONS, *folder.glob(f"{SOLUTIONS}/superseded-*")):
                sweep_partial_files(inner)
            self._superseded = superseded_path(folder)
            self._rows_aside: dict[Key, Row] = {}
            self._retried: dict[Key, Row] = {}
            self._opened = monotonic()
            self._seconds_rewriting = 0.0
            self._untold_rows: list[Key] = []
            self._untold_plans = 0
            self._manifest["format_version"] = FORMAT_VERSION  # the rows get the newer columns
            self._write_manifest()
            self._file = RunsFile(folder / RUNS, results.rows, say)
            self._file.rewrite(results.rows)
            self._lock = on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._store_the_retried()
            self._tell()

    @property
    def results(self) -> Results:
        return Results(self._manifest, list(self.rows.values()))

    def renew(self, outdated: set[Key], versions: Mapping[str, str]) -> None:
        """Set the outdated rows aside, and give the entrants' others a version if they lack one."""
        self._move_aside([solution_path(self.folder, *key) for key in outdated])
        self._exchange(outdated, {})
        self._tell()
        lacking = {
            key: replace(row, version=versions[label])
            for key, row in self.rows.items()
            if row.version is None and (label := row.algorithm.label) in versions
        }
        if lacking:
            self.rows |= lacking
            self._file.rewrite(self.rows.values())

    def is_new(self, row: Row) -> bool:
        """Tell whether the run is to be stored. A solved row yields to no failure of its code."""
        stored = self.rows.get(key_of(row))
        if stored is None or stored.status != OK or stored.version != row.version:
            return True
        return row.status == OK and row.check != stored.check

    def add(self, rows: list[Row], plans: Mapping[Key, Plan] = {}) -> None:
        """Store new runs. A stored row leaves in the same write that stores its replacement.

        No plan ever stands beside another run's solved row.
        """
        self._check_in_place()
        new = {key_of(row): row for row in rows if self.is_new(row)}
        self._move_aside([solution_path(self.folder, *key) for key in new])
        earlier = {key: self.rows[key].status for key in new if key in self.rows}
        solved_again = {key: new[key] for key in earlier if earlier[key] == OK}
        self._exchange(solved_again.keys(), solved_again)
        for key, plan in plans.items():
            self.add_plan(plan, solution_path(self.folder, *key))
        self._append([row for key, row in new.items() if key not in earlier])
        self._retried |= {key: new[key] for key in earlier if earlier[key] != OK}
        allowed = _FREE_SECONDS_OF_REWRITING + _SHARE_FOR_REWRITING * (monotonic() - self._opened)
        if self._seconds_rewriting < allowed:
            self._store_the_retried()

    def add_plan(self, plan: Plan, path: Path) -> None:
        """Write a plan, which need not have a row."""
        self._check_in_place()
        for file, content in plan.files_at(path).items():
            self._writer.write(file, content)

    def place_aside(self, file: Path) -> Path:
        """Return where a plan's file is once this command has set it aside."""
        return _plans_beside(self._superseded) / file.name

    def _check_in_place(self) -> None:
        """Refuse to write where the folder was, which would make one without a manifest."""
        is_there = (self.folder / MANIFEST).exists()
        if not (is_there and os.path.samestat(self.folder.stat(), self._identity)):
            raise InputError(
                f"{self.folder} was moved or deleted during the run. If it was moved, it has the "
                "rows so far; to continue, name its new place with --results"
            )

    def _append(self, rows: list[Row]) -> None:
        self.rows |= {key_of(row): row for row in rows}
        if self._file.is_untouched():
            self._file.append(rows)
        else:
            self._file.rewrite(self.rows.values())

    def _store_the_retried(self) -> None:
        started = monotonic()
        self._exchange(self._retried.keys(), self._retried)
        self._retried = {}
        self._seconds_rewriting += monotonic() - started

    def _move_aside(self, plans: list[Path]) -> None:
        """Move what there is of these plans to this command's superseded files.

        They go before their rows. A row without its plan is run again, whereas a plan without its
        row could pass for that of a later run.
        """
        files = [file for plan in plans if plan.exists() for file in files_of(plan)]
        for file in files:
            write(self.place_aside(file), file.read_bytes(), like=file)
        self._untold_plans += len(set(plans).intersection(files))
        for file in reversed(files):
            remove(file)

    def _exchange(self, gone: Collection[Key], new: Mapping[Key, Row]) -> None:
        """Copy these rows to this command's superseded file, and put the new in their place."""
        if not gone:
            return
        self._check_in_place()
        self._rows_aside |= {key: self.rows[key] for key in sorted(gone)}
        aside = whole_file(self._rows_aside.values(), self._file.header)
        write(self._superseded, aside, like=self.folder / RUNS)
        rows = {key: row for key, row in self.rows.items() if key not in gone} | dict(new)
        self._file.rewrite(rows.values())
        self.rows = rows
        self._untold_rows += gone

    def _tell(self) -> None:
        """Say what was set aside since the last time, and where it is."""
        parts = []
        if self._untold_rows:
            parts.append(f"{rows_in_words(self._untold_rows)} in {self._superseded}")
        if self._untold_plans:
            plans = counted(self._untold_plans, "plan")
            parts.append(f"{plans} in {_plans_beside(self._superseded)}")
        if parts:
            self._say(f"Note: this command has set aside {', and '.join(parts)}")
        self._untold_rows = []
        self._untold_plans = 0

    def add_command(self, description: dict[str, Any]) -> None:
        self._manifest.setdefault("runs", []).append(description)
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
            self._check_in_place()
            self._manifest["machines"][name] = description | {"packages": packages}
            self._write_manifest()

    def _write_manifest(self) -> None:
        path = self.folder / MANIFEST
        text = json.dumps(self._manifest, indent=2) + "\n"
        if not path.exists() or path.read_bytes() != text.encode():
            write(path, text)
