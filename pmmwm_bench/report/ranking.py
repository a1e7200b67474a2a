"""Which algorithm is best, as far as paired tests can tell. Their unit is an instance."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from ..errors import counted
from .quality import DEFINITIONS, in_order
from .speedup import in_words
from .tables import Cell, ReportTable, fixed, significant

LEVEL = 0.05
"""The chance that any of a table's tests finds a difference where there is none."""
_LEAST_SHOWN = 0.0001
_GROUPINGS = {"set": "set", "n": "size", "rows_a_part": "rows a part"}
_MOST_LEVELS = 40


class Duel(NamedTuple):
    """Of one algorithm against another. A failed run loses to any other."""

    wins: int
    losses: int
    p: float
    """By the two-sided sign test, with Holm's correction for all pairs of algorithms."""

    @property
    def is_won(self) -> bool:
        return self.wins > self.losses and self.p < LEVEL

    @property
    def p_in_a_cell(self) -> str:
        return f"{self.p:.2g}" if self.p >= _LEAST_SHOWN else f"<{_LEAST_SHOWN}"

    @property
    def p_in_a_sentence(self) -> str:
        return f"p = {self.p:.2g}" if self.p >= _LEAST_SHOWN else f"p < {_LEAST_SHOWN}"


class Ranking(NamedTuple):
    summary: pd.DataFrame
    """A line for each algorithm, by rising mean gap."""
    duels: dict[tuple[str, str], Duel]
    instances: int

    @property
    def front(self) -> list[str]:
        """Those that no other beats, and those that none of these beats. If alone, it leads."""
        names = list(self.summary.index)

        def beaten(name: str, by: list[str]) -> bool:
            return any(self.duels[other, name].is_won for other in by if other != name)

        unbeaten = [name for name in names if not beaten(name, names)]
        return [name for name in names if not beaten(name, unbeaten)]


def sign_test(wins: int, losses: int) -> float:
    """The chance of a split at least this uneven, either way, if both were as likely to win."""
    count = wins + losses
    ways = math.lgamma(count + 1) - count * math.log(2)
    terms = (
        math.exp(ways - math.lgamma(fewer + 1) - math.lgamma(count - fewer + 1))
        for fewer in range(min(wins, losses) + 1)
    )
    return min(2 * sum(terms), 1.0)


def holm(chances: Sequence[float]) -> list[float]:
    """The k-th smallest is multiplied by how many are left, and is never below an earlier one."""
    corrected = list(chances)
    largest = 0.0
    for rank, at in enumerate(sorted(range(len(chances)), key=chances.__getitem__)):
        largest = max(largest, min((len(chances) - rank) * chances[at], 1.0))
        corrected[at] = largest
    return corrected


def rank(shared: pd.DataFrame) -> Ranking:
    """`shared` has a line for each instance and algorithm, as `quality.by_instance` gives."""
    by_algorithm = shared.groupby("algorithm")
    summary = by_algorithm[["gap", "optimal", "proven", "seconds"]].mean()
    summary = summary.join(by_algorithm[["runs", "failed", "overran"]].sum())
    gaps = shared.pivot(index="instance", columns="algorithm", values="gap")
    pairs = list(combinations(gaps.columns, 2))
    # Means of equal gaps over different numbers of seeds may differ in their last bit.
    ahead = {(a, b): int((gaps[a] < gaps[b] * (1 - 1e-12)).sum()) for a in gaps for b in gaps}
    chances = holm([sign_test(ahead[a, b], ahead[b, a]) for a, b in pairs])
    duels = {
        (a, b): Duel(ahead[a, b], ahead[b, a], p)
        for pair, p in zip(pairs, chances, strict=True)
        for a, b in (pair, pair[::-1])
    }
    return Ranking(summary.sort_values(["gap", "seconds"]), duels, len(gaps))


