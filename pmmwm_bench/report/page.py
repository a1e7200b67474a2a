"""The report as one HTML page that needs no other file."""

from base64 import b64encode

from ..pages.html import renderer
from ..pages.style import Picture
from .claims import HELD
from .instances import as_data
from .summary import Verdict
from .tables import ReportTable

Block = ReportTable | Picture | str
Sections = dict[str, list[Block]]

_FOLDED_FROM = 15
_render = renderer("report.html")


def page(title: str, verdict: Verdict, passed: bool, sections: Sections) -> bytes:
    """Empty tables are not shown."""
    sections = {
        name: [block for block in blocks if not isinstance(block, ReportTable) or block.rows]
        for name, blocks in sections.items()
    }
    tables = [
        block for blocks in sections.values() for block in blocks if isinstance(block, ReportTable)
    ]
    return _render(
        title=title,
        verdict=verdict,
        passed=passed,
        sections={name: blocks for name, blocks in sections.items() if blocks},
        numeric={
            table.name: list(map(table.numeric, range(len(table.header)))) for table in tables
        },
        held=HELD,
        as_data=as_data,
        folded_from=_FOLDED_FROM,
        encoded=lambda data: b64encode(data).decode(),
    )
