"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path

from ..algorithms.catalogue import PAPERS_ALGORITHMS
from ..algorithms.names import is_ours, split_name
from ..algorithms.parameters import loop_defaults
from ..results.folder import Results, no_results, read_results
from ..results.rows import Row
from .checks import best_bounds, find_problems, scored_rows
from .clocks import clock_for
from .groups import is_the_papers
from .output.chapter import Chapter
from .output.files import PAGE, save
from .output.page import page
from .output.tables import ReportTable
from .output.terminal import lines_of
from .pairs import pairs_by_setting
from .paper.chapter import as_an_aside, reproduction
from .paper.opening import verdict
from .published import published_for
from .ranking.chapter import Contest, comparison
from .selection import Selection, select
from .summary import about_the_run
from .versions import with_versions_apart

_EVERYTHING = Selection()


def build_report(
    folder: Path,
    out: Path,
    compare: tuple[str, str] | None = None,
    selection: Selection = _EVERYTHING,
) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise no_results(folder)
    settings = results.manifest["settings"]
    published = published_for(results.rows)
    problems = find_problems(results.rows, published.rows)
    bounds = best_bounds([*results.rows, *published.rows])
    shown = select(results.rows, published.rivals, selection)
    apart, of_versions = with_versions_apart(shown.rows)
    shown = shown._replace(rows=apart)
    clock = clock_for(shown.rows, results.manifest["machines"])
    entrants = {row.algorithm for row in shown.rows if not is_ours(row.algorithm)}

    to_extend = None if shown.left_out else folder
    paper = reproduction(clock.read(shown.rows), settings, published, bounds, to_extend)
    scored = scored_rows(Results(results.manifest, shown.rows))
    contest = Contest(scored, shown.rivals, entrants, clock, bounds, loop_defaults(settings))
    ranking = comparison(contest, published, compare)
    is_about_the_paper = bool(paper.findings) and _leads_with_the_paper(shown.rows)
    chapters = [paper, ranking] if is_about_the_paper else [ranking, as_an_aside(paper, shown.rows)]

    failed = ReportTable("problems", "Failed checks", ("instance", "problem"), problems)
    report = Chapter(sections={failed.title: [failed]})
    for chapter in (*chapters, about_the_run(results, published, problems)):
        report.extend(chapter)
    report.findings = report.findings or [verdict(pairs_by_setting(shown.rows))]
    report.findings += [*clock.warnings, *of_versions]
    if shown.left_out:
        report.findings.append(shown.left_out)

    title = "Reproducing arXiv:2201.10049" if is_about_the_paper else "Algorithms compared"
    files = report.files(entrants)
    files[PAGE] = page(f"{title}: pmmwm-bench report", report, entrants, not problems)
    of_users_files = save(files, out)
    first = [report.introduction] if report.introduction else []
    lines = lines_of([*first, *report.findings, "", *report.notes, "", *report.details])
    return [*lines, *of_users_files, f"Report: {out / PAGE}"], not problems


def _leads_with_the_paper(rows: list[Row]) -> bool:
    """Tell whether the runs are of the paper's algorithms alone, or of ours on its instances."""
    labels = {split_name(row.algorithm).label for row in rows}
    if labels.issubset(PAPERS_ALGORITHMS):
        return True
    return all(map(is_ours, labels)) and any(map(is_the_papers, rows))
