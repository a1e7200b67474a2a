"""A ranking in sentences."""

import math
from collections import defaultdict

from ...algorithms.names import AlgorithmName
from ...errors import counted
from ...results.rows import solved
from ..basis import Basis
from ..output.tables import OTHER_MACHINE, significant
from ..wording import in_words
from .duels import Ranking


def headline(ranking: Ranking, basis: Basis) -> list[str]:
    """Say how each entrant did against our algorithms, then who leads, then who lost runs."""
    entrants = basis.entrants
    rows = {name: ranking.scores.comparison.rows_of(name) for name in ranking.names}
    by_label = defaultdict(list)
    for name in ranking.names:
        if name in entrants:
            by_label[name.label].append(name)
    sentences = []
    if any(map(solved, rows.values())):
        if not entrants.issuperset(ranking.names):
            sentences += [
                _of_an_entrant(ranking, settings, basis) for settings in by_label.values()
            ]
        sentences += _of_the_leader(ranking, basis)
    for key, verb in (("failed", "failed"), ("late", "was late in")):
        lost = [
            f"{name} {verb} {count:,} of {len(runs):,} runs"
            for name, runs in rows.items()
            if (count := ranking.scores.comparison.faults[name][key])
        ]
        if lost:
            sentences.append(f"{in_words(lost)}. Each of those counts as a gap of 100%.")
    return sentences


def _of_an_entrant(ranking: Ranking, settings: list[AlgorithmName], basis: Basis) -> str:
    """Say how the first of these names did, which is the best setting of its label."""
    name = settings[0]
    subject = f"{name}, the best of {len(settings)} settings," if settings[1:] else name
    gaps = [standing.gap for standing in ranking.standings.values()]
    gap = ranking.standings[name].gap
    place = 1 + gaps.index(gap)
    verb = "shares" if gaps.count(gap) > 1 else "has"
    best, *others = (other for other in ranking.names if other not in settings)
    rivals = {best: f"the best rival, {best}"}
    rivals |= {other: "MP_LS" for other in others if other.as_stored == "mp-ls"}
    duels = [f"{_score(ranking, name, rival)} against {words}" for rival, words in rivals.items()]
    return (
        f"{subject} {verb} rank {place} of {len(gaps)} on "
        f"{counted(ranking.instances, 'instance')}, with {_mean_gap(ranking, name)}; "
        f"it {', and '.join(duels)}.{basis.choice([name], ranking.scores.comparison)}"
    )


def _of_the_leader(ranking: Ranking, basis: Basis) -> list[str]:
    first, *level = ranking.front
    instances = counted(ranking.instances, "instance")
    choice = basis.choice([first], ranking.scores.comparison)
    if len(ranking.names) == 1:
        return [f"{first} has {_mean_gap(ranking, first)}, on {instances}.{choice}"]
    if not level:
        verdict = f"{first} leads on {instances}, with {_mean_gap(ranking, first)}."
    elif ranking.is_a_tie:
        ahead = ", ahead of all the others" if len(ranking.front) < len(ranking.names) else ""
        verdict = f"No leader on {instances}: {in_words(ranking.front)} are tied{ahead}."
    else:
        verdict = f"No leader on {instances}: that is too few for the tests to tell."
    second = next(name for name in (*level, *ranking.names) if name != first)
    if basis.entrants.issuperset(ranking.names) or not basis.entrants:  # or else it has been said
        verdict += choice
    return [
        verdict,
        duel_in_words(ranking, first, second, "Wilcoxon signed-rank test with Holm's correction"),
    ]


def _mean_gap(ranking: Ranking, name: AlgorithmName) -> str:
    return f"a mean gap of {significant(ranking.standings[name].gap)}%"


def _score(ranking: Ranking, first: AlgorithmName, second: AlgorithmName) -> str:
    wins, ties, losses, _ = ranking.duel(first, second)
    return f"wins {wins:,}, ties {ties:,} and loses {losses:,}"


def duel_in_words(ranking: Ranking, first: AlgorithmName, second: AlgorithmName, test: str) -> str:
    duel = ranking.duel(first, second)
    p = duel.shown_p
    outcome = f"{test}, p < {p[1:]}" if p.startswith("<") else f"{test}, p = {p}"
    if not (duel.wins or duel.losses):
        outcome = "they never differ, so there is nothing to test"
    elif not duel.can_be_tested:
        differences = counted(duel.wins + duel.losses, "instance")
        outcome = f"they differ on only {differences}, which is too few for a test"
    return f"Against {second}, {first} {_score(ranking, first, second)} ({outcome})."


def ranking_lines(ranking: Ranking, entrants: set[AlgorithmName]) -> list[str]:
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
        faults = comparison.faults[name]
        facts += [f"{count:,} {fault}" for fault, count in faults.items() if count]
        lines.append(f"{name}: {', '.join(facts)}{' (yours)' if name in entrants else ''}")
    return lines
