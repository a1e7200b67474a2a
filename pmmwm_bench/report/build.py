"""Put the report together from a results folder. Nothing is solved here."""

from pathlib import Path

import pandas as pd

from ..algorithms.settings import ALGORITHMS, PAPER_PAIR, PUBLISHED, usual_spelling
from ..errors import InputError, unknown
from ..formats.atomic import write
from ..results.folder import no_results, read_results
from ..results.rows import Row, SolvedRow
from . import figures, quality, ranking
from .checks import Pairs, best_bounds, find_problems, pair_up
from .claims import DATA_RULE, Claim, assess, tally
from .instances import instance_table, seeds_table
from .origins import is_generated
from .page import Block, Sections, page
from .quality_figures import gap_over_time_picture, profile_picture, scatter_picture
from .reference import (
    is_our_publication,
    published_rivals,
    records_table,
    reference_rows,
    reference_table,
)
from .speedup import RATIO_DEFINED, cells_of, speedup_lines, timed
from .summary import Verdict, caveats, check_lines, how_to_judge_the_rest, setup_tables
from .tables import ReportTable, save_table
from .timing import parameter_table, runtime_tables


def build_report(
    folder: Path, out: Path, compare: tuple[str, str] | None = None
) -> tuple[list[str], bool]:
    """Write the report. Returns the lines to print, and whether every check passed."""
    results = read_results(folder)
    if results is None or not results.rows:
        raise no_results(folder)
    rows = results.rows
    settings = results.manifest["settings"]
    reference = reference_rows(folder, rows)
    pairs = pair_up(rows)
    problems = find_problems(rows, pairs, reference)
    rivals = published_rivals(rows, reference)
    bounds = best_bounds([*rows, *reference])
    limit = settings.get("time_limit")
    runs = quality.quality_frame(
        [*rows, *rivals], reference, limit if isinstance(limit, float) else None
    )
    lines_by_instance = quality.by_instance(runs)
    shared = quality.shared_runs(lines_by_instance)
    ranked = ranking.rank(shared)
    duel = _chosen_pair(lines_by_instance, compare) if compare else None
    records = records_table(rows, reference)
    # A reproduction has the paper's two algorithms on most of its instances, and its sets.
    compared = sum(is_generated(pair.ls) for pair in pairs.both)
    reproduction = 2 * compared > runs["instance"].nunique()
    only_the_pair = {row.algorithm for row in rows} == set(PAPER_PAIR)
    has_an_entrant = any(row.algorithm not in ALGORITHMS for row in rows)
    paper_first = only_the_pair or (reproduction and not has_an_entrant)
    claims = assess(pairs) if reproduction else []
    the_rest = how_to_judge_the_rest(claims, folder, settings) if reproduction else ""

    papers = _papers_sections(claims, the_rest, pairs)
    comparison: Sections = {
        "Ranking": _ranking_blocks(ranked, shared, duel, [*rows, *rivals], bounds),
        "By instance": [instance_table([*rows, *rivals], bounds)],
        "Best known values": [reference_table(rows, reference), records],
        "Quality by set": [quality.quality_table(runs), quality.penalty_table(runs)],
    }
    unpaired = ReportTable(
        "unpaired", "Unpaired instances", ("instance",), [(name,) for name in pairs.unpaired]
    )
    sections: Sections = {
        "Failed checks": [
            ReportTable("problems", "Failed checks", ("instance", "problem"), problems)
        ],
        **(papers | comparison if paper_first else comparison | papers),
        "The run": [*setup_tables(results.manifest, rows), unpaired],
    }
    _save([block for blocks in sections.values() for block in blocks], out)

    lead = [] if paper_first else ranking.headline(ranked)
    findings = lead or [pairs.verdict]
    if lead and pairs.count:
        findings.append(f"MP_LS and MP_KM-M: {pairs.verdict}.")
    findings += speedup_lines(pairs, None if is_our_publication(folder) else pair_up(reference))
    findings += [tally(claims)] if claims else []
    if duel is not None:
        findings.append(ranking.duel_in_words(ranking.rank(duel), *duel["algorithm"].unique()))
    if records.rows:
        findings.append(f"New records, better than the published values: {len(records.rows):,}.")
    notes = [RATIO_DEFINED, *caveats(rows, settings)] if pairs.count else []
    notes += ["This is our published run."] if is_our_publication(folder) else []
    if rivals:
        notes.append(
            "The algorithms marked (published) were not run here. Their rows are ours, from "
            "another machine and with that benchmark's own time limit."
        )
    if unranked := sorted(set(runs["algorithm"]) - set(shared["algorithm"])):
        notes.append(_not_ranked(unranked, is_empty=shared.empty))
    if overran := int(runs["overran"].sum()):
        notes.append(f"Runs that overran the time limit by more than a tenth: {overran:,}.")
    notes += check_lines(rows, pairs, len({name for name, _ in problems}))
    verdict = Verdict(findings[0], findings[1:], notes)
    title = "Reproducing arXiv:2201.10049" if reproduction else "Algorithms compared"
    write(out / "index.html", page(f"{title}: pmmwm-bench report", verdict, not problems, sections))

    lines = [*findings, "", *notes, ""]
    lines += [f"{claim.name} {claim.outcome}: {claim.paper}\n   {claim.ours}" for claim in claims]
    lines += [the_rest] if the_rest else []
    lines += [] if paper_first else ranking.lines(ranked)
    for name, algorithm, what, old, new in records.rows:
        lines.append(f"{name}: new record by {algorithm}: {what} {new} (was {old})")
    lines += [f"{name}: {problem}" for name, problem in problems]
    return [*lines, f"Report: {out / 'index.html'}"], not problems


