"""Meet in the middle: the subset of a few rows whose weight is nearest to a goal."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel

MOST_ROWS = 24
NO_SUBSET = -1
_ANY_ERROR = 2**63 - 1


@kernel
def new_workspace() -> Ints:
    """Make room for the sums and masks of the left half, the right half, and a list being built."""
    return np.empty((6, 1 << MOST_ROWS // 2), np.int64)


@kernel
def nearest_subset(
    weights: Ints,
    twice_goal: int,
    ceiling: int,
    fewest: int,
    most: int,
    present: int,
    workspace: Ints,
) -> tuple[int, int, int]:
    """Return the best subset's mask or NO_SUBSET, its sum, and the operations taken.

    The subset has `fewest` to `most` rows, weighs at most `ceiling`, and is not `present`. Subsets
    are bit masks. The goal comes doubled because half of an odd load is a goal too.
    """
    half = len(weights) // 2
    left_start = _sums_by_count(weights[:half], workspace[0:2], workspace[4:6])
    right_start = _sums_by_count(weights[half:], workspace[2:4], workspace[4:6])
    left_sum = workspace[0]
    left_mask = workspace[1]
    right_sum = workspace[2]
    right_mask = workspace[3]
    operations = 2 * (left_start[-1] + right_start[-1])
    best = NO_SUBSET
    best_sum = 0
    best_error = _ANY_ERROR
    for on_left in range(half + 1):
        for on_right in range(
            max(fewest - on_left, 0), min(most - on_left, len(weights) - half) + 1
        ):
            left, right = left_start[on_left], right_start[on_right + 1] - 1
            left_end = left_start[on_left + 1]
            right_end = right_start[on_right]
            while left < left_end and right >= right_end:
                total = left_sum[left] + right_sum[right]
                error = 2 * total - twice_goal
                if abs(error) < best_error and total <= ceiling:
                    mask = left_mask[left] | right_mask[right] << half
                    if mask != present:
                        best = mask
                        best_sum = total
                        best_error = abs(error)
                        if best_error <= 1:
                            return best, best_sum, operations
                left += int(error <= 0)
                right -= int(error > 0)
                operations += 1
    return best, best_sum, operations


@kernel
def _sums_by_count(weights: Ints, table: Ints, spare: Ints) -> Ints:
    """Fill `table` with every subset's sum and mask, ordered by count and then by sum.

    Returns where each count starts. With one more row, the subsets of a count are a merge of
    those that had the count already and those that had one fewer.
    """
    source, merged = (spare, table) if len(weights) % 2 else (table, spare)
    source[0, 0] = source[1, 0] = 0
    start = np.empty(len(weights) + 2, np.int64)
    start[0] = 0
    start[1] = 1
    for row in range(len(weights)):
        start[row + 2] = start[row + 1]
        weight = weights[row]
        bit = 1 << row
        out = added = added_end = 0
        for count in range(row + 2):
            kept = start[count]
            kept_end = start[count + 1]
            following = kept, kept_end
            start[count] = out
            while kept < kept_end and added < added_end:
                without = source[0, kept]
                within = source[0, added] + weight
                keep = int(without <= within)
                merged[0, out] = min(without, within)
                merged[1, out] = source[1, kept] * keep + (source[1, added] | bit) * (1 - keep)
                out = out + 1
                kept = kept + keep
                added = added + 1 - keep
            for at in range(kept, kept_end):
                merged[0, out] = source[0, at]
                merged[1, out] = source[1, at]
                out += 1
            for at in range(added, added_end):
                merged[0, out] = source[0, at] + weight
                merged[1, out] = source[1, at] | bit
                out += 1
            added, added_end = following
        start[row + 2] = out
        source, merged = merged, source
    return start
