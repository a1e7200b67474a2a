"""The ranking as tables: overall, and by set, size and rows per part."""

from collections import defaultdict

import pandas as pd

from ...errors import counted
from ..output.tables import Cell, ReportTable, fixed, significant
from ..wording import in_words
from .duels import Ranking, rank
from .quality import DEFINITIONS, OTHER_MACHINE

_GROUPINGS = {"set": "set", "n": "size", "rows_per_part": "rows per part"}
_MOST_LEVELS = 40
_MOST_LEVELS_LISTED = 5


def ranking_tables(ranking: Ranking, shared: pd.DataFrame, entrants: set[str]) -> list[ReportTable]:
    """Return the ranking, and its mean gaps by set, size and rows per part where those differ."""
    tables = [_overall(ranking, entrants)]
    tables += [_by_level(ranking.names, shared, *grouping) for grouping in _GROUPINGS.items()]
    return tables if ranking.says_something else [table._replace(rows=[]) for table in tables]


def _overall(ranking: Ranking, entrants: set[str]) -> ReportTable:
    subject = next((name for name in ranking.names if name in entrants), None)
    subject = subject or next(iter(ranking.names), "")
    rows: list[list[Cell]] = []
    for name, line in ranking.summary.iterrows():
        duel = ranking.duels.get((name, subject))
        shares = [fixed(100 * line[key], 1) for key in ("optimal", "proven")]
        time = significant(line["seconds"]) if line["timed"] else OTHER_MACHINE
        faults = [int(line[key]) for key in ("failed", "late")]
        test: list[Cell] = [duel.wins, duel.losses, duel.shown_p] if duel else ["", "", ""]
        rows.append([name, significant(line["gap"]), *shares, time, *faults, *test])
    optimal = "known optimal (%)", "proven optimal (%)"
    header = "algorithm", "mean gap (%)", *optimal, "mean time (s)", "failed", "late"
    caption = (
        f"On the {counted(ranking.instances, 'instance')} that all of these ran. {DEFINITIONS} "
        f"Wins and losses are instances, against {subject}. p is their two-sided sign test, with "
        "Holm's correction for all pairs of algorithms."
    )
    timed = int(max(ranking.summary["timed"], default=0))
    if 0 < timed < ranking.instances:
        caption += f" The times are of the {counted(timed, 'instance')} with runs of one machine."
    return ReportTable(
        "ranking",
        "Ranking",
        (*header, "wins", "losses", "p"),
        rows,
        caption,
        lowest_wins=("mean gap (%)", "mean time (s)"),
        highest_wins=optimal,
    )


def _by_level(names: list[str], shared: pd.DataFrame, column: str, what: str) -> ReportTable:
    levels = {}
    if len(names) > 1 and 1 < shared[column].nunique() <= _MOST_LEVELS:
        levels = {str(level): rank(lines) for level, lines in shared.groupby(column)}
    rows: list[list[Cell]] = [
        [name, *(significant(ranking.summary.loc[name, "gap"]) for ranking in levels.values())]
        for name in names
    ]
    rows.append(["(instances)", *(ranking.instances for ranking in levels.values())])
    return ReportTable(
        f"ranking-by-{what.replace(' ', '-')}",
        f"Mean gap (%) by {what}",
        ("algorithm", *levels),
        rows if levels else [],
        f"When each column is tested by itself, {_leaders(levels)}.",
        lowest_wins=list(levels),
        footer_rows=1,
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
