"""The paper's claims C1 to C8, each with the rule that decides it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from .checks import Pairs
from .timing import GROUPS, SHORT_NAMES, SIDES, Z_95, timing_cells

HELD, FAILED, UNKNOWN = "held", "did not hold", "not enough data"
CLAIMED_RANGE = {False: (2, 12), True: (8, 19)}
"""By whether n is large."""

FEWEST_INSTANCES = 12
DATA_RULE = (
    "A ratio is the mean runtime of MP_LS ÷ that of MP_KM-M, for one n and one of the "
    "paper's four groups of sets. C2 to C8 use the "
    f"paper's grid only, and only the sizes at which every group has at least {FEWEST_INSTANCES} "
    "paired instances. C3 and C6 need three such sizes; C8 needs a small and a large one."
)

Finding = tuple[str, bool] | None
"""Our value and whether the claim held; None without enough data."""


class Claim(NamedTuple):
    name: str
    paper: str
    ours: str
    rule: str
    outcome: str


def assess(pairs: Pairs) -> list[Claim]:
    cells = timing_cells(pairs, grid_only=True)
    cells = cells[cells["count"] >= FEWEST_INSTANCES]
    cells = cells[cells["n"].map(cells["n"].value_counts()) == len(GROUPS)]
    small, large = (cells[cells["large"] == is_large] for is_large in (False, True))

    def given(
        sizes: int, part: pd.DataFrame, judge: Callable[..., Finding], *more: object
    ) -> Finding:
        return judge(part, *more) if part["n"].nunique() >= sizes else None

    identical = f"{len(pairs.identical):,} of {pairs.count:,}", not pairs.differing
    findings: list[tuple[str, str, Finding]] = [
        (
            "identical objectives on every instance",
            "no pair differs",
            identical if pairs.count else None,
        ),
        (
            "small n: the ratio is 2 to 12",
            "every ratio is in the range",
            given(1, small, _in_range, *CLAIMED_RANGE[False]),
        ),
        (
            "small n: the ratio grows with n",
            "in every group, the 95% interval of the fitted slope is above zero",
            given(3, small, _grows),
        ),
        (
            "small n: BPS is highest, at least 6",
            "so at every n",
            given(1, small, _ranked, (6,)),
        ),
        (
            "large n: the ratio is 8 to 19",
            "every ratio is in the range",
            given(1, large, _in_range, *CLAIMED_RANGE[True]),
        ),
        (
            "large n: the ratio is stable over n",
            "every ratio is within 15% of its group's mean",
            given(3, large, _stable),
        ),
        (
            "large n: BPS is highest, at least 19; then RAND, at least 12",
            "so at every n",
            given(1, large, _ranked, (19, 12)),
        ),
        (
            "a later matching step drops from O(n³) to O(n²)",
            "fitting step time to a power of n, KM-M's exponent is at most 2.25 in every group, "
            "and at least 0.5 below KM's in the group where KM's is highest",
            _exponents(cells) if len(small) and len(large) else None,
        ),
    ]
    return [
        Claim(
            f"C{number}",
            paper,
            found[0] if found else "–",
            rule,
            UNKNOWN if found is None else HELD if found[1] else FAILED,
        )
        for number, (paper, rule, found) in enumerate(findings, 1)
    ]


def _span(ratios: pd.Series) -> str:
    low, high = f"{ratios.min():.1f}", f"{ratios.max():.1f}"
    return low if low == high else f"{low} to {high}"


def _by_group(values: dict[int, str]) -> str:
    return "; ".join(f"{SHORT_NAMES[group]}: {value}" for group, value in values.items())


def _in_range(cells: pd.DataFrame, low: int, high: int) -> Finding:
    return _span(cells["ratio"]), bool(cells["ratio"].between(low, high).all())


def _grows(cells: pd.DataFrame) -> Finding:
    shown, held = {}, True
    for group, own in cells.groupby("group"):
        centred = own["n"] - own["n"].mean()
        share = 100 * centred / (centred**2).sum()
        slope = (share * own["ratio"]).sum()
        margin = Z_95 * np.sqrt(((share * own["ratio_error"]) ** 2).sum())
        shown[group], held = f"{slope:+.1f} ± {margin:.1f}", held and bool(slope > margin)
    return f"change per 100 rows, {_by_group(shown)}", held


def _ranked(cells: pd.DataFrame, least: tuple[int, ...]) -> Finding:
    """Groups 1, 2 … lead in that order, with at least these ratios."""
    ratios = cells.pivot(index="n", columns="group", values="ratio")
    held = all(
        (ratios[group] >= floor).all()
        and (ratios[group] > ratios.loc[:, group + 1 :].max(axis=1)).all()
        for group, floor in enumerate(least, 1)
    )
    return _by_group({group: _span(ratios[group]) for group in ratios}), held


def _stable(cells: pd.DataFrame) -> Finding:
    drift = (cells["ratio"] / cells.groupby("group")["ratio"].transform("mean") - 1).abs().max()
    return f"within {drift:.1%} of the mean", bool(drift <= 0.15)


def _exponents(cells: pd.DataFrame) -> Finding:
    steps = [f"{side}_step" for side in SIDES]
    if not (cells[steps] > 0).all(axis=None):
        return None
    fitted = {
        group: np.polyfit(np.log(own["n"]), np.log(own[steps]), 1)[0]
        for group, own in cells.groupby("group")
    }
    cold, warm = max(fitted.values(), key=lambda pair: pair[0])
    held = all(pair[1] <= 2.25 for pair in fitted.values()) and cold - warm >= 0.5
    shown = {group: f"{pair[0]:.1f} and {pair[1]:.1f}" for group, pair in fitted.items()}
    return f"exponents of KM and KM-M, {_by_group(shown)}", bool(held)
