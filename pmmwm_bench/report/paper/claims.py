"""The paper's claims C1 to C8, each judged on as much of it as a folder covers."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...generators.catalogue import SETS
from ...generators.grid import GRID_SIZE, papers_shapes
from ..groups import LARGE, OTHER, PAPERS_SIZES, SMALL, is_on_grid, is_the_papers
from ..intervals import Estimate, margin_of_sum, mean_of, ratio_of_means
from ..pairs import Pairs
from ..wording import span
from .speedup import (
    CLAIMED_FLOORS,
    CLAIMED_RANGE,
    Stratum,
    grouped,
    pairs_in,
    ratios_in,
    scope_of,
    strata_of,
)
from .timing import step_seconds

_IDENTICAL = "identical objectives on every instance"
HELD = "held"
FAILED = "did not hold"
INCONCLUSIVE = "inconclusive"
ABOVE = "our ratio is above the paper's"
BELOW = "our ratio is below the paper's"
MACHINE_SHARE = 0.12
"""How far we allow another processor to move a ratio."""
SIZES_FOR_A_TREND = 3
_DECIMALS = 9
_FLAT = 0.1**_DECIMALS
"""A slope or a margin below this is rounding."""
_MOST_DRIFT = 0.15
_DRIFT_LEEWAY = 0.05
_MOST_EXPONENT = 2.25
_LEAST_DROP = 0.5
_EXPONENT_LEEWAY = 0.1

DATA_RULE = (
    "C2 to C8 use the ratio for one n and one of the paper's four groups of sets, wherever that "
    "has two or more instances with the paper's m and ū. A claim is judged in part if the folder "
    "lacks some of its sets, sizes, m or ū. It is inconclusive if its 95% intervals allow both "
    f"answers. A verdict is narrow if it would change when a ratio moves by {MACHINE_SHARE:.0%}, "
    "as it can on another machine."
)


class Condition(NamedTuple):
    """One inequality of a claim."""

    excess: float
    """How much room the inequality has. It is below zero if the inequality fails."""
    margin: float
    """How far its 95% interval reaches towards the other answer."""
    leeway: float
    """How far another machine may move the excess."""
    failure: str
    """How we differ from the paper if it fails."""


class Evidence(NamedTuple):
    ours: str
    conditions: list[Condition]
    strata: list[Stratum]
    """The strata that the evidence rests on."""


class Rule(NamedTuple):
    name: str
    paper: str
    rule: str
    needs: str
    """The runs of MP_LS and MP_KM-M without which it cannot be judged."""
    size_classes: tuple[str, ...]
    judge: Callable[[list[Stratum]], Evidence | None]
    """None if these strata do not touch the claim."""


class Claim(NamedTuple):
    name: str
    paper: str
    rule: str
    ours: str
    held: bool | None
    """None if the intervals allow both answers."""
    narrow: bool
    whole: bool
    """Whether the folder covers all that the claim is about."""
    condition: str = ""
    failures: tuple[str, ...] = ()
    """Each way in which we differ from the paper."""

    @property
    def outcome(self) -> str:
        words = {True: HELD, False: FAILED, None: INCONCLUSIVE}[self.held]
        words += ", narrowly" if self.narrow else self.condition
        return words if self.whole else f"{words} (judged in part)"


def assess(pairs: Pairs, *, has_a_rule_for_ties: bool = True) -> list[Claim]:
    """Judge the claims on the paper's instances."""
    pairs = pairs.where(is_the_papers)
    claims = [_identical(pairs, has_a_rule_for_ties)] if pairs.count else []
    strata = [
        stratum
        for stratum in strata_of(pairs.timed)
        if stratum.size_class != OTHER and stratum.ratio.observations > 1
    ]
    for rule in RULES:
        concerned = [stratum for stratum in strata if stratum.size_class in rule.size_classes]
        evidence = rule.judge(concerned) if concerned else None
        if evidence is not None:
            claims.append(_claim(rule, evidence))
    return claims


