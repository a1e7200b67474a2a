"""Put the report together from a results folder. Nothing is solved here."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.catalogue import DEFAULT_ALGORITHM, PAPERS_ALGORITHMS
from ..algorithms.names import AlgorithmName
from ..algorithms.parameters import loop_defaults
from ..errors import InputError, counted
from ..pages.style import looks_of
from ..results.commands import how_to_rerun, how_to_run
from ..results.folder import no_results, read_results
from ..results.rows import Row
from .axes.chapter import along_axes
from .axes.sweeps import sweeps_in
from .basis import Basis, simply_bounded
from .checks import best_bounds, best_objectives, find_problems
from .clocks import warnings_of
from .comparison import Runs, scored_rows
from .conditions import Conditions
from .groups import is_the_papers
from .output.chapter import Chapter
from .output.files import PAGE, save, source_of
from .output.page import report_files
from .output.tables import ReportTable
from .output.terminal import lines_of
from .pairs import pairs_by_setting
from .paper.chapter import as_an_aside, reproduction
from .paper.opening import verdict
from .paper.settings import settings_table
from .published import published_for
from .ranking.chapter import contest, rankings_of
from .ranking.duels import Ranking
from .selection import Selection, select
from .summary import about_the_run
from .versions import with_versions_apart
from .wording import in_words


class View(NamedTuple):
    """What the flags ask of a report."""

    selection: Selection = Selection()
    by: Sequence[str] = ()
    """The attributes of the instances against which to show the results."""
    inches: float | None = None
    """The width of the figures and the LaTeX tables."""
    keeps_earlier_files: bool = False
    """A folder that the user has named may be that of a paper, which includes them."""


_USUAL = View()


def build_report(
    folder: Path, out: Path, view: View = _USUAL, say: Callable[[str], None] = print
) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise no_results(folder)
    manifest = results.manifest
    published = published_for(results)
    scored = scored_rows(results)
    everything = Runs(scored, manifest["machines"])
    all_pairs = pairs_by_setting(everything)
    problems = find_problems(results.rows, published.rows, all_pairs)
    bounds = best_bounds([*results.rows, *published.rows])

    shown = select(scored, published, view.selection)
    on_other_terms = _on_other_terms(shown.withheld, folder, manifest)
    if not (shown.rows or shown.rivals_to_rank):
        raise InputError(on_other_terms[0])
    rows, of_versions = with_versions_apart(shown.rows)
    runs = Runs([*rows, *shown.rivals], manifest["machines"])
    entrants = {row.algorithm for row in rows if not row.algorithm.is_ours}
    weak = simply_bounded([*results.rows, *published.rows], bounds) & runs.instances.keys()
    basis = Basis(
        runs,
        entrants,
        bounds,
        weak,
        manifest["settings"],
        folder,
        best_objectives([*results.rows, *published.rows]),
        best_objectives([*published.rows]),
        everything,
        Conditions(manifest["settings"], published.benchmark_of, shown.selected_from),
    )
    by_setting = pairs_by_setting(runs) if shown.left_out else all_pairs
    defaults = loop_defaults(basis.options)
    sweeps = sweeps_in(runs, defaults)

    settings = settings_table(runs, sweeps, basis)
    to_extend = None if shown.left_out else folder
    paper = reproduction(basis, by_setting, settings, published, to_extend)
    rankings = rankings_of(basis, shown)
    looks = looks_of(_in_order_of_need(runs, rankings))
    ranking = contest(basis, rankings, shown, published, looks)
    clocks = [one.scores.comparison.clock for one in rankings]
    is_about_the_paper = bool(paper.findings) and _leads_with_the_paper(rows)
    chapters = [paper, ranking] if is_about_the_paper else [ranking, as_an_aside(paper, by_setting)]
    # The axes come before the ranking, wherever that is.
    chapters.insert(chapters.index(ranking), along_axes(basis, sweeps, view.by, looks))
    chapters.append(about_the_run(results, everything, all_pairs, published, problems))

    failed = ReportTable("problems", "Failed checks", ("instance", "problem"), problems)
    report = Chapter(sections={failed.title: [failed]})
    for chapter in chapters:
        report.extend(chapter)
    report.findings = report.findings or [verdict(by_setting)]
    clocks += [pairs.clock for pairs in by_setting.values()]
    clocks += [sweep.comparison.clock for sweep in sweeps]
    report.findings += [
        *warnings_of(clocks, partial(how_to_rerun, folder, manifest)),
        *of_versions,
        *filter(None, [shown.left_out]),
    ]
    report.notes += [*_on_simple_bounds(basis, folder, manifest), *on_other_terms]

    title = "Reproducing arXiv:2201.10049" if is_about_the_paper else "Algorithms compared"
    title += ": pmmwm-bench report"
    # A sweep's table names an entrant without the parameter.
    marked = entrants | {
        sweep.without_the_key(name) for sweep in sweeps for name in sweep.values if name in entrants
    }
    files = report_files(title, report, marked, view.inches, passed=not problems)
    save(files, out, source_of(folder, manifest, out), say, keeps=view.keeps_earlier_files)
    first = [report.introduction] if report.introduction else []
    lines = lines_of([*first, *report.findings, "", *report.notes, "", *report.details])
    return [*lines, f"Report: {out / PAGE}"], not problems


def _in_order_of_need(runs: Runs, rankings: list[Ranking]) -> list[AlgorithmName]:
    """List all names, with those first that a figure draws if it cannot draw them all."""
    ranked = (name for ranking in rankings for name in ranking.by_need)
    return list(dict.fromkeys([*ranked, *runs.by_name]))


def _leads_with_the_paper(rows: list[Row]) -> bool:
    """Tell whether the runs are of the paper's algorithms alone, or of ours on its instances."""
    labels = {row.algorithm.label for row in rows}
    if labels.issubset(PAPERS_ALGORITHMS):
        return True
    return all(row.algorithm.is_ours for row in rows) and any(map(is_the_papers, rows))


def _on_other_terms(
    withheld: list[AlgorithmName], folder: Path, manifest: dict[str, Any]
) -> list[str]:
    if not withheld:
        return []
    return [
        f"The published runs of {in_words(withheld)} had another time limit or effort, so they "
        "give bounds and best known values, and are not ranked. To rank them, run "
        f"{how_to_run(withheld, folder, manifest)}"
    ]


def _on_simple_bounds(basis: Basis, folder: Path, manifest: dict[str, Any]) -> list[str]:
    if not basis.simply_bounded:
        return []
    return [
        f"On {counted(len(basis.simply_bounded), 'instance')} only a simple lower bound is known, "
        "so the gaps there may be overstated. For stronger bounds, run "
        f"{how_to_run([DEFAULT_ALGORITHM], folder, manifest)}"
    ]