def _not_ranked(names: list[str], *, is_empty: bool) -> str:
    if is_empty:
        return "Nothing is ranked, because no instance was run by all of the algorithms."
    return (
        "Not ranked, for having run on under half as many instances as another algorithm: "
        f"{', '.join(names)}."
    )


def _papers_sections(claims: list[Claim], the_rest: str, pairs: Pairs) -> Sections:
    title = "The paper's claims"
    header = "claim", "outcome", "the paper", "ours", "rule"
    rows = [(one.name, one.outcome, one.paper, one.ours, one.rule) for one in claims]
    cells = cells_of(timed(pairs))
    return {
        title: [ReportTable("claims", title, header, rows, DATA_RULE), *filter(None, [the_rest])],
        "Runtime": [
            *figures.timing_pictures(cells),
            *runtime_tables(cells),
            parameter_table(cells),
        ],
    }


def _chosen_pair(lines: pd.DataFrame, names: tuple[str, str]) -> pd.DataFrame:
    """The lines of these two, in that order, on the instances that both ran."""
    known = quality.in_order(lines["algorithm"])
    chosen = []
    for name in names:
        spellings = (own + mark for own in (name, usual_spelling(name)) for mark in ("", PUBLISHED))
        found = next((own for own in spellings if own in known), None)
        if found is None:
            raise unknown("algorithm in this folder", name, known)
        chosen.append(found)
    if chosen[0] == chosen[1]:
        raise InputError("--compare needs two different algorithms")
    both = pd.concat([lines[lines["algorithm"] == name] for name in chosen])
    both = both[both["instance"].duplicated(keep=False)]
    if both.empty:
        raise InputError(f"{chosen[0]} and {chosen[1]} have no instance in common")
    return both


def _ranking_blocks(
    ranked: ranking.Ranking,
    shared: pd.DataFrame,
    duel: pd.DataFrame | None,
    rows: list[Row],
    bounds: dict[str, SolvedRow],
) -> list[Block]:
    blocks: list[Block] = [ranking.ranking_table(ranked), seeds_table(shared)]
    blocks += ranking.tables_by_group(shared)
    names = list(ranked.summary.index)
    if len(names) > 1:
        blocks.append(profile_picture(quality.profiles(shared)))
    instances = set(shared["instance"])
    common = [row for row in rows if row.instance in instances and row.algorithm in names]
    blocks += filter(None, [gap_over_time_picture(common, bounds)])
    if duel is not None:
        blocks.append(scatter_picture(duel, *duel["algorithm"].unique()))
    elif len(names) > 1:
        blocks.append(scatter_picture(shared, *names[:2]))
    return blocks


def _save(blocks: list[Block], out: Path) -> None:
    """An earlier report's figures and tables go, so that none can pass for this one's."""
    for name in figures.NAMES:
        for suffix in (".png", ".pdf"):
            (out / "figures" / f"{name}{suffix}").unlink(missing_ok=True)
    for block in blocks:
        if isinstance(block, str):
            continue
        if not isinstance(block, ReportTable):
            write(out / "figures" / f"{block.name}.png", block.png)
            write(out / "figures" / f"{block.name}.pdf", block.pdf)
        elif block.rows:
            save_table(block, out / "tables")
        else:
            for suffix in (".csv", ".md", ".tex"):
                (out / "tables" / f"{block.name}{suffix}").unlink(missing_ok=True)
