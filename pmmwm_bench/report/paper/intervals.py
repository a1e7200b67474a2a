"""95% confidence intervals by Student's t, for a mean and for a ratio of paired means."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist, fmean
from typing import NamedTuple

CONFIDENCE = 0.95
_SERIES_UP_TO = 200
"""Degrees of freedom. Above them, two terms of Fisher's expansion are right to six digits."""


class Estimate(NamedTuple):
    """One observation gives no interval: then `error`, `low` and `high` are NaN."""

    value: float
    error: float
    """The standard error."""
    low: float
    high: float
    observations: int


@cache
def t_quantile(freedom: int) -> float:
    """Return the t that Student's distribution stays within with a chance of 95%."""
    if freedom > _SERIES_UP_TO:
        z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
        return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        if _chance_within(angle, freedom) < CONFIDENCE:
            low = angle
        else:
            high = angle
    return math.sqrt(freedom) * math.tan(high)


def _chance_within(angle: float, freedom: int) -> float:
    """Return the chance that |t| < √freedom × tan(angle), by its finite series in the cosine."""
    odd = freedom % 2
    term = math.cos(angle) if odd else 1.0
    total = 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return 2 * (angle + total) / math.pi if odd else total


def mean_of(values: Sequence[float]) -> Estimate:
    count = len(values)
    mean = fmean(values)
    if count == 1:
        return Estimate(mean, math.nan, math.nan, math.nan, count)
    squares = sum((value - mean) ** 2 for value in values)
    error = math.sqrt(squares / (count - 1) / count)
    margin = t_quantile(count - 1) * error
    return Estimate(mean, error, mean - margin, mean + margin, count)


def ratio_of_means(above: Sequence[float], below: Sequence[float]) -> Estimate:
    """Return the mean of `above` ÷ the mean of `below`, for positive values that come in pairs.

    The error is the jackknife's, on the logarithm of the ratio. Runtimes are skewed, and on few of
    them the delta method's intervals are too short. The logarithm keeps both ends above zero.
    """
    count = len(above)
    top, bottom = math.fsum(above), math.fsum(below)
    ratio = top / bottom
    if count == 1:
        return Estimate(ratio, math.nan, math.nan, math.nan, count)
    without_each = [
        math.log((top - one) / (bottom - other)) for one, other in zip(above, below, strict=True)
    ]
    log_error = (count - 1) * mean_of(without_each).error
    factor = math.exp(t_quantile(count - 1) * log_error)
    return Estimate(ratio, ratio * log_error, ratio / factor, ratio * factor, count)


def margin_of_sum(factors: Sequence[float], estimates: Sequence[Estimate]) -> float:
    """Return half the interval of a weighted sum of independent estimates (Welch, 1947)."""
    variances = [(factor * one.error) ** 2 for factor, one in zip(factors, estimates, strict=True)]
    total = sum(variances)
    if not total:
        return 0.0
    spread = sum(
        (variance / total) ** 2 / (one.observations - 1)
        for variance, one in zip(variances, estimates, strict=True)
    )
    return t_quantile(max(int(1 / spread), 1)) * math.sqrt(total)
