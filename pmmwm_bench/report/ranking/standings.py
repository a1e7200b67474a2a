"""The ranking as tables: overall, pair by pair, over seeds, and by set, size and rows per part."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from statistics import fmean, stdev
from typing import Any

from ...errors import counted
from ...generators.grid import set_order
from ...results.rows import Row
from ..basis import Basis
from ..checks import gap_of
from ..comparison import faults_of, how_they_are_timed
from ..groups import OWN_TABLES
from ..output.tables import Cell, ReportTable, fixed, significant
from ..scores import GAP, OTHER_MACHINE
from ..wording import in_words
from .duels import Ranking

_GROUPINGS: dict[str, Callable[[Row], Any]] = {
    "set": lambda row: row.set or OWN_TABLES,
    "size": lambda row: row.n,
    "rows per part": lambda row: row.rows_per_part,
}
_MOST_LEVELS = 40
_MOST_LEVELS_LISTED = 5
_LEADING = 10
_KNOWN_OPTIMAL = "known optimal (%)"
_P = "p is from their two-sided sign test, with Holm's correction for all pairs of {} algorithms."


def ranking_tables(ranking: Ranking, basis: Basis) -> list[ReportTable]:
    """Return the tables."""
    tables = [_overall(ranking, basis), _pairs(ranking)]
    tables += [_by_level(ranking, what, level_of) for what, level_of in _GROUPINGS.items()]
    return [*tables, _over_seeds(ranking, basis)]


def _on_its_instances(ranking: Ranking) -> str:
    return f"On the {counted(ranking.instances, 'instance')} that all of these ran"


def _overall(ranking: Ranking, basis: Basis) -> ReportTable:
    comparison = ranking.scores.comparison
    subject = next((name for name in ranking.names if name in basis.entrants), ranking.names[0])
    rows: list[list[Cell]] = []
    for name, one in ranking.standings.items():
        gaps = significant(one.gap), significant(one.median_gap)
        time = significant(one.seconds) if name in comparison.timed else OTHER_MACHINE
        duel = ranking.duel(name, subject)
        test: list[Cell] = [duel.wins, duel.losses, duel.shown_p] if name != subject else [""] * 3
        faults = faults_of(comparison.rows_of(name)).values()
        rows.append([name, *gaps, fixed(100 * one.optimal, 1), time, *faults, *test])
    least_is_best = "mean gap (%)", "median gap (%)", "mean time (s)"
    header = ["algorithm", "mean gap (%)", "median gap (%)", _KNOWN_OPTIMAL, "mean time (s)"]
    header += ["failed", "late", "wins", "losses", "p"]

    limit = basis.options.get("time_limit")
    is_generated = all(comparison.row_for(instance).set for instance in comparison.instances)
    caption = _on_its_instances(ranking)
    caption += f", with a time limit of {limit:g} s." if limit and is_generated else "."
    caption += f" {GAP}{basis.on_the_bounds(comparison)}"
    glosses = {
        _KNOWN_OPTIMAL: "A run is known optimal if it meets the best known bound.",
        "mean time (s)": how_they_are_timed(comparison),
    }
    if len(rows) > 1:
        glosses["wins"] = f"Wins and losses are instances, against {subject}."
        glosses["p"] = _P.format(len(rows))
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    faults_seen = [heading for heading in ("failed", "late") if any(columns[heading])]
    unseen = [heading for heading in ("failed", "late") if heading not in faults_seen]
    return ReportTable(
        "ranking",
        "Ranking",
        header,
        rows,
        caption,
        lowest_wins=least_is_best,
        highest_wins=[_KNOWN_OPTIMAL],
        minor=[*unseen, _KNOWN_OPTIMAL, *faults_seen],
        glosses=glosses,
    )


def _pairs(ranking: Ranking) -> ReportTable:
    leading = ranking.names[:_LEADING]
    rows: list[list[Cell]] = []
    for first, second in combinations(leading, 2):
        duel = ranking.duel(first, second)
        rows.append([first, second, duel.wins, duel.ties, duel.losses, duel.shown_p])
    which = f"the leading {_LEADING}" if len(leading) < len(ranking.names) else "the ranking"
    caption = (
        f"{_on_its_instances(ranking)}, for each pair of {which}. The first of a pair wins an "
        f"instance if its gap there is smaller. {_P.format(len(ranking.names))}"
    )
    header = "algorithm", "against", "wins", "ties", "losses", "p"
    return ReportTable("pairs", "Pair by pair", header, rows, caption, naming_columns=2)


def _by_level(ranking: Ranking, what: str, level_of: Callable[[Row], Any]) -> ReportTable:
    comparison = ranking.scores.comparison
    places = defaultdict(list)
    for at, instance in enumerate(comparison.instances):
        places[level_of(comparison.row_for(instance))].append(at)
    levels = {}
    if len(ranking.names) > 1 and 1 < len(places) <= _MOST_LEVELS:
        in_order = sorted(places, key=set_order if what == "set" else None)
        levels = {str(level): Ranking(ranking.scores.at(places[level])) for level in in_order}
    rows: list[list[Cell]] = [
        [name, *(significant(level.standings[name].gap) for level in levels.values())]
        for name in ranking.names
    ]
    rows.append(["(instances)", *(level.instances for level in levels.values())])
    return ReportTable(
        f"ranking-by-{what.replace(' ', '-')}",
        f"Mean gap (%) by {what}",
        ("algorithm", *levels),
        rows if levels else [],
        f"The mean gap in percent, by {what}. When each column is tested by itself, "
        f"{_leaders(levels)}.",
        lowest_wins=list(levels),
        contests=[*([0] * len(ranking.names)), 1],
    )


def _leaders(levels: dict[str, Ranking]) -> str:
    led = defaultdict(list)
    for level, ranking in levels.items():
        if len(ranking.front) == 1:
            led[ranking.front[0]].append(level)
    clauses = []
    for name, columns in led.items():
        if len(columns) == len(levels):
            clauses.append(f"{name} leads in all of them")
        elif len(columns) > _MOST_LEVELS_LISTED:
            clauses.append(f"{name} leads in {len(columns)} of the {len(levels)}")
        else:
            clauses.append(f"{name} leads for {in_words(columns)}")
    return "; ".join(clauses) or "none has a leader"


def _over_seeds(ranking: Ranking, basis: Basis) -> ReportTable:
    rows: list[list[Cell]] = []
    for name, runs in ranking.scores.comparison.runs.items():
        seeds = max(map(len, runs.values()))
        if seeds > 1:
            gaps = [[gap_of(row, basis.bounds) for row in of_one] for of_one in runs.values()]
            spread = fmean(stdev(of_one) for of_one in gaps if len(of_one) > 1)
            means = fmean(map(min, gaps)), ranking.standings[name].gap, spread
            rows.append([name, seeds, *map(significant, means)])
    header = "algorithm", "seeds", "best seed's gap (%)", "mean gap (%)", "spread (%)"
    caption = (
        "Each is worked out over the seeds of one instance, and then averaged over the "
        f"{counted(ranking.instances, 'instance')}. The spread is the standard "
        "deviation of the gap."
    )
    return ReportTable("seeds", "Over seeds", header, rows, caption, lowest_wins=header[2:])