def _identical(pairs: Pairs, has_a_rule_for_ties: bool) -> Claim:
    return Claim(
        name="C1",
        paper=_IDENTICAL,
        rule="no pair differs",
        ours=f"identical on {pairs.identical}",
        held=not pairs.differing,
        narrow=False,
        whole=sum(is_on_grid(pair.ls) for pair in pairs.finished) == GRID_SIZE,
        condition=", given our rule for ties" if has_a_rule_for_ties else ", with no rule for ties",
    )


def _claim(rule: Rule, evidence: Evidence) -> Claim:
    conditions = [one._replace(margin=round(one.margin, _DECIMALS)) for one in evidence.conditions]
    failing = [one for one in conditions if one.excess < -one.margin]
    held = None
    narrow = False
    if failing:  # it would hold only if every failure were undone
        held = False
        narrow = all(-one.excess < one.leeway for one in failing)
    elif all(one.excess >= one.margin for one in conditions):
        held = True
        narrow = any(one.excess < one.leeway for one in conditions)
    shapes = _shapes_in(evidence.strata)
    sizes = [n for size_class in rule.size_classes for n in PAPERS_SIZES[size_class]]
    whole = shapes == len(SETS) * sum(len(papers_shapes(n)) for n in sizes)
    scope = scope_of(evidence.strata)
    sets_and_sizes = {(pair.ls.set, pair.ls.n) for pair in pairs_in(evidence.strata)}
    if shapes < sum(len(papers_shapes(n)) for _, n in sets_and_sizes):
        scope += ", for some m and ū"
    ours = evidence.ours if whole else f"on {scope}: {evidence.ours}"
    failures = tuple(dict.fromkeys(condition.failure for condition in failing))
    return Claim(rule.name, rule.paper, rule.rule, ours, held, narrow, whole, "", failures)


def _shapes_in(strata: list[Stratum]) -> int:
    rows = (pair.ls for pair in pairs_in(strata))
    return len({(row.set, row.n, row.m, row.capacity) for row in rows})


def _beyond(ratio: Estimate, limit: float, failure: str) -> Condition:
    """Return the condition that the ratio is not BELOW the limit, or not ABOVE it."""
    excess = ratio.value - limit if failure == BELOW else limit - ratio.value
    margin = ratio.value - ratio.low if ratio.value > limit else ratio.high - ratio.value
    return Condition(excess, margin, MACHINE_SHARE * ratio.value, failure)


def _slope(places: list[float], estimates: list[Estimate]) -> tuple[float, float]:
    """Return the least-squares slope, which is a weighted sum of the estimates, and its margin."""
    centred = np.array(places) - np.mean(places)
    factors = (centred / (centred**2).sum()).tolist()
    slope = float(np.dot(factors, [one.value for one in estimates]))
    return slope, margin_of_sum(factors, estimates)


def _by_group(values: dict[str, str]) -> str:
    if len(values) == 1:
        return next(iter(values.values()))
    return "; ".join(f"{group} {value}" for group, value in values.items())


def _with_a_trend(strata: list[Stratum]) -> dict[str, list[Stratum]]:
    groups = grouped(strata, "group")
    return {
        group: of_group for group, of_group in groups.items() if len(of_group) >= SIZES_FOR_A_TREND
    }


def _in_range(strata: list[Stratum]) -> Evidence:
    low, high = CLAIMED_RANGE[strata[0].size_class]
    conditions = [_beyond(stratum.ratio, low, BELOW) for stratum in strata]
    conditions += [_beyond(stratum.ratio, high, ABOVE) for stratum in strata]
    ours = f"{span(ratios_in(strata))}, where the paper has {low} to {high}"
    return Evidence(ours, conditions, strata)


def _grows(strata: list[Stratum]) -> Evidence | None:
    shown = {}
    conditions = []
    groups = _with_a_trend(strata)
    for group, of_group in groups.items():
        hundreds = [stratum.n / 100 for stratum in of_group]
        slope, margin = _slope(hundreds, [stratum.ratio for stratum in of_group])
        shown[group] = f"{slope:+.1f} ± {margin:.1f}"
        conditions.append(Condition(slope - _FLAT, margin, 0, "our growth is below the paper's"))
    used = [stratum for stratum in strata if stratum.group in groups]
    return Evidence(f"per 100 rows, {_by_group(shown)}", conditions, used) if used else None


