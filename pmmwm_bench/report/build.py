"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path

from ..bundled import bundled
from ..errors import InputError
from ..formats.atomic import write
from ..results.folder import read_results
from ..results.rows import Row, SolvedRow, solved
from . import figures, quality, ranking
from .checks import find_problems, pair_up
from .claims import DATA_RULE, assess
from .page import Block, page
from .quality_figures import profile_picture, scatter_picture
from .summary import setup_tables, verdict_lines
from .tables import Table, save_table
from .timing import is_generated, is_on_grid, runtime_table, timing_cells


def build_report(folder: Path, out: Path) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise InputError(f"there are no results in {folder}; `pmmwm-bench run` makes them")
    rows = results.rows
    reference, pairs = _reference_rows(folder, rows), pair_up(rows)
    problems, runs = find_problems(rows, pairs, reference), quality.quality_frame(rows, reference)
    shared, records = quality.shared_runs(runs), quality.records_table(rows, reference)
    ranked, instances = ranking.standings(shared), shared["instance"].nunique()
    # A reproduction has the paper's two algorithms on most of its instances, and its sets.
    reproduction = (
        2 * sum(is_generated(pair[0]) for pair in pairs.both) > runs["instance"].nunique()
    )
    claims, cells = assess(pairs) if reproduction else [], timing_cells(pairs)

    claim_header = "claim", "the paper", "ours", "rule", "outcome"
    papers: dict[str, list[Block]] = {
        "The paper's claims": [
            Table("claims", "The paper's claims", claim_header, claims, DATA_RULE)
        ],
        "Runtime": [*figures.timing_pictures(cells), runtime_table(cells)],
    }
    comparison: dict[str, list[Block]] = {
        "Ranking": [
            ranking.ranking_table(ranked, instances),
            *([profile_picture(quality.profiles(shared))] if instances else []),
            *(
                [scatter_picture(shared, ranked[0].algorithm, ranked[1].algorithm)]
                if ranked[1:]
                else []
            ),
        ],
        "Best known values": [quality.reference_table(rows, reference), records],
        "Quality by set": [quality.quality_table(runs), quality.penalty_table(runs)],
    }
    unpaired = [(name,) for name in pairs.unpaired]
    sections: dict[str, list[Block]] = {
        "Failed checks": [Table("problems", "Failed checks", ("instance", "problem"), problems)],
        **(papers | comparison if reproduction else comparison | papers),
        "The run": [
            *setup_tables(results.manifest, rows),
            Table("unpaired", "Unpaired instances", ("instance",), unpaired),
        ],
    }
    _save([block for blocks in sections.values() for block in blocks], out)

    lead = ranking.headline(ranked, instances) if ranked and not reproduction else []
    faulty = len({name for name, _ in problems})
    verdict = verdict_lines(rows, pairs, faulty, results.manifest["settings"], lead)
    if records.rows:
        verdict.append(f"New records, better than the published values: {len(records.rows):,}.")
    shown = {
        title: [block for block in blocks if not isinstance(block, Table) or block.rows]
        for title, blocks in sections.items()
    }
    title = "Reproducing arXiv:2201.10049" if reproduction else "Algorithms compared"
    write(out / "index.html", page(f"{title}: pmmwm-bench report", verdict, not problems, shown))
    lines = [*verdict, *(f"{claim.name} {claim.outcome:<16}{claim.paper}" for claim in claims)]
    lines += [
        f"{rank}. {one.algorithm}: mean gap {one.mean_gap:.3g}%, {one.proven:.0f}% proven, "
        f"{one.seconds:.3g} s"
        for rank, one in enumerate([] if reproduction else ranked, 1)
    ]
    lines += [
        f"{name}: new record by {by}: {what} {new} (was {old})"
        for name, by, what, old, new in records.rows
    ]
    lines += [f"{name}: {problem}" for name, problem in problems]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _reference_rows(folder: Path, rows: list[Row]) -> list[SolvedRow]:
    """The published rows for the instances that this folder has too."""
    wanted = {
        "reference": {row.instance for row in rows if is_on_grid(row)},
        "hard": {row.instance for row in rows if row.set and not is_on_grid(row)},
    }
    found: list[SolvedRow] = []
    for name, instances in wanted.items():
        published = bundled(f"results/{name}")
        if instances and published.resolve() != folder.resolve():
            results = read_results(published, only=instances)
            found += solved(results.rows) if results else []
    return found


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
