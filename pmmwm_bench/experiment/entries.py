"""The algorithms of a run, with their labels and seeds."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import NamedTuple

from ..algorithms.settings import ALGORITHMS, RANDOMISED, WITH_FIXED_ROWS, Settings, label_and_spec
from ..errors import InputError
from ..results.rows import Key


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