def ranking_table(ranking: Ranking) -> ReportTable:
    rows: list[list[Cell]] = []
    for name, one in ranking.summary.iterrows():
        duel = ranking.duels.get((name, ranking.summary.index[0]))
        rows.append(
            [
                name,
                significant(one["gap"]),
                fixed(100 * one["optimal"], 1),
                fixed(100 * one["proven"], 1),
                significant(one["seconds"]),
                int(one["failed"]),
                int(one["overran"]),
                *((duel.wins, duel.losses, duel.p_in_a_cell) if duel else ("", "", "")),
            ]
        )
    measures = "mean gap (%)", "known optimal (%)", "proven optimal (%)", "mean time (s)"
    header = "algorithm", *measures, "failed", "overran", "wins", "losses", "p"
    caption = (
        f"On the {counted(ranking.instances, 'instance')} that all of these ran. {DEFINITIONS} A "
        "run overran if it took more than a tenth longer than the time limit; ours always finish a "
        "first solution. Wins and losses are instances, against the first line. p is their "
        "two-sided sign test, with Holm's correction for all pairs of algorithms."
    )
    return ReportTable("ranking", "Ranking", header, rows, caption)


def tables_by_group(shared: pd.DataFrame) -> list[ReportTable]:
    """The mean gaps by set, by size and by rows a part, wherever those differ."""
    names = in_order(shared["algorithm"])
    tables = []
    for column, what in _GROUPINGS.items():
        rows: list[list[Cell]] = []
        if len(names) > 1 and 1 < shared[column].nunique() <= _MOST_LEVELS:
            for level, own in shared.groupby(column):
                ranking = rank(own)
                front = ranking.front
                tied = "all are tied" if len(front) == len(names) else f"tied: {', '.join(front)}"
                gaps = [significant(ranking.summary.loc[name, "gap"]) for name in names]
                rows.append(
                    [str(level), ranking.instances, *gaps, front[0] if len(front) == 1 else tied]
                )
        header = what, "instances", *names, "leader"
        caption = "Each line is tested by itself, as the ranking is."
        name = f"ranking-by-{what.replace(' ', '-')}"
        tables.append(ReportTable(name, f"Mean gap (%) by {what}", header, rows, caption))
    return tables


def duel_in_words(ranking: Ranking, first: str, second: str) -> str:
    duel = ranking.duels[first, second]
    ties = ranking.instances - duel.wins - duel.losses
    return (
        f"Against {second}, {first} wins {duel.wins:,}, ties {ties:,} and loses {duel.losses:,} "
        f"(sign test with Holm's correction, {duel.p_in_a_sentence})."
    )


def headline(ranking: Ranking) -> list[str]:
    summary = ranking.summary
    if summary.empty or (summary["failed"] == summary["runs"]).all():
        return []
    first, *tied = ranking.front
    instances = counted(ranking.instances, "instance")
    gap = f"a mean gap of {significant(summary.loc[first, 'gap'])}%"
    if len(summary) == 1:
        lines = [f"{first} has {gap}, on {instances}"]
    elif tied:
        lines = [f"No leader on {instances}: {in_words([first, *tied])} are tied"]
        duel = duel_in_words(ranking, first, tied[0])
        lines.append(f"The paired tests put none of them ahead of all the rest. {duel}")
    else:
        second = next(name for name in summary.index if name != first)
        lines = [f"{first} leads on {instances}, with {gap}", duel_in_words(ranking, first, second)]
    for name, one in summary[summary["failed"] > 0].iterrows():
        lines.append(
            f"{name} failed {one['failed']:,.0f} of {one['runs']:,.0f} runs, and each of those "
            "counts as a gap of 100%."
        )
    return lines


def lines(ranking: Ranking) -> list[str]:
    found = []
    for name, one in ranking.summary.iterrows():
        faults = "".join(f", {one[key]:,.0f} {key}" for key in ("failed", "overran") if one[key])
        seconds = f", {one['seconds']:.3g} s" if one["failed"] < one["runs"] else ""
        found.append(
            f"{name}: mean gap {one['gap']:.3g}%, {100 * one['optimal']:.1f}% known optimal, "
            f"{100 * one['proven']:.1f}% proven optimal{seconds}{faults}"
        )
    return found
