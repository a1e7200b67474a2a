"""The runs that each instance gets: each algorithm, with each combination of values and seed."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from itertools import product
from typing import NamedTuple

from ..algorithms.catalogue import OURS, WITH_FIXED_ROWS
from ..algorithms.names import label_and_spec, name_with, split_name
from ..algorithms.parameters import Signature, Value, check_keys
from ..errors import InputError
from ..results.rows import Key
from .config import Config

MOST_RUNS_PER_INSTANCE = 10_000
MOST_RUNS = 5_000_000


class Entry(NamedTuple):
    """One run on each instance."""

    name: str
    """The name under which its rows are stored."""
    spec: str
    """The algorithm, as `solve` takes it."""
    label: str
    """The name without its parameters."""
    params: tuple[tuple[str, Value], ...] = ()
    seed: int = 0

    def key_on(self, instance: str) -> Key:
        return instance, self.name, self.seed


class _Traits(NamedTuple):
    """What planning a run needs to know of an algorithm."""

    spec: str
    signature: Signature
    is_randomised: bool
    honours_fixed_rows: bool
    digest: str


def entries_for(
    algorithms: Sequence[str], config: Config, say: Callable[[str], None], *, with_fixed_rows: bool
) -> tuple[tuple[Entry, ...], dict[str, str]]:
    """Check the algorithms, and return their entries and a digest of each that is not ours."""
    by_label: dict[str, _Traits] = {}
    for algorithm in algorithms:
        label, spec = label_and_spec(algorithm)
        if label in by_label:
            raise InputError(f"two algorithms are named {label!r}; give each a label of its own")
        by_label[label] = _traits_of(spec)
        if with_fixed_rows and not by_label[label].honours_fixed_rows:
            raise InputError(
                f"{label} cannot keep rows in fixed parts; use {', '.join(WITH_FIXED_ROWS)}"
            )
    check_keys(config.params, {label: traits.signature for label, traits in by_label.items()})
    _check_count(sum(_count(traits, config) for traits in by_label.values()))

    entries = []
    for label, traits in by_label.items():
        entries += _entries_of(label, traits, config)
        unfilled = [key for key in traits.signature.keys if key not in config.params]
        if traits.signature.takes_text and unfilled:
            say(f"Note: no --param fills {{{unfilled[0]}}}, so {label} gets it as it stands")
    digests = {label: traits.digest for label, traits in by_label.items() if label not in OURS}
    return _by_setting(entries), digests


def check_total(instances: int, entries: Sequence[Entry]) -> None:
    runs = instances * len(entries)
    if runs > MOST_RUNS:
        raise InputError(
            f"that makes {runs:,} runs, {len(entries):,} on each of {instances:,} instances; the "
            f"limit is {MOST_RUNS:,}, so give fewer instances, --param values or --solver-seeds"
        )


def _traits_of(spec: str) -> _Traits:
    if spec in OURS:  # its record spares this process loading numba
        record = OURS[spec]
        signature = Signature.declaring(record.parameters)
        return _Traits(spec, signature, record.is_randomised, record.honours_fixed_rows, spec)
    from ..algorithms.registry import find

    with redirect_stdout(sys.stderr):
        found = find(spec)
    return _Traits(
        spec, found.signature, found.takes_a_seed, found.honours_fixed_rows, found.digest()
    )


def _values_for(traits: _Traits, config: Config) -> Mapping[str, Sequence[str]]:
    return {key: texts for key, texts in config.params.items() if traits.signature.takes(key)}


def _seeds_for(traits: _Traits, config: Config) -> int:
    return config.solver_seeds if traits.is_randomised else 1


def _count(traits: _Traits, config: Config) -> int:
    return math.prod(map(len, _values_for(traits, config).values())) * _seeds_for(traits, config)


def _check_count(runs: int) -> None:
    if runs > MOST_RUNS_PER_INSTANCE:
        raise InputError(
            f"that makes {runs:,} runs on each instance; the limit is {MOST_RUNS_PER_INSTANCE:,}, "
            "so give fewer --param values or --solver-seeds"
        )


def _entries_of(label: str, traits: _Traits, config: Config) -> list[Entry]:
    """Return an entry for each combination and seed. Two spellings of a value count once."""
    signature = traits.signature
    values = _values_for(traits, config)
    by_name = {}
    for texts in product(*values.values()):
        given = {key: signature.read(text) for key, text in zip(values, texts, strict=True)}
        params = signature.telling(given, config.settings)
        by_name[name_with(label, params)] = tuple(params.items())
    return [
        Entry(name, traits.spec, label, params, seed)
        for name, params in by_name.items()
        for seed in range(_seeds_for(traits, config))
    ]


def _by_setting(entries: list[Entry]) -> tuple[Entry, ...]:
    """Put entries with equal parameters together, so that a compared pair runs back to back."""
    groups = defaultdict(list)
    for entry in entries:
        groups[split_name(entry.name).setting].append(entry)
    return tuple(entry for group in groups.values() for entry in group)
