"""The algorithms of a run: their labels and seeds, and what tells an edited one from its past."""

import hashlib
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from typing import NamedTuple

from ..algorithms.settings import ALGORITHMS, RANDOMISED, WITH_FIXED_ROWS, Settings, label_and_spec
from ..errors import InputError, counted, listing
from ..formats.shell import command_line
from ..results.folder import LAST_RERUN, Results
from ..results.rows import OK, Key, key_of


class Entry(NamedTuple):
    """One run on each instance."""

    name: str
    """Under which its rows are stored."""
    spec: str
    """As `solve` takes it."""
    seed: int = 0

    def key_on(self, instance: str) -> Key:
        return instance, self.name, self.seed


def entries_for(
    algorithms: Sequence[str], settings: Settings, seeds: int, *, with_fixed_rows: bool
) -> tuple[tuple[Entry, ...], dict[str, str]]:
    """Check the algorithms, and return their entries and a digest of each that is not ours."""
    entries: list[Entry] = []
    digests = {}
    for algorithm in algorithms:
        name, spec = label_and_spec(algorithm)
        if any(entry.name == name for entry in entries):
            raise InputError(f"two algorithms are named {name!r}; give each a label of its own")
        # Ours are known by name, which spares this process loading numba.
        honours_fixed_rows = spec in WITH_FIXED_ROWS
        is_randomised = spec in RANDOMISED
        digest = spec
        if spec not in ALGORITHMS:
            from ..algorithms.registry import find

            with redirect_stdout(sys.stderr):
                found = find(spec, settings)
            honours_fixed_rows = found.honours_fixed_rows
            is_randomised = found.takes_a_seed
            digest = found.digest()
        if with_fixed_rows and not honours_fixed_rows:
            raise InputError(
                f"{name} cannot keep rows in fixed parts; use {', '.join(WITH_FIXED_ROWS)}"
            )
        entries += [Entry(name, spec, seed) for seed in range(seeds if is_randomised else 1)]
        if name not in ALGORITHMS:
            digests[name] = digest
    return tuple(entries), digests


def names_to_rerun(wanted: Sequence[str], entries: Sequence[Entry]) -> set[str]:
    names = list(dict.fromkeys(entry.name for entry in entries))
    chosen = {name if name in names else label_and_spec(name)[0] for name in wanted}
    for name in chosen - set(names):
        raise InputError(
            f"--rerun {name}: that is not among this run's algorithms ({listing(names)}); name it "
            "with --algorithm too"
        )
    return chosen


def rerun_mark(rerun: set[str], selected: set[Key], digests: dict[str, str]) -> str | None:
    """Return what tells this `--rerun` from any other: its runs, and their algorithms' versions."""
    runs = sorted((*key, digests.get(key[1], "")) for key in selected if key[1] in rerun)
    return hashlib.sha256(repr(runs).encode()).hexdigest()[:16] if runs else None


def outdated_rows(
    results: Results,
    digests: dict[str, str],
    rerun: set[str],
    selected: set[Key],
    *,
    afresh: bool,
    say: Callable[[str], None],
) -> set[Key]:
    """Return the stored rows that must go. Rows of two versions of an algorithm are never mixed.

    `afresh` is whether the `selected` runs are made again in any case, as for users' tables.
    """
    recorded = results.manifest.get("algorithms", {})
    outdated = {key for key in selected if key[1] in rerun}
    is_repeated = results.manifest.get(LAST_RERUN) == rerun_mark(rerun, selected, digests)
    if is_repeated and outdated and selected - set(map(key_of, results.rows)):
        say("Note: this --rerun was interrupted before, so it goes on where it stopped")
        outdated = set()
    for name, digest in digests.items():
        stored = {key_of(row) for row in results.rows if row.algorithm == name}
        solved = {key_of(row) for row in results.rows if row.algorithm == name and row.status == OK}
        flag = command_line("--rerun", name)
        if not stored or recorded.get(name) == digest:
            continue
        if name not in recorded and name not in rerun:
            say(
                f"Note: it is not known which version of {name} made its rows; if it has "
                f"changed, give {flag}"
            )
        elif name in rerun or not (solved - selected if afresh else solved):
            outdated |= stored
        else:
            raise InputError(
                f"{name} has changed since its {counted(len(stored), 'row')} were stored; give "
                f"{flag} to replace them, or a new label (--algorithm NAME=…) to keep both"
            )
    return outdated
