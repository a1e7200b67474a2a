"""The chapter that compares algorithms. An *entrant* is one that the user has added to ours."""

from collections.abc import Sequence

from ...algorithms.catalogue import OURS, PAPER_PAIR
from ...algorithms.names import AlgorithmName, name_order
from ...errors import InputError, counted, listing, unknown
from ...pages.style import AlgorithmLooks
from ...results.rows import DROPPED
from ..basis import Basis
from ..comparison import compare, comparisons_to_rank, on_stopping_early
from ..output.chapter import Chapter, Element
from ..output.plots import Plot
from ..output.tables import ReportTable
from ..published import Published
from ..scores import scores_of
from ..selection import Shown
from ..wording import in_words
from .budgets import on_unused_time
from .duels import Ranking
from .figures import gap_over_time_plot, profile_plot, scatter_plot
from .headline import duel_in_words, headline, ranking_lines
from .instances import instance_table
from .quality import quality_tables
from .records import records_table, reference_table
from .standings import ranking_tables


def rankings_of(basis: Basis, shown: Shown) -> list[Ranking]:
    candidates = [*basis.runs.names_run_here, *sorted(shown.rivals_to_rank, key=name_order)]
    comparisons = comparisons_to_rank(basis.runs, candidates, basis.entrants)
    return [Ranking(scores_of(comparison, basis.bounds)) for comparison in comparisons]


def contest(
    basis: Basis, rankings: list[Ranking], shown: Shown, published: Published, looks: AlgorithmLooks
) -> Chapter:
    runs = basis.runs
    ranked = {name for ranking in rankings for name in ranking.names}
    names = [name for name in runs.by_name if name in ranked or not name.is_published]

    chapter = Chapter(notes=_notes(basis, names, rankings))
    for number, ranking in enumerate(rankings, 1):
        chapter.extend(
            _of_one_ranking(basis, ranking, number, looks, has_a_scatter=not shown.compared)
        )
    if shown.compared:
        first, second = (_meant_by(word, basis, rankings) for word in shown.compared)
        duel = _of_two(basis, first, second)
        test = "Wilcoxon signed-rank test of this pair alone, uncorrected"
        by_label = [name for name in (first, second) if name not in shown.compared]
        choice = basis.choice(by_label, duel.scores.comparison)
        chapter.findings.append(duel_in_words(duel, first, second, test) + choice)
        caveats = basis.caveats(duel.scores.comparison, chosen=by_label)
        chapter.sections["Ranking"].append(scatter_plot(duel.scores, first, second, caveats))

    rows = [
        row
        for name in runs.names_run_here
        for seeds in runs.by_name[name].values()
        for row in seeds
    ]
    records = records_table(rows, published.rows, basis.folder)
    if records.rows:
        count = len(records.rows)
        chapter.findings.append(f"New records, better than the published values: {count:,}.")
    for name, algorithm, what, old, new, file in records.rows:
        where = f"; its solution: {file}" if what == "solution" else ""
        chapter.details.append(
            f"{name}: new record by {algorithm}: {what} {new} (was {old}){where}"
        )
    best_known = [] if published.is_this_run else published.rows
    against_the_published = [
        table._replace(caption=table.caption + basis.conditions.of(rows))
        for table in (reference_table(rows, best_known), records)
    ]
    chapter.sections |= {
        "By instance": [instance_table(basis, names, rankings[0])],
        "Best known values": [*against_the_published],
        "Quality by set": [*quality_tables(basis, names)],
    }
    return chapter


def _of_one_ranking(
    basis: Basis, ranking: Ranking, number: int, looks: AlgorithmLooks, *, has_a_scatter: bool
) -> Chapter:
    """Say and draw how these did. The files of a ranking after the first end in its number."""
    comparison = ranking.scores.comparison
    chapter = Chapter()
    blocks: list[ReportTable | Plot] = []
    sentences: list[str] = []
    if basis.entrants or not ranking.is_two_that_always_agree:
        sentences = [*headline(ranking, basis), *on_unused_time(basis, comparison)]
        below = basis.terms(comparison) + on_stopping_early(comparison)
        chapter.details += ["", *ranking_lines(ranking, basis.entrants), below.lstrip()]
        blocks += ranking_tables(ranking, basis)
        blocks += filter(None, [gap_over_time_plot(ranking, basis, looks)])
        if len(ranking.names) > 1:
            blocks.append(profile_plot(ranking, basis, looks))
    if (has_a_scatter or number > 1) and (pair := ranking.pair_to_plot(basis.entrants)):
        caveats = basis.caveats(comparison, chosen=pair)
        blocks.append(scatter_plot(ranking.scores, *pair, caveats))
    section: list[Element] = [*blocks]
    if number > 1:
        section = [block._replace(name=f"{block.name}-{number}") for block in blocks]
        sentences.insert(0, f"Ranking {number} is on other instances.")
    # Settings of the paper's two algorithms have a table of their own on the first screens.
    if {name.label for name in ranking.names} == set(PAPER_PAIR):
        section = [*sentences, *section]
    else:
        chapter.findings += sentences
    chapter.sections["Ranking" if number == 1 else f"Ranking {number}"] = section
    return chapter


def _notes(basis: Basis, names: list[AlgorithmName], rankings: list[Ranking]) -> list[str]:
    labels = dict.fromkeys(name.label for name in names)
    notes = []
    ours = [label for label in labels if label in OURS and not OURS[label].papers_name]
    if ours:
        verb = "are" if ours[1:] else "is"
        notes.append(f"{in_words(ours)} {verb} ours, and no part of the paper.")
    if any(name.is_published for name in names):
        notes.append(
            "The algorithms marked (published) were not run here. Their rows are ours, with the "
            "same time limit and effort but from another machine, so they show no times."
        )
    if len(rankings) > 1:
        notes.append(
            f"The entrants ran on different instances, so there are {len(rankings)} rankings."
        )
    comparisons = [ranking.scores.comparison for ranking in rankings]
    untimed = {name for one in comparisons for name in one.runs.keys() - one.timed}
    if moved := [name for name in basis.runs.names_run_here if name in untimed]:
        notes.append(f"No times are shown for {listing(moved)}, which ran on another machine.")
    for name in basis.runs.names_run_here:
        runs = basis.runs.by_name[name].values()
        if count := sum(row.trace == DROPPED for seeds in runs for row in seeds):
            notes.append(
                f"The progress of {name} is dropped in {counted(count, 'run')}, where its verified "
                "solution did not bear it out."
            )
    left_out = [name for name in names if all(name not in one.runs for one in comparisons)]
    # The paper's pair needs no ranking, since its settings have a table of their own.
    if left_out and labels.keys() != set(PAPER_PAIR):
        notes.append(
            "Not ranked, since the ranking would be left with under half of its instances: "
            f"{listing(left_out)}."
        )
    return notes


def _meant_by(word: str, basis: Basis, rankings: Sequence[Ranking]) -> AlgorithmName:
    """Return the algorithm of that name, or else the best setting of that label."""
    names = basis.runs.by_name
    by_rank = [name for ranking in rankings for name in ranking.names]
    exactly = [name for name in names if name == word]
    for name in (*exactly, *by_rank, *names):
        if name.is_meant_by(word):
            return name
    raise unknown("algorithm in this folder", word, names)


def _of_two(basis: Basis, first: AlgorithmName, second: AlgorithmName) -> Ranking:
    if first == second:
        raise InputError("--compare needs two different algorithms")
    comparison = compare(basis.runs, (first, second))
    if not comparison.instances:
        raise InputError(f"{first} and {second} have no instance in common")
    return Ranking(scores_of(comparison, basis.bounds))
