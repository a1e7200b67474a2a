"""What a report holds, whatever form it is written in."""

from dataclasses import dataclass, field
from typing import Self

from .plots import Plot
from .tables import Finding, ReportTable

Element = ReportTable | Plot | str


@dataclass
class Chapter:
    """What the report says on one subject. A subject without data says nothing."""

    introduction: str | None = None
    """The sentence that stands before the findings."""
    findings: list[Finding] = field(default_factory=list)
    """What the first screen says. The report's first finding is its headline."""
    notes: list[str] = field(default_factory=list)
    """What a reader must know to trust the findings."""
    sections: dict[str, list[Element]] = field(default_factory=dict)
    details: list[Finding] = field(default_factory=list)
    """What the terminal shows in place of the sections."""

    def extend(self, other: Self) -> None:
        self.introduction = self.introduction or other.introduction
        self.findings += other.findings
        self.notes += other.notes
        self.sections |= other.sections
        self.details += other.details

    def blocks(self) -> list[Element]:
        return [*self.findings, *(block for blocks in self.sections.values() for block in blocks)]
