"""A report as one HTML page that needs no other file."""

from base64 import b64encode

from ...pages.html import renderer
from .chapter import Chapter
from .tables import ReportTable

_MOST_LINES_UNFOLDED = 20
_render = renderer("report.html")


def page(title: str, report: Chapter, entrants: set[str], passed: bool) -> bytes:
    """Render the page. Empty tables are not shown, and neither are sections with nothing else."""
    sections = {
        name: [block for block in blocks if not isinstance(block, ReportTable) or block.rows]
        for name, blocks in report.sections.items()
    }
    return _render(
        title=title,
        report=report,
        passed=passed,
        sections={name: blocks for name, blocks in sections.items() if blocks},
        entrants=sorted(entrants),
        most_unfolded=_MOST_LINES_UNFOLDED,
        encoded=lambda data: b64encode(data).decode(),
    )
