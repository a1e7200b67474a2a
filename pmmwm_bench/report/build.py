"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path

from ..bundled import bundled
from ..errors import InputError
from ..formats.atomic import write
from ..results.folder import read_results
from ..results.rows import Row, SolvedRow, solved
from . import figures, quality
from .checks import find_problems, pair_up
from .claims import DATA_RULE, assess
from .page import Block, page
from .summary import setup_tables, verdict_lines
from .tables import Table, save_table
from .timing import is_on_grid, runtime_table, timing_cells


def build_report(folder: Path, out: Path) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise InputError(f"there are no results in {folder}; `pmmwm-bench run` makes them")
    rows = results.rows
    reference, pairs = _reference_rows(folder, rows), pair_up(rows)
    problems, claims = find_problems(rows, pairs, reference), assess(pairs)
    cells, runs = timing_cells(pairs), quality.quality_frame(rows)
    profiles = quality.profiles(runs)
    sections: dict[str, list[Block]] = {
        "Failed checks": [Table("problems", "Failed checks", ("instance", "problem"), problems)],
        "The paper's claims": [
            Table(
                "claims",
                "The paper's claims",
                ("claim", "the paper", "ours", "rule", "outcome"),
                claims,
                DATA_RULE,
            )
        ],
        "Runtime": [*figures.timing_pictures(cells), runtime_table(cells)],
        "Quality": [
            quality.quality_table(runs),
            *([figures.profile_picture(profiles)] if len(profiles["objective"]) else []),
            quality.penalty_table(runs),
            quality.reference_table(rows, reference),
        ],
        "The run": [
            *setup_tables(results.manifest, rows),
            Table(
                "unpaired",
                "Unpaired instances",
                ("instance",),
                [(name,) for name in pairs.unpaired],
            ),
        ],
    }
    _save([block for blocks in sections.values() for block in blocks], out)
    faulty = len({name for name, _ in problems})
    verdict = verdict_lines(rows, pairs, faulty, results.manifest["settings"])
    shown = {
        title: [block for block in blocks if not isinstance(block, Table) or block.rows]
        for title, blocks in sections.items()
    }
    write(out / "index.html", page(verdict, not problems, shown))
    lines = [*verdict, *(f"{claim.name} {claim.outcome:<16}{claim.paper}" for claim in claims)]
    lines += [f"{name}: {problem}" for name, problem in problems]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _reference_rows(folder: Path, rows: list[Row]) -> list[SolvedRow]:
    """The published rows for the instances that this folder has too."""
    published = bundled("results/reference")
    names = {row.instance for row in rows if is_on_grid(row)}
    if not names or published.resolve() == folder.resolve():
        return []
    results = read_results(published, only=names)
    return solved(results.rows) if results else []


def _save(blocks: list[Block], out: Path) -> None:
    """An earlier report's figures and tables go, so that none can pass for this one's."""
    for name in figures.NAMES:
        for suffix in (".png", ".pdf"):
            (out / "figures" / f"{name}{suffix}").unlink(missing_ok=True)
    for block in blocks:
        if not isinstance(block, Table):
            write(out / "figures" / f"{block.name}.png", block.png)
            write(out / "figures" / f"{block.name}.pdf", block.pdf)
        elif block.rows:
            save_table(block, out / "tables")
        else:
            for suffix in (".csv", ".md", ".tex"):
                (out / "tables" / f"{block.name}{suffix}").unlink(missing_ok=True)
