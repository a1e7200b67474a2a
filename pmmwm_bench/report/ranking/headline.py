"""A ranking in sentences."""

import math
from collections import defaultdict

from ...algorithms.names import PUBLISHED, split_name
from ...errors import counted
from ...results.rows import solved
from ..comparison import faults_of
from ..output.tables import significant
from ..scores import OTHER_MACHINE
from ..wording import in_words
from .duels import Ranking


def headline(ranking: Ranking, entrants: set[str]) -> list[str]:
    """Say how each entrant did against our algorithms, then who leads, then who lost runs."""
    rows = {name: ranking.scores.comparison.rows_of(name) for name in ranking.names}
    by_label = defaultdict(list)
    for name in ranking.names:
        if name in entrants:
            by_label[split_name(name).label].append(name)
    sentences = []
    if any(map(solved, rows.values())):
        if not entrants.issuperset(ranking.names):
            sentences += [_of_an_entrant(ranking, settings) for settings in by_label.values()]
        sentences += _of_the_leader(ranking)
    for key, verb in (("failed", "failed"), ("late", "was late in")):
        lost = [
            f"{name} {verb} {count:,} of {len(runs):,} runs"
            for name, runs in rows.items()
            if (count := faults_of(runs)[key])
        ]
        if lost:
            sentences.append(f"{in_words(lost)}. Each of those counts as a gap of 100%.")
    return sentences


def _of_an_entrant(ranking: Ranking, settings: list[str]) -> str:
    """Say how the first of these names did, which is the best setting of its label."""
    name = settings[0]
    subject = f"{name}, the best of {len(settings)} settings," if settings[1:] else name
    gaps = [standing.gap for standing in ranking.standings.values()]
    gap = ranking.standings[name].gap
    place = 1 + gaps.index(gap)
    verb = "shares" if gaps.count(gap) > 1 else "has"
    best, *others = (other for other in ranking.names if other not in settings)
    rivals = {best: f"the best rival, {best}"}
    rivals |= {other: "MP_LS" for other in others if other.removesuffix(PUBLISHED) == "mp-ls"}
    duels = [f"{_score(ranking, name, rival)} against {words}" for rival, words in rivals.items()]
    return (
        f"{subject} {verb} rank {place} of {len(gaps)} on "
        f"{counted(ranking.instances, 'instance')}, with {_mean_gap(ranking, name)}; "
        f"it {', and '.join(duels)}."
    )


def _of_the_leader(ranking: Ranking) -> list[str]:
    first, *level = ranking.front
    instances = counted(ranking.instances, "instance")
    if len(ranking.names) == 1:
        return [f"{first} has {_mean_gap(ranking, first)}, on {instances}."]
    if not level:
        verdict = f"{first} leads on {instances}, with {_mean_gap(ranking, first)}."
    elif ranking.is_a_tie:
        ahead = ", ahead of all the others" if len(ranking.front) < len(ranking.names) else ""
        verdict = f"No leader on {instances}: {in_words(ranking.front)} are tied{ahead}."
    else:
        verdict = f"No leader on {instances}: that is too few for the tests to tell."
    second = next(name for name in (*level, *ranking.names) if name != first)
    return [verdict, duel_in_words(ranking, first, second, "sign test with Holm's correction")]


def _mean_gap(ranking: Ranking, name: str) -> str:
    return f"a mean gap of {significant(ranking.standings[name].gap)}%"


def _score(ranking: Ranking, first: str, second: str) -> str:
    wins, ties, losses, _ = ranking.duel(first, second)
    return f"wins {wins:,}, ties {ties:,} and loses {losses:,}"


def duel_in_words(ranking: Ranking, first: str, second: str, test: str) -> str:
    p = ranking.duel(first, second).shown_p
    chance = f"p < {p[1:]}" if p.startswith("<") else f"p = {p}"
    return f"Against {second}, {first} {_score(ranking, first, second)} ({test}, {chance})."


def ranking_lines(ranking: Ranking, entrants: set[str]) -> list[str]:
    """Return the ranking's table as lines for the terminal."""
    comparison = ranking.scores.comparison
    lines = []
    for name, one in ranking.standings.items():
        facts = [
            f"mean gap {one.gap:.3g}%",
            f"{100 * one.optimal:.1f}% known optimal",
            f"{100 * one.proven:.1f}% proven optimal",
            f"median gap {one.median_gap:.3g}%",
        ]
        if name not in comparison.timed:
            facts.append(OTHER_MACHINE)
        elif not math.isnan(one.seconds):
            facts.append(f"{one.seconds:.3g} s")
        faults = faults_of(comparison.rows_of(name))
        facts += [f"{count:,} {fault}" for fault, count in faults.items() if count]
        lines.append(f"{name}: {', '.join(facts)}{' (yours)' if name in entrants else ''}")
    return lines