def _ranked(strata: list[Stratum]) -> Evidence | None:
    floors = CLAIMED_FLOORS[strata[0].size_class]
    # The claim is about an order, so it is judged only at sizes that have a group to compare with.
    groups_at = Counter(stratum.n for stratum in strata)
    strata = [stratum for stratum in strata if groups_at[stratum.n] > 1]
    leading = [stratum for stratum in strata if stratum.group in floors]
    if not leading:
        return None
    conditions = [_beyond(stratum.ratio, floors[stratum.group], BELOW) for stratum in leading]
    # The strata are in the order of the groups, which is also the order that the paper claims.
    for first, second in combinations(strata, 2):
        if first.n == second.n and first.group in floors:
            lead = first.ratio.value - second.ratio.value
            margin = margin_of_sum([1, -1], [first.ratio, second.ratio])
            leeway = MACHINE_SHARE * max(first.ratio.value, second.ratio.value)
            failure = f"our {first.group} is behind a group that it leads in the paper"
            conditions.append(Condition(lead, margin, leeway, failure))
    groups = grouped(strata, "group")
    shown = {group: span(ratios_in(of_group)) for group, of_group in groups.items()}
    for group in floors.keys() & shown.keys():
        shown[group] += f", where the paper has at least {floors[group]}"
    return Evidence(_by_group(shown), conditions, strata)


def _stable(strata: list[Stratum]) -> Evidence | None:
    drifts = []
    conditions = []
    used = []
    for of_group in _with_a_trend(strata).values():
        mean = float(np.mean(ratios_in(of_group)))
        for stratum in of_group:
            drifts.append(abs(stratum.ratio.value / mean - 1))
            factors = [((one is stratum) - 1 / len(of_group)) / mean for one in of_group]
            margin = margin_of_sum(factors, [one.ratio for one in of_group])
            failure = "our drift over n is above the paper's"
            conditions.append(Condition(_MOST_DRIFT - drifts[-1], margin, _DRIFT_LEEWAY, failure))
        used += of_group
    return Evidence(f"within {max(drifts):.1%} of the mean", conditions, used) if used else None


def _can_be_fitted(steps: tuple[list[float], list[float]]) -> bool:
    return all(len(seconds) > 1 and min(seconds) > 0 for seconds in steps)


def _logarithm(estimate: Estimate) -> Estimate:
    """Convert the value, and its error by the delta method. A slope needs only those two."""
    return estimate._replace(value=math.log(estimate.value), error=estimate.error / estimate.value)


def _exponents(strata: list[Stratum]) -> Evidence | None:
    shown = {}
    conditions = []
    used = []
    for group, of_group in grouped(strata, "group").items():
        steps = [step_seconds(stratum.pairs) for stratum in of_group]
        if len(grouped(of_group, "size_class")) == 1 or not all(map(_can_be_fitted, steps)):
            continue
        sizes = [math.log(stratum.n) for stratum in of_group]
        warm, margin = _slope(sizes, [_logarithm(mean_of(km_m)) for _, km_m in steps])
        drop, of_the_drop = _slope(sizes, [_logarithm(ratio_of_means(*both)) for both in steps])
        shown[group] = f"{warm + drop:.1f} and {warm:.1f} ± {margin:.2f}"
        failure = "our exponent of KM-M is above the paper's"
        conditions.append(Condition(_MOST_EXPONENT - warm, margin, _EXPONENT_LEEWAY, failure))
        if group == "BPS":  # on the other sets, KM is far from its worst case
            failure = "our drop in the exponent is below the paper's"
            conditions.append(Condition(drop - _LEAST_DROP, of_the_drop, _EXPONENT_LEEWAY, failure))
        used += of_group
    ours = f"exponents of KM and KM-M, {_by_group(shown)}"
    return Evidence(ours, conditions, used) if used else None


