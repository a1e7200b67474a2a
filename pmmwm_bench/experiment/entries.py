"""The runs that each instance gets: each algorithm, with each combination of values and seed."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ..algorithms.catalogue import CHOICES, OURS, WITH_FIXED_ROWS
from ..algorithms.external.supervisor import OverBudget, Supervision
from ..algorithms.external.version import Code
from ..algorithms.names import AlgorithmName, label_and_spec, name_with
from ..algorithms.parameters import Signature, Value, check_keys
from ..errors import InputError, unknown
from ..results.rows import Key
from .design import Config
from .entrants import Entrant, Version

MOST_RUNS_PER_INSTANCE = 10_000
MOST_RUNS = 5_000_000


class Entry(NamedTuple):
    """One run on each instance."""

    name: AlgorithmName
    """The name under which its rows are stored."""
    spec: str
    """The algorithm, as `solve` takes it."""
    label: str
    """The name without its parameters."""
    params: tuple[tuple[str, Value], ...] = ()
    seed: int = 0
    version: str | None = None
    """The digest of an entrant's code."""

    def key_on(self, instance: str) -> Key:
        return instance, self.name, self.seed


class _Traits(NamedTuple):
    """What planning a run needs to know of an algorithm."""

    spec: str
    signature: Signature
    is_randomised: bool
    honours_fixed_rows: bool
    version: Version
    hint: str | None = None


def entries_for(
    algorithms: Sequence[str],
    config: Config,
    say: Callable[[str], None],
    *,
    with_fixed_rows: bool,
    memory_limit: int,
) -> tuple[tuple[Entry, ...], dict[str, Version]]:
    """Check the algorithms, and return their entries and the version of each that is not ours."""
    by_label: dict[str, _Traits] = {}
    for algorithm in algorithms:
        label, spec = label_and_spec(algorithm)
        if label in by_label:
            raise InputError(f"two algorithms are named {label!r}; give each a label of its own")
        by_label[label] = _traits_of(spec, Supervision(label, memory_limit, say))
        if with_fixed_rows and not by_label[label].honours_fixed_rows:
            raise InputError(
                f"{label} cannot keep rows in fixed parts; use {', '.join(WITH_FIXED_ROWS)}"
            )
    check_keys(config.params, {label: traits.signature for label, traits in by_label.items()})
    _check_count(sum(_count(traits, config) for traits in by_label.values()))

    entries = []
    for label, traits in by_label.items():
        entries += _entries_of(label, traits, config)
        for note in _not_passed(label, traits, config):
            say(f"Note: {note}")
    versions = {label: traits.version for label, traits in by_label.items() if label not in OURS}
    return _by_setting(entries), versions


def check_total(instances: int, entries: Sequence[Entry]) -> None:
    runs = instances * len(entries)
    if runs > MOST_RUNS:
        raise InputError(
            f"that makes {runs:,} runs, {len(entries):,} on each of {instances:,} instances; the "
            f"limit is {MOST_RUNS:,}, so give fewer instances, --param values or --solver-seeds"
        )


def _traits_of(spec: str, supervision: Supervision) -> _Traits:
    if spec in OURS:  # its record spares this process loading numba
        record = OURS[spec]
        signature = Signature.declaring(record.parameters)
        code = Code((spec,), format_2_digest=spec)  # under another label, it counts as an entrant
        version = Version(code.version(), code)
        return _Traits(spec, signature, record.is_randomised, record.honours_fixed_rows, version)
    if ":" not in spec:
        raise unknown("algorithm", spec, CHOICES)
    try:
        entrant = Entrant(spec, supervision)
    except OverBudget as error:
        raise InputError(f"algorithm {spec!r}: cannot import it ({error})") from error
    entrant.let_go()
    entrant.end()
    signature = entrant.algorithm.signature
    return _Traits(
        spec,
        signature,
        "seed" in signature.given,
        entrant.algorithm.honours_fixed_rows,
        entrant.version,
        entrant.hint,
    )


def _not_passed(label: str, traits: _Traits, config: Config) -> Iterator[str]:
    """Say what the user may expect an entrant to get, although it will not."""
    signature = traits.signature
    unfilled = [key for key in signature.keys if key not in config.params]
    if signature.takes_text and unfilled:
        yield f"no --param fills {{{unfilled[0]}}}, so {label} gets it as it stands"
    if config.solver_seeds > 1 and not traits.is_randomised and traits.spec not in OURS:
        lack = "{seed} in its command" if signature.takes_text else "parameter seed"
        yield f"{label} has no {lack}, so it runs once on each instance, despite --solver-seeds"
    if traits.hint:
        yield f"{label}: {traits.hint}"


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
        params = signature.non_default_params(given, config.options)
        by_name[name_with(label, params)] = tuple(params.items())
    digest = None if label in OURS else traits.version.digest
    return [
        Entry(name, traits.spec, label, params, seed, digest)
        for name, params in by_name.items()
        for seed in range(_seeds_for(traits, config))
    ]


def _by_setting(entries: list[Entry]) -> tuple[Entry, ...]:
    """Put entries with equal parameters together, so that a compared pair runs back to back."""
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.name.setting].append(entry)
    return tuple(entry for group in groups.values() for entry in group)
