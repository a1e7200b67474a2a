"""95% confidence intervals by Student's t, for a mean and for a ratio of paired means."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import fmean
from typing import NamedTuple

CONFIDENCE = 0.95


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
    from scipy.special import stdtrit  # `run` ends with this, and scipy.stats is slow to load

    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2))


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
