"""Pairs: the runs of MP_LS and of MP_KM-M on one instance, with equal parameters."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..algorithms.catalogue import PAPER_PAIR
from ..algorithms.names import AlgorithmName, Setting, name_of
from ..results.rows import Row, SolvedRow
from .clocks import WALL, Clock
from .comparison import Comparison, Runs, compare

DEFAULT: Setting = ()
WITHOUT_A_RULE_FOR_TIES = "ties", "first-found"


class Pair(NamedTuple):
    ls: SolvedRow
    km: SolvedRow

    @property
    def differs(self) -> bool:
        return self.ls.objective != self.km.objective


@dataclass
class Pairs:
    finished: list[Pair] = field(default_factory=list)
    timed: list[Pair] = field(default_factory=list)
    """The finished pairs whose times can be compared."""
    stopped: list[Row] = field(default_factory=list)
    """A run of each pair that a time limit stopped. None is compared: the slower falls behind."""
    clock: Clock = WALL

    @property
    def count(self) -> int:
        return len(self.finished)

    @property
    def differing(self) -> list[Pair]:
        return [pair for pair in self.finished if pair.differs]

    @property
    def identical(self) -> str:
        return f"{self.count - len(self.differing):,} of {self.count:,}"

    def where(self, holds: Callable[[Row], bool]) -> "Pairs":
        """Keep the pairs on some of the instances."""
        return Pairs(
            [pair for pair in self.finished if holds(pair.ls)],
            [pair for pair in self.timed if holds(pair.ls)],
            list(filter(holds, self.stopped)),
            self.clock,
        )


BySetting = Mapping[Setting, Pairs]


def names_of_the_pair(setting: Setting) -> list[AlgorithmName]:
    return [name_of(label, setting) for label in PAPER_PAIR]


def pairs_of(comparison: Comparison, setting: Setting) -> Pairs:
    """Return the comparison's pairs with this setting. It has none without both algorithms."""
    pairs = Pairs(clock=comparison.clock)
    names = names_of_the_pair(setting)
    if not all(name in comparison.runs for name in names):
        return pairs
    for instance in comparison.instances:
        ls, km = (comparison.runs[name][instance][0] for name in names)
        if any(row.timed_out or row.late for row in (ls, km)):
            pairs.stopped.append(ls)
        elif isinstance(ls, SolvedRow) and isinstance(km, SolvedRow):
            pairs.finished.append(Pair(ls, km))
            if all(comparison.has_a_time(name, instance) for name in names):
                pairs.timed.append(Pair(ls, km))
    return pairs


def pairs_by_setting(runs: Runs) -> BySetting:
    """Compare the two algorithms with each setting that either was run with."""
    names = runs.names_run_here
    settings = dict.fromkeys(name.setting for name in names if name.label in PAPER_PAIR)
    return {one: pairs_of(compare(runs, names_of_the_pair(one)), one) for one in settings}


def pair_up(rows: Iterable[Row]) -> Pairs:
    """Return the pairs that have the folder's default parameters."""
    return pairs_of(compare(Runs(rows), names_of_the_pair(DEFAULT)), DEFAULT)


def merged(several: Iterable[Pairs]) -> Pairs:
    whole = Pairs()
    for pairs in several:
        whole.finished += pairs.finished
        whole.timed += pairs.timed
        whole.stopped += pairs.stopped
    return whole


def unpaired(runs: Runs, settings: Iterable[Setting]) -> list[tuple[str, str]]:
    """List the runs that lack their partner."""
    found = []
    for setting in settings:
        ran = {name: runs.instances_of(name) for name in names_of_the_pair(setting)}
        both = frozenset.intersection(*ran.values())
        found += [(instance, name) for name in ran for instance in ran[name] - both]
    return sorted(found)


def wrongly_differing(by_setting: BySetting) -> list[Pair]:
    """Return the pairs that must agree and do not. A study of ties is there to count the others."""
    return [
        pair
        for setting, pairs in by_setting.items()
        if WITHOUT_A_RULE_FOR_TIES not in setting
        for pair in pairs.differing
    ]
