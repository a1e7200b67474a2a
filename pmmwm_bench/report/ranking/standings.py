"""The ranking as tables: overall, pair by pair, over seeds, and by set, size and rows per part."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations
from statistics import fmean, stdev
from typing import Any

from ...algorithms.names import AlgorithmName
from ...generators.grid import set_order
from ...results.rows import Row
from ..basis import Basis
from ..checks import gap_of
from ..comparison import how_they_are_timed
from ..groups import OWN_TABLES
from ..intervals import Estimate
from ..output.tables import OTHER_MACHINE, Cell, ReportTable, fixed, significant
from ..scores import GAP
from ..wording import in_words
from .duels import LEADING, Ranking
from .signed_rank import FEWEST_DIFFERENCES, MOST_EXACT

_GROUPINGS: dict[str, Callable[[Row], Any]] = {
    "set": lambda row: row.set or OWN_TABLES,
    "size": lambda row: row.n,
    "rows per part": lambda row: row.rows_per_part,
}
_MOST_LEVELS = 40
_MOST_LEVELS_LISTED = 5
_KNOWN_OPTIMAL = "known optimal (%)"
_DIFFERENCE = "mean difference", "95% from", "95% to"
_IN_A_COLUMN = {"wins": "W", "ties": "T", "losses": "L"}
_IN_A_COLUMN |= dict(zip(_DIFFERENCE, ("diff.", "low", "high"), strict=True))


def ranking_tables(ranking: Ranking, basis: Basis) -> list[ReportTable]:
    comparison = ranking.scores.comparison
    caveats = basis.caveats(comparison, chosen=ranking.names)
    tables = [_overall(ranking, basis), _pairs(ranking, caveats)]
    tables += [_by_level(ranking, what, level_of, caveats) for what, level_of in _GROUPINGS.items()]
    return [*tables, _over_seeds(ranking, basis, caveats)]


def _overall(ranking: Ranking, basis: Basis) -> ReportTable:
    comparison = ranking.scores.comparison
    rows: list[list[Cell]] = []
    for name, one in ranking.standings.items():
        time = significant(one.seconds) if name in comparison.timed else OTHER_MACHINE
        faults = comparison.faults[name].values()
        rows.append([name, significant(one.gap), fixed(100 * one.optimal, 1), time, *faults])
    caption = (
        f"{GAP} It is known optimal if it meets that bound. {how_they_are_timed(comparison)} An "
        "instance counts once, with its mean over any seeds; failed and late count runs."
    )
    caption += basis.caveats(comparison, chosen=ranking.names, with_faults=False)
    return ReportTable(
        "ranking",
        "Ranking",
        ["algorithm", "mean gap (%)", _KNOWN_OPTIMAL, "mean time (s)", "failed", "late"],
        rows,
        caption,
        lowest_wins=["mean gap (%)", "mean time (s)"],
        highest_wins=[_KNOWN_OPTIMAL],
        is_one_piece=True,
    )


def _pairs(ranking: Ranking, caveats: str) -> ReportTable:
    leading = ranking.leading(LEADING)
    which = f"the leading {LEADING}" if len(leading) < len(ranking.names) else "the ranking"
    every = _of_pairs(ranking, list(combinations(leading, 2)), f"each pair of {which}", caveats)

    def in_print(is_narrow: bool) -> Iterator[ReportTable]:
        """Where all pairs are too many for a page, keep those that a paper is about."""
        subject = ranking.by_need[0]
        against_it = [(subject, other) for other in leading if other != subject]
        for table in (every, _of_pairs(ranking, against_it, f"the pairs with {subject}", caveats)):
            table = table._replace(is_grouped=True)
            if is_narrow:
                table = table._replace(
                    header=[_IN_A_COLUMN.get(heading, heading) for heading in table.header],
                    spans=[
                        "95% interval" if one in _DIFFERENCE[1:] else "" for one in table.header
                    ],
                    caption=f"W, T and L are wins, ties and losses. {table.caption}",
                )
            yield table

    return every._replace(in_print=in_print)


def _of_pairs(
    ranking: Ranking, pairs: list[tuple[AlgorithmName, AlgorithmName]], which: str, caveats: str
) -> ReportTable:
    rows: list[list[Cell]] = []
    for first, second in pairs:
        duel = ranking.duel(first, second)
        difference = ranking.mean_difference(first, second)
        estimate = _with_its_interval(difference)
        rows.append([first, second, duel.wins, duel.ties, duel.losses, *estimate, duel.shown_p])
    caption = (
        f"For {which}. The first of a pair wins an instance if its "
        "mean gap there is smaller. The mean difference of the gaps, first less second, is in "
        "percentage points, with its 95% t interval. p is from the two-sided Wilcoxon signed-rank "
        f"test, which is exact up to {MOST_EXACT} differences and by the normal approximation "
        f"beyond, with Holm's correction for all pairs of {len(ranking.names)} algorithms."
    )
    if any(row[-1] == "too few" for row in rows):
        caption += f" Fewer than {FEWEST_DIFFERENCES} differences are too few for that test."
    header = "algorithm", "against", "wins", "ties", "losses", *_DIFFERENCE, "p"
    return ReportTable(
        "pairs",
        "Pair by pair",
        header,
        rows,
        caption + caveats,
        naming_columns=2,
        is_one_piece=True,
    )


def _with_its_interval(estimate: Estimate) -> list[Cell]:
    """Round all three alike, to three digits of the largest."""
    values = estimate.value, estimate.low, estimate.high
    largest = max(abs(value) for value in values if value == value)
    decimals = max(2 - Decimal(largest).adjusted(), 0) if largest else 0
    return [fixed(round(value, decimals) + 0.0, decimals) for value in values]


def _by_level(
    ranking: Ranking, what: str, level_of: Callable[[Row], Any], caveats: str
) -> ReportTable:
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
        f"{_leaders(levels)}.{caveats}",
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


def _over_seeds(ranking: Ranking, basis: Basis, caveats: str) -> ReportTable:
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
        f"instances. The spread is the standard deviation of the gap.{caveats}"
    )
    return ReportTable("seeds", "Over seeds", header, rows, caption, lowest_wins=header[2:])
