"""Findings as lines for the terminal."""

from collections.abc import Iterable

from ...formats.escaping import one_line
from .tables import Finding, ReportTable


def lines_of(findings: Iterable[Finding]) -> list[str]:
    lines = []
    for finding in findings:
        if isinstance(finding, str):
            lines.append(finding)
        elif finding.rows:
            lines += ["", *_aligned(finding), "", finding.note()]
    # Two parts may each ask for an empty line between them.
    return [line for line, before in zip(lines, ["", *lines], strict=False) if line or before]


def _aligned(table: ReportTable) -> list[str]:
    texts = [list(map(one_line, line)) for line in table.texts()]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    justify = [str.rjust if is_numeric else str.ljust for is_numeric in table.numeric()]
    lines = []
    for line in texts:
        cells = (justify[at](cell, widths[at]) for at, cell in enumerate(line))
        lines.append(f"  {'  '.join(cells)}".rstrip())
    return lines
