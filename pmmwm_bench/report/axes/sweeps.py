"""Sweeps: runs that differ in the value of one parameter alone. Each is a comparison of its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...algorithms.catalogue import OURS, PAPER_PAIR
from ...algorithms.names import AlgorithmName, Setting
from ..comparison import Comparison, Runs, comparisons_among

ITS_DEFAULT = "default"
"""The value of an entrant's run that was given none."""


class Sweep(NamedTuple):
    key: str
    values: Mapping[AlgorithmName, str]
    """Each contestant's value of the key."""
    comparison: Comparison

    def without_the_key(self, name: AlgorithmName) -> AlgorithmName:
        return name.with_parts(name.label, _without(self.key, name.setting))


def _without(key: str, setting: Setting) -> Setting:
    return tuple(item for item in setting if item[0] != key)


def sweeps_in(runs: Runs, defaults: Mapping[str, str]) -> list[Sweep]:
    """Return the sweeps in the order of their keys. `defaults` are the paper's algorithms'."""
    sweeps = []
    for key, values in _series(runs.names_run_here, defaults):
        found = comparisons_among(runs, list(values))
        varied = [one for one in found if len({values[name] for name in one.contestants}) > 1]
        shown = {name for one in varied for name in one.contestants}
        # A value that shares no instance with another is still shown, by itself.
        alone = [one for one in found if not shown.issuperset(one.contestants)]
        sweeps += [Sweep(key, values, one) for one in (*varied, *alone)]
    return sorted(sweeps, key=lambda sweep: sweep.key)


def _series(
    names: list[AlgorithmName], defaults: Mapping[str, str]
) -> Iterator[tuple[str, dict[AlgorithmName, str]]]:
    """Yield each key with the names that differ in nothing else. The paper's pair is one."""
    keys: dict[str, set[str]] = defaultdict(set)
    for name in names:
        keys[name.label].update(key for key, _ in name.setting)
    lines: dict[tuple[str, str, Setting], dict[AlgorithmName, str]] = defaultdict(dict)
    for name in names:
        label = name.label
        setting = name.setting
        for key in sorted(keys[label]):
            default = defaults.get(key, ITS_DEFAULT) if label in OURS else ITS_DEFAULT
            lines[key, label, _without(key, setting)][name] = dict(setting).get(key, default)
    series: dict[tuple[str, str, Setting], dict[AlgorithmName, str]] = defaultdict(dict)
    for (key, label, others), values in lines.items():
        if len(values) > 1:
            series[key, PAPER_PAIR[0] if label in PAPER_PAIR else label, others] |= values
    for (key, _, _), values in series.items():
        yield key, values
