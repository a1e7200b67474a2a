"""Wilcoxon's signed-rank test, from SciPy, for many pairs at once; and Holm's correction."""

from collections.abc import Sequence
from functools import cache

import numpy as np

FEWEST_DIFFERENCES = 6
"""With fewer, even a win in all of them has a p above 0.05."""
# SciPy chooses its method by these two limits, but for all the pairs of a call together.
_MOST_ENUMERATED = 13
_MOST_EXACT = 50


def least_p(differences: int) -> float:
    """Return the p of a win in all of so many differences."""
    return 2 * 0.5**differences


def signed_rank_test(differences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each line's two-sided p, and the sum of its signed ranks. Zeros are left out.

    Each p is what `scipy.stats.wilcoxon` gives for that line, except that it is exact for a few
    differences among many zeros too. There the normal approximation can be far too small.
    """
    from scipy.stats import rankdata, wilcoxon

    length = differences.shape[1]
    counts = np.count_nonzero(differences, axis=1)
    ranks = rankdata(np.abs(differences), axis=1) - (length - counts)[:, None]
    signed = np.sign(differences) * ranks
    p = np.ones(len(differences))
    is_few = counts <= _MOST_ENUMERATED
    for at in np.flatnonzero(is_few & (counts > 0)):
        p[at] = _exact_p(tuple(sorted(signed[at][signed[at] != 0])))
    is_plain = (counts == length) & (np.diff(np.sort(ranks), axis=1) > 0).all(axis=1)
    is_exact = is_plain & (length <= _MOST_EXACT)
    for method, lines in (("exact", ~is_few & is_exact), ("asymptotic", ~is_few & ~is_exact)):
        if lines.any():
            p[lines] = wilcoxon(signed[lines], method=method, axis=1).pvalue
    return p, signed.sum(axis=1)


@cache
def _exact_p(signed_ranks: tuple[float, ...]) -> float:
    from scipy.stats import wilcoxon

    return float(wilcoxon(signed_ranks).pvalue)


def holm(p_values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Correct p-values by Holm's step-down method (Scandinavian Journal of Statistics, 1979).

    The k-th smallest is multiplied by how many are left, and is never below an earlier one.
    """
    order = np.argsort(p_values)
    multiplied = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(multiplied), 1.0)
    return corrected
