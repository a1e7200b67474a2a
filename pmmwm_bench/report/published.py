"""Our published runs on the instances of a folder."""

import shlex
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.names import PUBLISHED
from ..bundled import bundled
from ..formats.shell import command_line
from ..results.folder import LONG_RUNS, Results, earlier_folders, read_results
from ..results.rows import Key, Row, SolvedRow, key_of, solved
from .comparison import scored_rows
from .groups import is_on_grid
from .wording import in_words

_BUDGET = {"time_limit": None, "effort": 1.0}
"""What must be equal for a published run to be ranked, each with its default."""
_KEPT_FLAGS = (
    *("--config", "--set", "--n", "--m", "--capacity", "--replicates", "--seed"),
    *("--time-limit", "--effort", "--gap", "--engine", "--ties"),
)
"""Those that choose instances, and those that a folder holds every command to."""
_MOST_COMMANDS = 3


class Published(NamedTuple):
    rows: list[SolvedRow]
    """All of them, which give bounds and best known values."""
    rivals: list[Row]
    """Those that had the folder's own time limit and effort, as they count in a comparison."""
    is_this_run: bool
    """Whether the folder holds these very runs, wherever it lies."""


def published_for(results: Results) -> Published:
    rows = results.rows
    on_the_grid = {row.instance for row in rows if is_on_grid(row)}
    off_the_grid = {row.instance for row in rows if row.set} - on_the_grid
    # Where two folders have the same run, the later one is what a user's run should repeat.
    wanted = {bundled("results/reference"): on_the_grid}
    of_records = []
    for benchmark in map(bundled, ("results/hard", "results/frontier")):
        earlier = earlier_folders(benchmark)
        of_records += earlier
        for folder in (*earlier, benchmark / LONG_RUNS, benchmark):
            wanted[folder] = off_the_grid
    found: list[SolvedRow] = []
    rivals: dict[Key, Row] = {}
    for folder, instances in wanted.items():
        if instances and (theirs := read_results(folder, only=instances)):
            found += solved(theirs.rows)
            # A folder of records holds just an algorithm's best runs, which are no fair sample.
            if _budget(theirs) == _budget(results) and folder not in of_records:
                rivals |= {key_of(row): row for row in scored_rows(theirs)}
    timings = {(key_of(row), row.seconds) for row in found}
    return Published(
        found,
        [replace(row, algorithm=row.algorithm + PUBLISHED) for row in rivals.values()],
        all((key_of(row), row.seconds) in timings for row in rows),
    )


def _budget(results: Results) -> list[object]:
    return [results.manifest["settings"].get(key, usual) for key, usual in _BUDGET.items()]


def how_to_run(algorithms: list[str], folder: Path, manifest: dict[str, Any]) -> str:
    """Return the commands that add these algorithms to the folder, on the instances that it has."""
    flags = [word for name in algorithms for word in ("--algorithm", name)]
    selections = dict.fromkeys(
        _selection_in(run.get("command")) for run in manifest.get("runs", [])
    )
    commands = [
        f"`{command_line('pmmwm-bench', 'run', *selection, '--results', folder, *flags)}`"
        for selection in selections
        if selection is not None
    ]
    if not 0 < len(commands) <= _MOST_COMMANDS:
        return f"your commands again with `{command_line(*flags)}`"
    return in_words(commands)


def _selection_in(command: object) -> tuple[str, ...] | None:
    """Return the flags of a recorded command that we keep, or None if it had tables of its own."""
    words = []
    with suppress(ValueError):
        for word in shlex.split(str(command)):
            words += word.split("=", 1) if word.startswith("--") else [word]
    kept = tuple(word for pair in pairwise(words) if pair[0] in _KEPT_FLAGS for word in pair)
    return kept if {"--config", "--set", "--n"}.intersection(kept) else None
