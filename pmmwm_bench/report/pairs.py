"""Pairs: the runs of MP_LS and of MP_KM-M on one instance, with equal parameters."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..algorithms.catalogue import PAPER_PAIR
from ..algorithms.names import Setting, split_name
from ..results.rows import Row, SolvedRow, solved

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
    stopped: list[Pair] = field(default_factory=list)
    """The pairs that a time limit stopped. The slower must fall behind, so none is compared."""
    unpaired: list[SolvedRow] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.finished)

    @property
    def differing(self) -> list[Pair]:
        return [pair for pair in self.finished if pair.differs]

    @property
    def identical(self) -> str:
        return f"{self.count - len(self.differing):,} of {self.count:,}"

    @property
    def timed(self) -> list[Pair]:
        """Return the finished pairs whose times can be compared, since one machine took both."""
        return [pair for pair in self.finished if pair.ls.machine == pair.km.machine]

    def where(self, holds: Callable[[Row], bool]) -> "Pairs":
        """Keep the pairs on some of the instances."""
        return Pairs(
            [pair for pair in self.finished if holds(pair.ls)],
            [pair for pair in self.stopped if holds(pair.ls)],
            [row for row in self.unpaired if holds(row)],
        )


def pairs_by_setting(rows: Iterable[Row]) -> dict[Setting, Pairs]:
    runs: dict[tuple[Setting, str], dict[str, SolvedRow]] = defaultdict(dict)
    for row in solved(rows):
        label, setting = split_name(row.algorithm)
        if label in PAPER_PAIR and not row.solver_seed:
            runs[setting, row.instance][label] = row
    by_setting: dict[Setting, Pairs] = defaultdict(Pairs)
    for (setting, _), found in sorted(runs.items()):
        pairs = by_setting[setting]
        if len(found) < len(PAPER_PAIR):
            pairs.unpaired += found.values()
            continue
        pair = Pair(*(found[label] for label in PAPER_PAIR))
        if any(row.timed_out for row in pair):
            pairs.stopped.append(pair)
        else:
            pairs.finished.append(pair)
    return dict(by_setting)


def pair_up(rows: Iterable[Row]) -> Pairs:
    """Return the pairs that have the folder's default parameters."""
    return pairs_by_setting(rows).get(DEFAULT, Pairs())


def merged(several: Iterable[Pairs]) -> Pairs:
    whole = Pairs()
    for pairs in several:
        whole.finished += pairs.finished
        whole.stopped += pairs.stopped
        whole.unpaired += pairs.unpaired
    return whole


def wrongly_differing(rows: Iterable[Row]) -> list[Pair]:
    """Return the pairs that must agree and do not. A study of ties is there to count the others."""
    return [
        pair
        for setting, pairs in pairs_by_setting(rows).items()
        if WITHOUT_A_RULE_FOR_TIES not in setting
        for pair in pairs.differing
    ]
