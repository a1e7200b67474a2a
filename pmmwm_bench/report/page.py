"""What a report holds, and its form as one HTML page that needs no other file."""

from base64 import b64encode
from dataclasses import dataclass, field
from typing import Self

from ..pages.html import renderer
from ..pages.style import Picture
from .claims import HELD
from .tables import ReportTable

Block = ReportTable | Picture | str

_MOST_LINES_UNFOLDED = 20
_render = renderer("report.html")


@dataclass
class Chapter:
    """What the report says on one subject. A subject without data says nothing."""

    findings: list[str] = field(default_factory=list)
    """The report's first finding is its headline."""
    notes: list[str] = field(default_factory=list)
    """What a reader must know to trust the findings."""
    sections: dict[str, list[Block]] = field(default_factory=dict)
    details: list[str] = field(default_factory=list)
    """What the terminal shows in place of the sections."""

    def extend(self, other: Self) -> None:
        self.findings += other.findings
        self.notes += other.notes
        self.sections |= other.sections
        self.details += other.details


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
        held=HELD,
        most_unfolded=_MOST_LINES_UNFOLDED,
        encoded=lambda data: b64encode(data).decode(),
    )
