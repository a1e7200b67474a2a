"""Nearly optimal column prices for a square matrix, by an auction with ε-scaling.

Where costs are close to a row's term plus a column's, every search of KM visits most rows. Once
such prices are added to the columns, its searches are short. The prices need not be right.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..kernels.lanes import LANES, lane_numbers, least_unsigned, load, splat, where
from ..stop import Stop
from .cells import FREE, aligned_empty, label_limit
from .draft import Draft, leaving

# ε goes from the heaviest weight over the first to that over the second, but not below 1.
_FIRST_SHARE = 16
_LAST_SHARE = 20_000
_SHRINK = 6
_BIDS_PER_ROW = 200
"""After this many bids per row in one phase, the prices are taken as they are."""
_CELLS_BEFORE_A_PAUSE = 200_000_000


def auction(cells: Ints, heaviest: int, stop: Stop) -> Draft:
    """Price the columns of the working matrix `cells`, so that the least price is 0.

    At the deadline it leaves its last whole matching, or if it has none yet, the part that it has.
    """
    n = len(cells)
    price = aligned_empty((1, cells.shape[1]), cells.dtype.type)[0]
    price[:] = 0
    epsilon = max(heaviest // _FIRST_SHARE, 1)
    bids_per_call = _CELLS_BEFORE_A_PAUSE // n
    row_of = np.empty(n, np.int64)
    whole: Draft | None = None

    def so_far() -> Draft:
        column_of = np.full(n, FREE)
        held = np.flatnonzero(row_of != FREE)
        column_of[row_of[held]] = held
        return Draft(price[:n].min() - price[:n], column_of)

    with leaving(lambda: whole or so_far()):
        while True:
            row_of[:] = FREE
            waiting = np.arange(n)
            count = n
            for _ in range(_BIDS_PER_ROW * n // bids_per_call + 1):
                stop.check()
                rows = waiting[:count]
                count = _bid(cells, price, row_of, rows, epsilon, heaviest, bids_per_call)
                if not count:
                    break
            price[:n] -= price[:n].min()
            if count or epsilon <= max(heaviest // _LAST_SHARE, 1):
                return so_far()
            whole = so_far()
            epsilon = max(epsilon // _SHRINK, 1)


@kernel
def _bid(
    cells: Ints, price: Ints, row_of: Ints, waiting: Ints, epsilon: int, most_rise: int, bids: int
) -> int:
    """Let the last waiting row take its cheapest column and raise its price.

    Returns how many rows still wait.
    """
    count = len(waiting)
    width = cells.shape[1]
    nothing = splat(cells, -1)
    for _ in range(bids):
        if count == 0:
            break
        row = waiting[count - 1]
        least = second = splat(cells, 4 * label_limit(cells))
        found_at = nothing
        for block in range(0, width, LANES):
            cost = load(cells, row * width + block) + load(price, block)
            lower = cost < least
            other = where(lower, least, cost)
            second = where(other < second, other, second)
            least = where(lower, cost, least)
            found_at = where(lower, splat(cells, block), found_at)
        best = least_unsigned(least)
        columns = found_at + lane_numbers(cells)
        won = least_unsigned(where(least == splat(cells, best), columns, nothing))
        runner_up = least_unsigned(where(columns == splat(cells, won), second, least))
        raised = price[won] + min(runner_up - best, most_rise) + epsilon
        if won >= len(row_of) or raised > label_limit(cells) // 2:
            break
        price[won] = raised
        outbid = row_of[won]
        row_of[won] = row
        waiting[count - 1] = outbid
        count -= int(outbid == FREE)
    return count
