"""What must hold of any results folder. A report that finds otherwise fails."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..algorithms.settings import PAPER_PAIR
from ..problem.scaling import plain
from ..results.rows import Row, SolvedRow, is_altered, solved
from .origins import is_of_a_hard_kind


class Pair(NamedTuple):
    """The runs of MP_LS and of MP_KM-M on one instance."""

    ls: SolvedRow
    km: SolvedRow


@dataclass
class Pairs:
    """Instances by how their verified runs of MP_LS and MP_KM-M compare."""

    identical: dict[str, Pair] = field(default_factory=dict)
    differing: dict[str, Pair] = field(default_factory=dict)
    unpaired: list[str] = field(default_factory=list)
    cut_short: int = 0
    """Pairs of the hard benchmark's kinds that a time limit stopped. They are not compared."""

    @property
    def count(self) -> int:
        return len(self.identical) + len(self.differing)

    @property
    def both(self) -> list[Pair]:
        return [*self.identical.values(), *self.differing.values()]

    @property
    def verdict(self) -> str:
        if self.cut_short and not self.count:
            return f"No instance has finished runs of both {' and '.join(PAPER_PAIR)} to compare"
        if not self.count:
            return f"No instance has runs of both {' and '.join(PAPER_PAIR)} to compare"
        return f"Objectives identical on {len(self.identical):,} of {self.count:,} instances"


def pair_up(rows: Iterable[Row]) -> Pairs:
    runs: dict[str, dict[str, SolvedRow]] = defaultdict(dict)
    for row in solved(rows):
        if row.algorithm in PAPER_PAIR and not row.solver_seed:
            runs[row.instance][row.algorithm] = row
    pairs = Pairs()
    for name, found in sorted(runs.items()):
        if len(found) < len(PAPER_PAIR):
            pairs.unpaired.append(name)
            continue
        cold, warm = (found[algorithm] for algorithm in PAPER_PAIR)
        if (cold.timed_out or warm.timed_out) and is_of_a_hard_kind(cold):
            pairs.cut_short += 1  # at a time limit, the slower of the two must fall behind
            continue
        same = cold.objective == warm.objective
        (pairs.identical if same else pairs.differing)[name] = Pair(cold, warm)
    return pairs


def find_problems(
    rows: list[Row], pairs: Pairs, reference: list[SolvedRow]
) -> list[tuple[str, str]]:
    """Each instance that fails a check, with the reason."""
    problems = []
    for name, pair in pairs.differing.items():
        values = ", ".join(f"{row.algorithm} {plain(row.objective)}" for row in pair)
        stopped = " (a time limit stopped the search)" if any(row.timed_out for row in pair) else ""
        problems.append((name, f"the objectives differ: {values}{stopped}"))
    bounds = best_bounds([*rows, *reference])
    for row in rows:
        name = row.instance
        algorithm = row.algorithm
        if is_altered(row):
            problems.append((name, f"the row of {algorithm} was changed after it was stored"))
        elif not isinstance(row, SolvedRow):
            problems.append((name, f"{algorithm} failed: {row.error}"))
        elif row.objective < bounds[name].lower_bound:
            bound = plain(bounds[name].lower_bound)
            problems.append((name, f"{algorithm} is below the proven lower bound {bound}"))
    return sorted(problems)


def best_bounds(rows: list[Row]) -> dict[str, SolvedRow]:
    """For each instance, the trustworthy row with the highest lower bound."""
    whole = [row for row in solved(rows) if not is_altered(row)]
    return {row.instance: row for row in sorted(whole, key=lambda row: row.lower_bound)}
