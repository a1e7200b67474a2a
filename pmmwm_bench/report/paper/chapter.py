"""The chapter on the paper's two algorithms."""

from pathlib import Path

from ...algorithms.options import SolveOptions
from ...errors import counted
from ...formats.shell import command_line
from ...results.folder import is_published
from ..basis import Basis
from ..groups import is_the_papers
from ..output.chapter import Chapter
from ..output.tables import Finding, ReportTable
from ..pairs import DEFAULT, BySetting, Pairs, merged, pair_up
from ..published import Published
from ..wording import in_words
from .claims import (
    ABOVE,
    BELOW,
    DATA_RULE,
    Claim,
    assess,
    selection_for,
    tally,
    untouched,
    what_is_needed,
)
from .figures import timing_plots
from .opening import INTRODUCTION, opening, verdict
from .speedup import strata_of
from .timing import Timing, by_parts_table, runtime_tables

_USUAL_OPTIONS = {"seed": 0, **vars(SolveOptions())}
_REGENERATED = "The paper's instances are made again from its description, not the authors' files."
_TIES = {
    True: "Identical objectives need a rule for ties between equally light matchings, which the "
    "paper lacks and we add.",
    False: "These runs have no rule for ties (ties = first-found), like the paper's description, "
    "so the two algorithms are not bound to agree.",
}
_COST_OF_TIES = (
    "Our rule for ties costs part of the ratio; to measure without it, run again with --param "
    "ties=first-found."
)


def reproduction(
    basis: Basis,
    by_setting: BySetting,
    settings: ReportTable | None,
    published: Published,
    to_extend: Path | None,
) -> Chapter:
    """Compare MP_LS with MP_KM-M. `to_extend` is the folder for which to suggest further runs."""
    options = basis.options
    every = merged(by_setting.values())
    if not (every.finished or every.stopped):
        return Chapter()
    usual = by_setting.get(DEFAULT, Pairs())
    has_a_rule_for_ties = options.get("ties") != "first-found"
    our_pairs = None if published.is_this_run else pair_up(published.rows)
    findings = opening(by_setting, our_pairs, basis.conditions)
    chapter = Chapter(INTRODUCTION, findings, [_TIES[has_a_rule_for_ties]])
    if every.where(is_the_papers).count:
        chapter.notes.append(_REGENERATED)
    if options.get("engine") == "literal":
        chapter.notes.append(
            "These runs use the literal engine, and our published run the fast one."
        )

    claims = assess(usual, has_a_rule_for_ties=has_a_rule_for_ties)
    remarks = [*_left_out(usual), *what_is_needed(untouched(claims))]
    if to_extend and untouched(claims):
        remarks.append(_how_to_judge(untouched(claims), to_extend, basis))
    described = [(claim, _ours(claim, has_a_rule_for_ties)) for claim in claims]
    lines = [
        (claim.name, claim.outcome, claim.paper, ours, claim.rule) for claim, ours in described
    ]
    header = "claim", "outcome", "the paper", "ours", "rule"
    caption = DATA_RULE + basis.conditions.of(
        pair.ls for pair in usual.where(is_the_papers).finished
    )
    caption += usual.clock.caveat
    table = ReportTable(
        "claims", "The paper's claims", header, lines, caption, minor=["rule", "ours"]
    )
    chapter.sections[table.title] = [table, *remarks]
    for claim, finding in described:
        chapter.details.append(f"{claim.name} {claim.outcome}: {claim.paper}\n   {finding}")
    chapter.details += remarks
    if claims:
        chapter.findings.append(tally(claims))

    if settings:
        others = merged(pairs for setting, pairs in by_setting.items() if setting != DEFAULT)
        if usual.count:
            chapter.findings.append(
                f"With other parameters, the objectives are identical on {others.identical} pairs "
                "of runs. The settings are compared below."
            )
        chapter.sections[settings.title] = [settings]
        chapter.details.append(settings)

    strata = strata_of(usual.timed)
    timing = Timing(usual.clock, basis.conditions)
    tables = [*runtime_tables(strata, timing), by_parts_table(strata, timing)]
    chapter.sections["Runtime"] = [*timing_plots(strata, timing), *tables]
    return chapter


def as_an_aside(chapter: Chapter, by_setting: BySetting) -> Chapter:
    """Move the findings off the first screen, in a report that is about other algorithms."""
    if not chapter.findings:
        return chapter
    moved: list[Finding] = [INTRODUCTION, f"{chapter.findings[0]}.", *chapter.findings[1:]]
    return Chapter(
        notes=[f"MP_LS and MP_KM-M: {verdict(by_setting)}."],
        sections={"MP_LS and MP_KM-M": [*moved, *chapter.notes], **chapter.sections},
        details=["", *moved, *chapter.details],
    )


def _ours(claim: Claim, has_a_rule_for_ties: bool) -> str:
    """Say what we found, and for a claim that fails, on which side of the paper that is."""
    if claim.held is None:
        return f"{claim.ours}. The 95% intervals allow both answers; more replicates narrow them."
    if not claim.failures:
        return claim.ours
    reasons = list(claim.failures)
    if ABOVE in reasons and BELOW in reasons:
        others = [reason for reason in reasons if reason not in (ABOVE, BELOW)]
        reasons = [f"{ABOVE} in some places and below it in others", *others]
    text = f"{claim.ours}. It fails because {in_words(reasons)}."
    return f"{text} {_COST_OF_TIES}" if BELOW in claim.failures and has_a_rule_for_ties else text


def _left_out(pairs: Pairs) -> list[str]:
    others = pairs.count - pairs.where(is_the_papers).count
    if not others:
        return []
    return [
        "The claims are about the paper's sets with its n, m and ū, so they leave out "
        f"{others:,} of the {counted(pairs.count, 'finished pair')} of runs."
    ]


def _how_to_judge(missing: list[str], folder: Path, basis: Basis) -> str:
    """Give a command whose pairs all finish, and which its folder will accept."""
    flags = selection_for(missing)
    # Once a folder has generated instances, it takes only rows with its own options.
    binding = basis.options if any(row.set for row in basis.runs.instances.values()) else {}
    for key, usual in _USUAL_OPTIONS.items():
        if key != "time_limit" and binding.get(key, usual) not in (usual, None):
            flags += [f"--{key}", str(binding[key])]
    target = folder
    if is_published(folder):
        target = Path(f"results/local-{folder.resolve().name}")
    if binding.get("time_limit") is not None:
        named = target if target.name not in ("", "..") else target.resolve()
        target = named.with_name(f"{named.name}-unlimited")
    command = command_line("pmmwm-bench", "run", *flags, "--results", target)
    return f"Not judged here: {in_words(missing)}. To judge what is left, run `{command}`"
