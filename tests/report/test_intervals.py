"""The report's confidence intervals, against SciPy and by simulation."""

import numpy as np
import pytest
from scipy import stats

from pmmwm_bench.report.intervals import margin_of_sum, mean_of, ratio_of_means

TRIALS = 2000


def test_the_interval_of_a_mean_equals_scipys():
    values = [3.0, 4.5, 9.0]
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean_of(values)[2:4] == pytest.approx(tuple(expected))


def runtimes(rng, count, ratio):
    """Skewed and correlated, as measured ones are. Their means have this ratio."""
    size, noise = rng.lognormal(0, 0.4, count), rng.lognormal(0, 0.25, (2, count))
    return (ratio * size * noise[0]).tolist(), (size * noise[1]).tolist()


@pytest.mark.parametrize("count", [2, 3, 5, 12, 60])
def test_the_interval_of_a_ratio_covers_the_truth_19_times_in_20(count):
    rng = np.random.default_rng(count)
    found = [ratio_of_means(*runtimes(rng, count, 7)) for _ in range(TRIALS)]
    assert 0.93 < np.mean([one.low <= 7 <= one.high for one in found]) < 0.97


@pytest.mark.parametrize("count", [3, 12])
def test_the_interval_of_a_slope_covers_the_truth(count):
    rng, factors, covered = np.random.default_rng(count), [-0.5, 0, 0.5], 0
    for _ in range(TRIALS):
        ratios = [ratio_of_means(*runtimes(rng, count, truth)) for truth in (4, 5, 6)]
        slope = np.dot(factors, [one.value for one in ratios])
        covered += abs(slope - 1) <= margin_of_sum(factors, ratios)
    assert 0.93 < covered / TRIALS < 0.99


def test_one_pair_gives_no_interval():
    assert ratio_of_means([6.0], [2.0]).value == 3 and np.isnan(ratio_of_means([6.0], [2.0]).low)
