"""What must hold of any results folder. A report that finds otherwise fails."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..algorithms.catalogue import PAPER_PAIR
from ..algorithms.external.overrun import allowed_seconds, overrun_message
from ..problem.scaling import plain
from ..results.folder import Results
from ..results.rows import FAILED, Row, SolvedRow, is_altered, solved
from .origins import is_of_a_hard_kind, is_of_the_paper


class Pair(NamedTuple):
    """The runs of MP_LS and of MP_KM-M on one instance."""

    ls: SolvedRow
    km: SolvedRow


@dataclass
class Pairs:
    """Instances by how their verified runs of MP_LS and MP_KM-M compare."""

    both: list[Pair] = field(default_factory=list)
    unpaired: list[str] = field(default_factory=list)
    cut_short: list[Pair] = field(default_factory=list)
    """Pairs of the hard benchmark's kinds that a time limit stopped. They are not compared."""

    @property
    def count(self) -> int:
        return len(self.both)

    @property
    def differing(self) -> dict[str, Pair]:
        return {
            pair.ls.instance: pair for pair in self.both if pair.ls.objective != pair.km.objective
        }

    @property
    def verdict(self) -> str:
        if not self.count:
            runs = "finished runs" if self.cut_short else "runs"
            return f"No instance has {runs} of both {' and '.join(PAPER_PAIR)} to compare"
        identical = self.count - len(self.differing)
        return f"Objectives identical on {identical:,} of {self.count:,} instances"

    def of_the_paper(self) -> "Pairs":
        """Keep the pairs of the paper's sets, which are all that its claims are about."""
        return Pairs(
            both=[pair for pair in self.both if is_of_the_paper(pair.ls)],
            cut_short=[pair for pair in self.cut_short if is_of_the_paper(pair.ls)],
        )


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
        pair = Pair(*(found[algorithm] for algorithm in PAPER_PAIR))
        # At a time limit, the slower of the two must fall behind.
        is_cut_short = any(row.timed_out for row in pair) and is_of_a_hard_kind(pair.ls)
        (pairs.cut_short if is_cut_short else pairs.both).append(pair)
    return pairs


def scored_rows(results: Results) -> list[Row]:
    """Return the rows as they count in a comparison: a late run has no solution, whoever made it.

    An entrant's late run was ended and stored so. Ours are left to finish, for a planner's sake.
    """
    limit = results.manifest["settings"].get("time_limit")
    if not isinstance(limit, int | float):
        return results.rows
    late: dict[str, Any] = {"status": FAILED, "error": overrun_message("run", limit), "trace": None}
    return [
        Row(**vars(row) | late) if row.set and (row.seconds or 0) > allowed_seconds(limit) else row
        for row in results.rows
    ]


def find_problems(
    rows: list[Row], pairs: Pairs, reference: list[SolvedRow]
) -> list[tuple[str, str]]:
    """List each instance that fails a check, with the reason."""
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
    """Return, for each instance, the trustworthy row with the highest lower bound."""
    whole = [row for row in solved(rows) if not is_altered(row)]
    return {row.instance: row for row in sorted(whole, key=lambda row: row.lower_bound)}
