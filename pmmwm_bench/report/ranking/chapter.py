"""The chapter that compares algorithms. An *entrant* is one that the user has added to ours."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from ...algorithms.catalogue import OURS, PAPER_PAIR
from ...algorithms.names import PUBLISHED, split_name, usual_spelling
from ...errors import InputError, counted, unknown
from ...pages.style import looks_of
from ...results.rows import DROPPED, Row
from ..checks import Bounds
from ..clocks import Clock
from ..output.chapter import Block, Chapter
from ..published import Published
from ..wording import in_words
from . import quality
from .duels import Ranking, rank
from .figures import gap_over_time_picture, profile_picture, scatter_picture
from .headline import duel_in_words, headline, ranking_lines
from .instances import instance_table, seeds_table
from .records import records_table, reference_table
from .standings import ranking_tables
from .sweeps import sweeps


class Contest(NamedTuple):
    """The runs that are compared, and what they are measured against."""

    rows: list[Row]
    """The folder's runs as they score, on the wall clock."""
    rivals: list[Row]
    entrants: set[str]
    clock: Clock
    bounds: Bounds
    defaults: Mapping[str, str]
    """The parameters of the paper's algorithms where their names give none."""


def comparison(contest: Contest, published: Published, compare: tuple[str, str] | None) -> Chapter:
    rows = [*contest.rows, *contest.rivals]
    entrants = contest.entrants
    runs = quality.quality_frame(contest.clock.read(contest.rows) + contest.rivals, contest.bounds)
    lines = quality.by_instance(runs)
    shared = quality.shared_runs(lines, entrants)
    ranked = rank(shared)

    chapter = Chapter(notes=_notes(rows, ranked))
    blocks: list[Block] = [*ranking_tables(ranked, shared, entrants), seeds_table(shared)]
    if ranked.says_something or entrants:
        sentences = headline(ranked, entrants)
        # Settings of the paper's two algorithms have a table of their own on the first screens.
        if {split_name(name).label for name in ranked.names} == set(PAPER_PAIR):
            blocks = [*sentences, *blocks]
        else:
            chapter.findings += sentences
        chapter.details += ["", *ranking_lines(ranked, entrants)]
        blocks += _pictures(contest, ranked, shared)
    if compare:
        both = _chosen_pair(lines, compare)
        first, second = both["algorithm"].unique()
        test = "sign test of this pair alone, uncorrected"
        chapter.findings.append(duel_in_words(rank(both), first, second, test))
        blocks.append(scatter_picture(both, first, second))
    elif pair := ranked.pair_to_plot(entrants):
        blocks.append(scatter_picture(shared, *pair))

    records = records_table(contest.rows, published.rows)
    if records.rows:
        count = len(records.rows)
        chapter.findings.append(f"New records, better than the published values: {count:,}.")
    for name, algorithm, what, old, new in records.rows:
        chapter.details.append(f"{name}: new record by {algorithm}: {what} {new} (was {old})")
    best_known = [] if published.is_this_run else published.rows
    chapter.sections = {
        "Parameters": list(sweeps(lines, contest.defaults)),
        "Ranking": blocks,
        "By instance": [instance_table(rows, contest.bounds)],
        "Best known values": [reference_table(contest.rows, best_known), records],
        "Quality by set": [quality.quality_table(runs), quality.penalty_table(runs)],
    }
    return chapter


def _pictures(contest: Contest, ranked: Ranking, shared: pd.DataFrame) -> list[Block]:
    looks = looks_of(ranked.names)
    ranked_runs = set(zip(shared["instance"], shared["algorithm"], strict=True))
    rows = [
        row
        for row in (*contest.rows, *contest.rivals)
        if (row.instance, row.algorithm) in ranked_runs
    ]
    elsewhere = set(shared.loc[shared["elsewhere"] > 0, "algorithm"])
    pictures: list[Block] = []
    if over_time := gap_over_time_picture(rows, contest.bounds, looks, elsewhere):
        pictures.append(over_time)
    if ranked.says_something and len(ranked.names) > 1:
        pictures.append(profile_picture(quality.profiles(shared), looks))
    return pictures


def _notes(rows: list[Row], ranked: Ranking) -> list[str]:
    algorithms = quality.in_order(row.algorithm for row in rows)
    labels = dict.fromkeys(split_name(name).label for name in algorithms)
    notes = []
    ours = [label for label in labels if label in OURS and not OURS[label].papers_name]
    if ours:
        verb = "are" if ours[1:] else "is"
        notes.append(f"{in_words(ours)} {verb} ours, and no part of the paper.")
    if any(name.endswith(PUBLISHED) for name in algorithms):
        notes.append(
            "The algorithms marked (published) were not run here. Their rows are ours, from "
            "another machine and with that benchmark's own time limit, so they show no times."
        )
    untimed = ranked.summary.index[ranked.summary["timed"] == 0]
    if moved := [name for name in untimed if not name.endswith(PUBLISHED)]:
        notes.append(f"No times are shown for {in_words(moved)}, which ran on another machine.")
    dropped = Counter(row.algorithm for row in rows if row.trace == DROPPED)
    for name, count in dropped.items():
        notes.append(
            f"The progress of {name} is dropped in {counted(count, 'run')}, where its verified "
            "solution did not bear it out."
        )
    if not ranked.names:
        notes.append("Nothing is ranked, because no instance was run by all of the algorithms.")
    elif left_out := [name for name in algorithms if name not in ranked.names]:
        notes.append(
            "Not ranked, for having run on under half as many instances as another algorithm: "
            f"{', '.join(left_out)}."
        )
    return notes


def _chosen_pair(lines: pd.DataFrame, names: tuple[str, str]) -> pd.DataFrame:
    """Return the lines of these two, in that order, on the instances that both ran."""
    known = quality.in_order(lines["algorithm"])
    chosen = []
    for name in names:
        spellings = name, usual_spelling(name), usual_spelling(name) + PUBLISHED
        found = next((spelling for spelling in spellings if spelling in known), None)
        if found is None:
            raise unknown("algorithm in this folder", name, known)
        chosen.append(found)
    if chosen[0] == chosen[1]:
        raise InputError("--compare needs two different algorithms")
    both = pd.concat([lines[lines["algorithm"] == name] for name in chosen])
    both = both[both["instance"].duplicated(keep=False)]
    if both.empty:
        raise InputError(f"{chosen[0]} and {chosen[1]} have no instance in common")
    return both
