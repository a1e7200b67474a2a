"""What `run` and `report` say first of MP_LS and MP_KM-M."""

import math

from ...algorithms.catalogue import PAPER_PAIR
from ...errors import counted
from ..conditions import Conditions
from ..groups import OTHER
from ..intervals import Estimate
from ..output.tables import Cell, Finding, ReportTable
from ..pairs import DEFAULT, BySetting, Pair, Pairs, merged
from ..wording import in_words, span
from .speedup import (
    CLAIMED_FLOORS,
    CLAIMED_RANGE,
    Stratum,
    grouped,
    pairs_in,
    ratios_in,
    sets_in,
    strata_of,
)
from .timing import Timing

INTRODUCTION = (
    "MP_LS is the paper's baseline, which finds each matching afresh, and MP_KM-M is its new "
    "algorithm, which repairs the last matching and should reach the same objective sooner."
)
_NONE = "–"


def opening(
    by_setting: BySetting, published: Pairs | None = None, conditions: Conditions | None = None
) -> list[Finding]:
    """Return the count of identical objectives, the speed-up, and what those leave out."""
    findings: list[Finding] = [verdict(by_setting)]
    usual = by_setting.get(DEFAULT, Pairs())
    strata = strata_of(usual.timed)
    if strata:
        findings.append(
            _speedup_table(strata, Timing(usual.clock, conditions), published or Pairs())
        )
    pairs = merged(by_setting.values())
    if pairs.stopped:
        findings.append(
            f"A time limit stopped {counted(len(pairs.stopped), 'pair')} of runs. Neither the "
            "objectives nor the times of such a pair are compared."
        )
    if len(pairs.timed) < pairs.count:
        apart = counted(pairs.count - len(pairs.timed), "pair")
        findings.append(f"There is no speed-up for {apart} of runs that two machines made.")
    return findings


def verdict(by_setting: BySetting) -> str:
    """Count the identical objectives with the default parameters, or else with any."""
    usual = by_setting.get(DEFAULT, Pairs())
    every = merged(by_setting.values())
    if usual.count:
        which = ", with the default parameters" if every.count > usual.count else ""
        return f"Objectives identical on {usual.identical} instances{which}"
    if every.count:
        return f"Objectives identical on {every.identical} pairs of runs, with other parameters"
    runs = "finished runs" if every.stopped else "runs"
    return f"No instance has {runs} of both {' and '.join(PAPER_PAIR)} to compare"


def _speedup_table(strata: list[Stratum], timing: Timing, published: Pairs) -> ReportTable:
    """Return a row for each class of size and group. A column with nothing to say is left out."""
    published_pairs = {pair.ls.instance: pair for pair in published.timed}
    columns: dict[str, list[Cell]] = {}
    for of_class in grouped(strata, "size_class").values():
        for of_group in grouped(of_class, "group").values():
            row: dict[str, Cell] = {
                "sets": sets_in(of_group),
                "n": _sizes(of_group),
                "pairs": len(pairs_in(of_group)),
                "speed-up": span(ratios_in(of_group)),
                "95% interval": _interval(of_group[0].ratio) if len(of_group) == 1 else _NONE,
                "the paper": _the_papers(of_group[0]),
                "published": _published(of_group, published_pairs),
            }
            for heading, cell in row.items():
                columns.setdefault(heading, []).append(cell)
    columns = {heading: column for heading, column in columns.items() if set(column) != {_NONE}}
    caption = "The speed-up is the mean runtime of MP_LS divided by that of MP_KM-M, for one n."
    if len(strata) > len(columns["n"]):
        caption += " A range gives the least and the greatest of several n."
    caption += f" {timing.note(strata)}"
    rows = list(zip(*columns.values(), strict=True))
    return ReportTable(
        "speed-up",
        "The speed-up of MP_KM-M",
        list(columns),
        rows,
        caption,
        naming_columns=2,
        minor=["published", "pairs"],
        glosses={
            "the paper": _on_the_floors(strata),
            "published": "The published figure is from our own run of the same instances, on "
            "another machine.",
        },
    )


def _sizes(strata: list[Stratum]) -> str:
    sizes = span((stratum.n for stratum in strata), "d")
    size_class = strata[0].size_class
    return f"{sizes} ({'off the grid' if size_class == OTHER else size_class})"


def _interval(ratio: Estimate) -> str:
    if ratio.observations == 1:
        return _NONE
    # Rounded outwards, so that it claims no more than was measured.
    low = math.floor(round(10 * ratio.low, 6)) / 10
    high = math.ceil(round(10 * ratio.high, 6)) / 10
    return f"{low:.1f} to {high:.1f}"


def _the_papers(stratum: Stratum) -> str:
    if stratum.size_class == OTHER:
        return "not run"
    low, high = CLAIMED_RANGE[stratum.size_class]
    low = CLAIMED_FLOORS[stratum.size_class].get(stratum.group, low)
    return f"{low} to {high}" if low < high else f"at least {low}"


def _on_the_floors(strata: list[Stratum]) -> str:
    """Say why a group's range differs from the one that the paper gives for its class of size."""
    sentences = []
    for size_class, floors in CLAIMED_FLOORS.items():
        groups = {stratum.group for stratum in strata if stratum.size_class == size_class}
        if narrowed := [
            f"{least} for {group}" for group, least in floors.items() if group in groups
        ]:
            low, high = CLAIMED_RANGE[size_class]
            sentences.append(
                f"For {size_class} n the paper gives {low} to {high} over all sets, and within "
                f"that at least {in_words(narrowed)}."
            )
    return " ".join(sentences)


def _published(strata: list[Stratum], published: dict[str, Pair]) -> str:
    """Return our published speed-up, if it is known on every one of these instances."""
    instances = [pair.ls.instance for pair in pairs_in(strata)]
    if not all(instance in published for instance in instances):
        return _NONE
    return span(ratios_in(strata_of(published[instance] for instance in instances)))
