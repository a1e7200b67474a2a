"""Reading a results folder: `manifest.json` and `runs.csv` or `runs.csv.gz`."""

import gzip
import json
import os
import re
import zlib
from collections.abc import Container
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError, check_format_version
from ..formats.shell import command_line
from .plan_paths import SOLUTIONS, belongs_to_a_plan
from .rows import Row
from .rows_csv import parse_rows

FORMAT = "pmmwm-results"
FORMAT_VERSION = 4
MANIFEST = "manifest.json"
RUNS = "runs.csv"
PUBLISHED_RUNS = "runs.csv.gz"
REPORT = "report"
_WITH_ROWS = re.compile(r"(runs|(runs\.)?superseded-\d+)\.csv", re.IGNORECASE)


@dataclass
class Results:
    manifest: dict[str, Any]
    rows: list[Row]

    def __post_init__(self) -> None:
        """Give an older format's rows their time limit, which is known for generated instances."""
        if limit := self.manifest["settings"].get("time_limit"):
            self.rows = [
                replace(row, time_limit=limit) if row.set and not row.time_limit else row
                for row in self.rows
            ]


def read_results(folder: Path, only: Container[str] | None = None) -> Results | None:
    """Return what the folder holds, or None if nothing was ever stored there."""
    runs = next(
        (folder / name for name in (RUNS, PUBLISHED_RUNS) if (folder / name).exists()), None
    )
    if not (folder / MANIFEST).exists():
        if runs:
            raise InputError(f"{runs} has no {MANIFEST} beside it, so its settings are unknown")
        return None
    manifest = read_manifest(folder / MANIFEST)
    if runs is None:
        return Results(manifest, [])
    data = runs.read_bytes()
    try:
        return Results(
            manifest, parse_rows(gzip.decompress(data) if runs.suffix == ".gz" else data, only)
        )
    except (InputError, gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{runs}: {error}") from error


def is_published(folder: Path) -> bool:
    return (folder / PUBLISHED_RUNS).exists() and not (folder / RUNS).exists()


def is_a_folders_own(path: Path, results: Path) -> bool:
    """Tell whether it holds rows, a plan or the report of `results`, or of another such folder."""
    path = Path(os.path.realpath(path))
    for folder in path.parents:
        if folder == results.resolve() or (folder / MANIFEST).is_file():
            first = path.relative_to(folder).parts[0]
            is_in_use = {SOLUTIONS: belongs_to_a_plan(path), REPORT: path.exists()}.get(first)
            return bool(is_in_use or _WITH_ROWS.fullmatch(first))
    return False


def no_results(folder: Path) -> InputError:
    command = command_line("pmmwm-bench", "run", "--results", folder)
    return InputError(f"there are no results in {folder}; `{command}` makes them")


def read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(f"{path} is not the manifest of a pmmwm-bench results folder")
    check_format_version(path, manifest.get("format_version"), FORMAT_VERSION)
    for key in ("settings", "packages", "machines"):
        if not isinstance(manifest.get(key), dict):
            raise InputError(f"{path} is damaged: it has no table of {key}")
    for key in ("time_limit", "effort"):
        if not isinstance(manifest["settings"].get(key), int | float | None):
            raise InputError(f"{path} is damaged: its {key} is not a number")
    if not all(isinstance(machine, dict) for machine in manifest["machines"].values()):
        raise InputError(f"{path} is damaged: a machine has no description")
    if not isinstance(manifest.get("algorithms", {}), dict):
        raise InputError(f"{path} is damaged: it has no table of algorithms")
    runs = manifest.get("runs", [])
    if not isinstance(runs, list) or not all(isinstance(run, dict) for run in runs):
        raise InputError(f"{path} is damaged: its runs are not a list of records")
    return manifest
