"""Which algorithm is best, on the instances that all of them ran."""

import math
from typing import NamedTuple

import pandas as pd

from .tables import Cell, Table, fixed, significant


class Standing(NamedTuple):
    algorithm: str
    failed: int
    mean_gap: float
    proven: float
    """In percent, like the gap."""
    seconds: float
    wins: int
    """Against the leader; for the leader, against the second."""
    losses: int


def sign_test(wins: int, losses: int) -> float:
    """The chance of a split at least this uneven, either way, if both were as likely to win."""
    count = wins + losses
    ways = math.lgamma(count + 1) - count * math.log(2)
    terms = (
        math.exp(ways - math.lgamma(fewer + 1) - math.lgamma(count - fewer + 1))
        for fewer in range(min(wins, losses) + 1)
    )
    return min(2 * sum(terms), 1.0)


def _chance(standing: Standing) -> str:
    chance = sign_test(standing.wins, standing.losses)
    return f"{chance:.2g}" if chance else "< 1e-300"


def standings(shared: pd.DataFrame) -> list[Standing]:
    """Best first: by failures, then mean gap, then time. A failed run loses to any other."""
    if shared.empty:
        return []
    by_algorithm = shared.groupby("algorithm")
    summary = by_algorithm[["gap", "seconds"]].mean()
    summary["failed"] = by_algorithm.size() - by_algorithm["objective"].count()
    summary["proven"] = 100 * by_algorithm["optimal"].sum() / by_algorithm.size()
    order = list(summary.sort_values(["failed", "gap", "seconds"]).index)
    objectives = shared.pivot(index="instance", columns="algorithm", values="objective").fillna(
        math.inf
    )
    found = []
    for name in order:
        rival = objectives[order[min(name == order[0], len(order) - 1)]]
        failed, gap, proven, seconds = summary.loc[name, ["failed", "gap", "proven", "seconds"]]
        wins, losses = (objectives[name] < rival).sum(), (objectives[name] > rival).sum()
        found.append(Standing(name, int(failed), gap, proven, seconds, int(wins), int(losses)))
    return found


def ranking_table(ranked: list[Standing], instances: int) -> Table:
    rows: list[list[Cell]] = [
        [
            rank,
            one.algorithm,
            significant(one.mean_gap),
            fixed(one.proven, 1),
            significant(one.seconds),
            one.failed,
            one.wins,
            instances - one.wins - one.losses,
            one.losses,
            _chance(one),
        ]
        for rank, one in enumerate(ranked, 1)
    ]
    header = "rank", "algorithm", "mean gap (%)", "proven optimal (%)", "mean time (s)", "failed"
    caption = (
        f"On the {instances:,} instances that all of these ran. The gap is to the best lower bound "
        "known. Wins, ties and losses are against the leader, and the leader's against "
        "the second. p is the two-sided sign test of wins against losses."
    )
    return Table("ranking", "Ranking", (*header, "wins", "ties", "losses", "p"), rows, caption)


def headline(ranked: list[Standing], instances: int) -> list[str]:
    first = ranked[0]
    if first.failed == instances:
        return []
    facts = f"a mean gap of {significant(first.mean_gap)}% and {first.proven:.0f}% proven optimal"
    if len(ranked) == 1:
        return [f"{first.algorithm} has {facts}, on {instances:,} instances"]
    if not first.wins + first.losses:
        return [
            f"{first.algorithm} and {ranked[1].algorithm} tie on all {instances:,} instances, "
            f"with {facts}"
        ]
    return [
        f"{first.algorithm} leads on {instances:,} instances, with {facts}",
        f"Against {ranked[1].algorithm}, the second, it wins {first.wins:,} and loses "
        f"{first.losses:,} (sign test, p = {_chance(first)}).",
    ]


def lines(ranked: list[Standing]) -> list[str]:
    return [
        f"{rank}. {one.algorithm}: mean gap {one.mean_gap:.3g}%, {one.proven:.0f}% proven, "
        f"{one.seconds:.3g} s"
        for rank, one in enumerate(ranked, 1)
    ]
