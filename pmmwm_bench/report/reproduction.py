"""The chapter on the paper's experiment: its two algorithms on its sets of instances."""

from pathlib import Path
from typing import Any

from ..algorithms.settings import Settings
from ..formats.shell import command_line
from ..results.folder import Results, is_published
from .checks import Pairs, pair_up
from .claims import DATA_RULE, Claim, assess, selection_for, tally, untouched
from .clocks import on_the_best_clock
from .figures import timing_pictures
from .page import Chapter
from .reference import Published
from .speedup import cells_of, in_words, speedup_lines, timed
from .tables import ReportTable
from .timing import parameter_table, runtime_tables

PAPERS_TABLES = ("claims", "runtimes", "steps", "ratio-by-parts")
_USUAL_SETTINGS = {"seed": 0, **vars(Settings())}
_DEFINITIONS = [
    "The speed-up, or ratio, is the mean runtime of MP_LS divided by that of MP_KM-M on the same "
    "instances.",
    "The instances of the paper's sets are regenerated from its description; they are not the "
    "authors' files.",
]
_TIES = {
    "canonical": "Identical objectives need a rule for ties between equally light matchings, "
    "which the paper lacks and we add.",
    "first-found": "These runs have no rule for ties (ties = first-found), like the paper's "
    "description, so the two algorithms are not bound to agree.",
}


def reproduction(results: Results, folder: Path, pairs: Pairs, published: Published) -> Chapter:
    """Judge the claims on the pairs of the paper's sets, whatever else the folder holds."""
    settings = results.manifest["settings"]
    of_the_paper, busy = on_the_best_clock(pairs.of_the_paper(), results.manifest["machines"])
    if not of_the_paper.count:
        return Chapter([f"MP_LS and MP_KM-M: {pairs.verdict}."] if pairs.count else [])
    has_a_rule_for_ties = settings.get("ties") != "first-found"
    claims = assess(of_the_paper, has_a_rule_for_ties)
    the_rest = _how_to_judge_the_rest(claims, folder, settings)
    speedups = speedup_lines(
        of_the_paper, None if published.is_this_run else pair_up(published.rows)
    )
    notes = [*_DEFINITIONS, _TIES["canonical" if has_a_rule_for_ties else "first-found"]]
    if settings.get("engine") == "literal":
        notes.append("These runs use the literal engine, and our published run the fast one.")

    header = "claim", "outcome", "the paper", "ours", "rule"
    rows = [(one.name, one.outcome, one.paper, one.ours, one.rule) for one in claims]
    table = ReportTable("claims", "The paper's claims", header, rows, DATA_RULE)
    cells = cells_of(timed(of_the_paper))
    return Chapter(
        findings=[pairs.verdict, *speedups, *busy, tally(claims)],
        notes=notes,
        sections={
            table.title: [table, *the_rest],
            "Runtime": [*timing_pictures(cells), *runtime_tables(cells), parameter_table(cells)],
        },
        details=[f"{one.name} {one.outcome}: {one.paper}\n   {one.ours}" for one in claims]
        + the_rest,
    )


def _how_to_judge_the_rest(
    claims: list[Claim], folder: Path, settings: dict[str, Any]
) -> list[str]:
    """Return a line for the claims that the folder does not touch, if there are any."""
    missing = untouched(claims)
    if not missing:
        return []
    flags = selection_for(missing)
    # A folder takes only rows with its own settings, and a published one takes none.
    for key, usual in _USUAL_SETTINGS.items():
        if settings.get(key, usual) not in (usual, None):
            flags += [f"--{key.replace('_', '-')}", str(settings[key])]
    target = Path(f"results/local-{folder.resolve().name}") if is_published(folder) else folder
    command = command_line("pmmwm-bench", "run", *flags, "--results", target)
    return [f"Not judged here: {in_words(missing)}. To judge what is left, run `{command}`"]
