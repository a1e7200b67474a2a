"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path

import pandas as pd

from ..formats.atomic import write
from ..results.folder import no_results, read_results
from . import figures, quality, ranking
from .checks import Pairs, find_problems, pair_up
from .claims import DATA_RULE, Claim, assess
from .origins import is_generated
from .page import Block, Sections, page
from .quality_figures import profile_picture, scatter_picture
from .reference import records_table, reference_rows, reference_table
from .summary import setup_tables, verdict_lines
from .tables import Table, save_table
from .timing import runtime_table, timing_cells


def build_report(folder: Path, out: Path) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise no_results(folder)
    rows = results.rows
    reference, pairs = reference_rows(folder, rows), pair_up(rows)
    problems, runs = find_problems(rows, pairs, reference), quality.quality_frame(rows, reference)
    shared, records = quality.shared_runs(runs), records_table(rows, reference)
    ranked, instances = ranking.standings(shared), shared["instance"].nunique()
    # A reproduction has the paper's two algorithms on most of its instances, and its sets.
    compared = sum(is_generated(cold) for cold, _ in pairs.both)
    reproduction = 2 * compared > runs["instance"].nunique()
    claims = assess(pairs) if reproduction else []

    papers = _papers_sections(claims, pairs)
    comparison: Sections = {
        "Ranking": _ranking_blocks(ranked, shared),
        "Best known values": [reference_table(rows, reference), records],
        "Quality by set": [quality.quality_table(runs), quality.penalty_table(runs)],
    }
    unpaired = Table(
        "unpaired", "Unpaired instances", ("instance",), [(name,) for name in pairs.unpaired]
    )
    sections: Sections = {
        "Failed checks": [Table("problems", "Failed checks", ("instance", "problem"), problems)],
        **(papers | comparison if reproduction else comparison | papers),
        "The run": [*setup_tables(results.manifest, rows), unpaired],
    }
    _save([block for blocks in sections.values() for block in blocks], out)

    lead = ranking.headline(ranked, instances) if ranked and not reproduction else []
    faulty = len({name for name, _ in problems})
    verdict = verdict_lines(rows, pairs, faulty, results.manifest["settings"], lead)
    if records.rows:
        verdict.append(f"New records, better than the published values: {len(records.rows):,}.")
    title = "Reproducing arXiv:2201.10049" if reproduction else "Algorithms compared"
    write(out / "index.html", page(f"{title}: pmmwm-bench report", verdict, not problems, sections))

    lines = [*verdict, *(f"{claim.name} {claim.outcome:<16}{claim.paper}" for claim in claims)]
    lines += [] if reproduction else ranking.lines(ranked)
    for name, algorithm, what, old, new in records.rows:
        lines.append(f"{name}: new record by {algorithm}: {what} {new} (was {old})")
    lines += [f"{name}: {problem}" for name, problem in problems]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _papers_sections(claims: list[Claim], pairs: Pairs) -> Sections:
    title, header = "The paper's claims", ("claim", "the paper", "ours", "rule", "outcome")
    cells = timing_cells(pairs)
    return {
        title: [Table("claims", title, header, claims, DATA_RULE)],
        "Runtime": [*figures.timing_pictures(cells), runtime_table(cells)],
    }


def _ranking_blocks(ranked: list[ranking.Standing], shared: pd.DataFrame) -> list[Block]:
    blocks: list[Block] = [ranking.ranking_table(ranked, shared["instance"].nunique())]
    if ranked:
        blocks.append(profile_picture(quality.profiles(shared)))
    if len(ranked) > 1:
        blocks.append(scatter_picture(shared, ranked[0].algorithm, ranked[1].algorithm))
    return blocks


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
