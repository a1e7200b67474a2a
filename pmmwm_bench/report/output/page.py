"""A report as one HTML page that needs no other file, and as the files beside that page."""

from base64 import b64encode
from collections.abc import Collection

from ...pages.html import renderer
from .chapter import Chapter
from .files import PAGE
from .plots import Plot, plot_files
from .table_files import table_files
from .tables import ReportTable

_MOST_LINES_UNFOLDED = 20
_render = renderer("report.html")


def report_files(
    title: str, report: Chapter, entrants: Collection[str], inches: float | None, *, passed: bool
) -> dict[str, bytes]:
    """Return each file by its path. `inches` is the width of the figures and the LaTeX tables."""
    files: dict[str, bytes] = {}
    images = {}
    for block in report.blocks():
        if isinstance(block, ReportTable):
            forms = table_files(block, entrants, inches)
            files |= {f"tables/{name}": content for name, content in forms.items()}
        elif isinstance(block, Plot):
            of_the_plot, png = plot_files(block, inches)
            files |= of_the_plot
            images[block.name] = b64encode(png).decode()
    # Empty tables are not shown, and neither are sections with nothing else.
    sections = {
        name: [block for block in blocks if not isinstance(block, ReportTable) or block.rows]
        for name, blocks in report.sections.items()
    }
    files[PAGE] = _render(
        title=title,
        report=report,
        passed=passed,
        sections={name: blocks for name, blocks in sections.items() if blocks},
        images=images,
        entrants=sorted(entrants),
        most_unfolded=_MOST_LINES_UNFOLDED,
    )
    return files
