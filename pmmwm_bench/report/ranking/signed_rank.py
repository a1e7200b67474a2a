"""Wilcoxon's signed-rank test, for many pairs at once; and Holm's correction."""

from collections.abc import Sequence

import numpy as np

FEWEST_DIFFERENCES = 6
"""With fewer, even a win in all of them has a p above 0.05."""
MOST_EXACT = 50
"""Beyond so many differences, p is from the normal approximation."""


def least_p(differences: int) -> float:
    """Return the p of a win in all of so many differences."""
    return 2 * 0.5**differences


def signed_rank_test(differences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each line's two-sided p, and the sum of its signed ranks. Zeros are left out."""
    from scipy.stats import rankdata, wilcoxon

    length = differences.shape[1]
    counts = np.count_nonzero(differences, axis=1)
    ranks = rankdata(np.abs(differences), axis=1) - (length - counts)[:, None]
    signed = np.sign(differences) * ranks
    p = np.ones(len(differences))
    is_many = counts > MOST_EXACT
    if is_many.any():
        p[is_many] = wilcoxon(signed[is_many], method="asymptotic", axis=1).pvalue
    for at in np.flatnonzero(~is_many):
        p[at] = _exact_p(signed[at][signed[at] != 0])
    return p, signed.sum(axis=1)


def _exact_p(signed_ranks: np.ndarray) -> float:
    """Return the share of all choices of signs whose sum of ranks is as lopsided as this one.

    This is the shift algorithm of Streitberg and Röhmel, which adds one rank at a time.
    SciPy's exact method allows no ties, and its permutation test gives no p below 0.0002.
    """
    doubled = np.round(2 * signed_ranks).astype(int)  # tied ranks end in a half
    chances = np.zeros(np.abs(doubled).sum() + 1)
    chances[0] = 1
    for rank in np.abs(doubled):
        chances = (chances + np.roll(chances, rank)) / 2
    smaller_sum = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    return min(2 * float(chances[: smaller_sum + 1].sum()), 1.0)


def holm(p_values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Correct p-values by Holm's step-down method (Scandinavian Journal of Statistics, 1979).

    The k-th smallest is multiplied by how many are left, and is never below an earlier one.
    """
    order = np.argsort(p_values)
    multiplied = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(multiplied), 1.0)
    return corrected
