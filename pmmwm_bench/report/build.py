"""Put the report together from a results folder. Nothing is solved here."""

from itertools import chain
from pathlib import Path

from ..algorithms.catalogue import ALGORITHMS
from ..formats.atomic import write
from ..pages.style import Picture
from ..results.folder import no_results, read_results
from . import figures
from .checks import find_problems, pair_up
from .comparison import comparison
from .page import Chapter, page
from .reference import published_for
from .reproduction import PAPERS_TABLES, reproduction
from .summary import about_the_run
from .tables import ReportTable

_SUFFIXES = (".png", ".pdf", ".csv", ".md", ".tex")
_RENAMED_TABLE = "ranking-by-rows-a-part"
"""Release 1.1 wrote `ranking-by-rows-per-part` under this name."""


def build_report(
    folder: Path, out: Path, compare: tuple[str, str] | None = None
) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed.

    A section appears if the folder has its data. The user's own algorithms come first, and
    without any the paper's experiment does.
    """
    results = read_results(folder)
    if results is None or not results.rows:
        raise no_results(folder)
    rows = results.rows
    published = published_for(rows)
    pairs = pair_up(rows)
    problems = find_problems(rows, pairs, published.rows)
    entrants = {row.algorithm for row in rows} - set(ALGORITHMS)

    paper = reproduction(results, folder, pairs, published)
    ranking = comparison(results, published, entrants, compare)
    is_about_the_paper = bool(paper.sections) and not entrants
    chapters = [paper, ranking] if is_about_the_paper else [ranking, paper]
    failed = ReportTable("problems", "Failed checks", ("instance", "problem"), problems)
    report = Chapter(sections={failed.title: [failed]})
    for chapter in (*chapters, about_the_run(results, pairs, published, problems)):
        report.extend(chapter)
    report.findings = report.findings or [pairs.verdict]

    _save(report, entrants, out)
    title = "Reproducing arXiv:2201.10049" if is_about_the_paper else "Algorithms compared"
    write(out / "index.html", page(f"{title}: pmmwm-bench report", report, entrants, not problems))
    lines = [*report.findings, "", *report.notes, "", *report.details]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _save(report: Chapter, entrants: set[str], out: Path) -> None:
    """Write the figures and tables. Then an earlier report's go, or they would pass for ours."""
    blocks = list(chain(*report.sections.values()))
    tables = [block for block in blocks if isinstance(block, ReportTable)]
    files: dict[Path, bytes] = {}
    for table in tables:
        files |= {out / "tables" / name: text for name, text in table.files(entrants).items()}
    for picture in (block for block in blocks if isinstance(block, Picture)):
        files[out / "figures" / f"{picture.name}.png"] = picture.png
        files[out / "figures" / f"{picture.name}.pdf"] = picture.pdf
    for path, content in files.items():
        write(path, content)
    ours = {*figures.NAMES, *PAPERS_TABLES, *(table.name for table in tables), _RENAMED_TABLE}
    for path in chain(out.glob("figures/*"), out.glob("tables/*")):
        if path.stem in ours and path.suffix in _SUFFIXES and path not in files:
            path.unlink()
