"""The chapter that compares algorithms. An *entrant* is one that the user has added to ours."""

import pandas as pd

from ..algorithms.names import PUBLISHED, usual_spelling
from ..errors import InputError, unknown
from ..results.folder import Results
from . import quality, ranking
from .checks import best_bounds, scored_rows
from .headline import duel_in_words, headline, ranking_lines
from .instances import instance_table, seeds_table
from .page import Block, Chapter
from .quality_figures import gap_over_time_picture, profile_picture, scatter_picture
from .reference import Published, records_table, reference_table


def comparison(
    results: Results, published: Published, entrants: set[str], compare: tuple[str, str] | None
) -> Chapter:
    own = scored_rows(results)
    rows = [*own, *published.rivals] if entrants else own
    bounds = best_bounds([*results.rows, *published.rows])
    runs = quality.quality_frame(rows, bounds)
    lines = quality.by_instance(runs)
    shared = quality.shared_runs(lines, entrants)
    ranked = ranking.rank(shared)
    records = records_table(own, published.rows)

    chapter = Chapter(notes=_notes(set(lines["algorithm"]), ranked.names))
    blocks: list[Block] = [seeds_table(shared), *ranking.ranking_tables(ranked, shared, entrants)]
    if ranked.says_something or entrants:
        chapter.findings += headline(ranked, entrants)
        chapter.details += ranking_lines(ranked, entrants)
    if ranked.says_something and len(ranked.names) > 1:
        blocks.append(profile_picture(quality.profiles(shared)))
    ranked_runs = set(zip(shared["instance"], shared["algorithm"], strict=True))
    common = [row for row in rows if (row.instance, row.algorithm) in ranked_runs]
    blocks += filter(None, [gap_over_time_picture(common, bounds)])
    if compare:
        both = _chosen_pair(lines, compare)
        first, second = both["algorithm"].unique()
        test = "sign test of this pair alone, uncorrected"
        chapter.findings.append(duel_in_words(ranking.rank(both), first, second, test))
        blocks.append(scatter_picture(both, first, second))
    elif pair := ranked.pair_to_plot(entrants):
        blocks.append(scatter_picture(shared, *pair))
    if records.rows:
        count = len(records.rows)
        chapter.findings.append(f"New records, better than the published values: {count:,}.")
    for name, algorithm, what, old, new in records.rows:
        chapter.details.append(f"{name}: new record by {algorithm}: {what} {new} (was {old})")

    best_known = [] if published.is_this_run else published.rows
    chapter.sections = {
        "Ranking": blocks,
        "By instance": [instance_table(rows, bounds)],
        "Best known values": [reference_table(own, best_known), records],
        "Quality by set": [quality.quality_table(runs), quality.penalty_table(runs)],
    }
    return chapter


def _notes(algorithms: set[str], ranked: list[str]) -> list[str]:
    notes = []
    if any(name.endswith(PUBLISHED) for name in algorithms):
        notes.append(
            "The algorithms marked (published) were not run here. Their rows are ours, from "
            "another machine and with that benchmark's own time limit."
        )
    if not ranked:
        notes.append("Nothing is ranked, because no instance was run by all of the algorithms.")
    elif left_out := sorted(algorithms - set(ranked)):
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
        spellings = (own + mark for own in (name, usual_spelling(name)) for mark in ("", PUBLISHED))
        found = next((own for own in spellings if own in known), None)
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