_AT_EVERY_N = "the order and the minimum hold at every n that has two or more groups"
_SMALL = "from 100 to 190"
_LARGE = "from 1000 to 1400"
RULES = (
    Rule(
        "C2",
        "small n: the ratio is 2 to 12 over all sets",
        "every ratio is in the range",
        f"a size {_SMALL}",
        (SMALL,),
        _in_range,
    ),
    Rule(
        "C3",
        "small n: the ratio grows with n",
        "the fitted slope is above zero in every group with three or more sizes",
        f"three sizes {_SMALL}",
        (SMALL,),
        _grows,
    ),
    Rule(
        "C4",
        "small n: BPS is highest, at least 6",
        _AT_EVERY_N,
        f"BPS and another set at a size {_SMALL}",
        (SMALL,),
        _ranked,
    ),
    Rule(
        "C5",
        "large n: the ratio is 8 to 19 over all sets",
        "every ratio is in the range",
        f"a size {_LARGE}",
        (LARGE,),
        _in_range,
    ),
    Rule(
        "C6",
        "large n: the ratio is stable over n",
        f"every ratio is within {_MOST_DRIFT:.0%} of the mean, in each group with three or more "
        "sizes",
        f"three sizes {_LARGE}",
        (LARGE,),
        _stable,
    ),
    Rule(
        "C7",
        "large n: BPS is highest, at least 19; then RAND, at least 12",
        _AT_EVERY_N,
        f"BPS or RAND and another set at a size {_LARGE}",
        (LARGE,),
        _ranked,
    ),
    Rule(
        "C8",
        "a later matching step drops from O(n³) to O(n²)",
        f"fitting step time to a power of n, KM-M's exponent is at most {_MOST_EXPONENT} in every "
        f"group, and at least {_LEAST_DROP} below KM's on BPS",
        f"one set at a size {_SMALL} and at one {_LARGE}",
        (SMALL, LARGE),
        _exponents,
    ),
)
NAMES = ("C1", *(rule.name for rule in RULES))


def tally(claims: list[Claim]) -> str:
    """Say how many held. This comes before the claims are listed, so it names none."""
    held = sum(bool(claim.held) for claim in claims)
    if len(claims) == len(NAMES):
        sentence = f"Of the paper's {len(NAMES)} claims, which are listed below, {held} held."
    else:
        sentence = (
            f"These runs touch {len(claims)} of the paper's {len(NAMES)} claims, and {held} of "
            "those held. They are listed below."
        )
    if inconclusive := sum(claim.held is None for claim in claims):
        sentence += f" The runs are too few to decide {inconclusive} of them."
    narrow = sum(claim.narrow for claim in claims)
    if narrow:
        sentence += f" Another machine may reverse {narrow} of the verdicts."
    return sentence


def untouched(claims: list[Claim]) -> list[str]:
    return [name for name in NAMES if all(claim.name != name for claim in claims)]


def what_is_needed(missing: list[str]) -> list[str]:
    """Say what each of these claims is, and which runs it needs."""
    about = {"C1": (_IDENTICAL, "any instance of the paper's grid")}
    about |= {rule.name: (rule.paper, rule.needs) for rule in RULES}
    return [
        f"{name} not judged: {about[name][0]}. It needs both algorithms on {about[name][1]}."
        for name in missing
    ]


def selection_for(missing: list[str]) -> list[str]:
    """Return the flags of the smallest run that judges these claims. All of them involve BPS."""
    flags = ["--set", "BPS70"]
    if any(rule.judge is _ranked for rule in RULES if rule.name in missing):
        flags += ["--set", "RAND"]
    for size_class, trend in ((SMALL, "C3"), (LARGE, "C6")):
        sizes = PAPERS_SIZES[size_class]
        if trend in missing:
            flags += ["--n", f"{sizes[0]}..{sizes[SIZES_FOR_A_TREND - 1]}"]
        elif any(rule.name in missing and size_class in rule.size_classes for rule in RULES):
            flags += ["--n", str(sizes[0])]
    return [*flags, "--replicates", "1"]
