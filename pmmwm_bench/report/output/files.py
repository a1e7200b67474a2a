"""A report's figures and tables as files."""

import re
from itertools import chain
from pathlib import Path

from ...formats.atomic import write
from ...pages.style import Picture
from .chapter import Chapter
from .tables import ReportTable

_SUFFIXES = (".png", ".pdf", ".csv", ".md", ".tex")
_NOT_IN_EVERY_REPORT = re.compile(
    r"(ratio|runtime)-(small|large|other)|ratio-by-parts|phases|profile|scatter|gap-over-time"
    r"|speed-up|claims|runtimes|steps|by-setting|parameter-[\w-]+"
    r"|ranking-by-rows-a-part"  # release 1.1's name for ranking-by-rows-per-part
)
"""The names that a report has only if the folder has their data. Any other is there, if empty."""


def save(report: Chapter, entrants: set[str], out: Path) -> None:
    """Write the figures and tables. Then an earlier report's go, or they would pass for ours."""
    blocks = report.blocks()
    tables = [block for block in blocks if isinstance(block, ReportTable)]
    files: dict[Path, bytes] = {}
    for table in tables:
        files |= {out / "tables" / name: text for name, text in table.files(entrants).items()}
    for picture in (block for block in blocks if isinstance(block, Picture)):
        files[out / "figures" / f"{picture.name}.png"] = picture.png
        files[out / "figures" / f"{picture.name}.pdf"] = picture.pdf
    for path, content in files.items():
        write(path, content)
    names = {table.name for table in tables}
    for path in chain(out.glob("figures/*"), out.glob("tables/*")):
        is_ours = path.stem in names or _NOT_IN_EVERY_REPORT.fullmatch(path.stem)
        if is_ours and path.suffix in _SUFFIXES and path not in files:
            path.unlink()
