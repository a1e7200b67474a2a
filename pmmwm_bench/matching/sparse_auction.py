"""Bertsekas's auction with ε-scaling, for a square list of edges that has a perfect matching.

Weights are multiplied by rows + 1, so that a matching that is within ε = 1 on every row is optimal.
A column's price is its label with the sign turned, in those finer units.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..problem.storage import Sparse
from ..stop import Stop
from .cells import FREE

_SHRINK = 8
"""What ε is divided by from one phase to the next."""
_EDGES_BEFORE_A_PAUSE = 10_000_000
_PRICE_LIMIT = 2**61


class Market(NamedTuple):
    price: Ints
    row_of: Ints
    edge_of: Ints
    """By row: the edge that it holds, or FREE."""
    waiting: Ints
    """A ring of the rows that hold none."""
    ring: Ints
    """Where that starts, and how long it is."""


def auction(
    storage: Sparse, heaviest: int, column_label: Ints, first_step: int, passes: int, stop: Stop
) -> tuple[Ints, Ints | None]:
    """Column labels and the optimal matching, starting from labels that are `first_step` off.

    On some shapes, such as long chains, prices creep. After the work of `passes` over the edges it
    gives up: there is then no matching, but the labels are still a good start for another method.
    """
    n = storage.shape[0]
    scale = n + 1
    if (heaviest + int(-column_label.min())) * scale > _PRICE_LIMIT // 8:
        return column_label, None
    rows = np.full(n, FREE, np.int32)
    market = Market(
        -column_label * scale, rows, np.full(n, FREE), rows.copy(), np.zeros(2, np.int64)
    )
    edges = storage.first, storage.column, storage.weight
    epsilon, work = max(first_step, 1) * scale, passes * (len(storage.weight) + 4 * n)
    while True:
        _release(*edges, market, epsilon)
        while market.ring[1]:
            stop.check()
            work -= _bid(
                *edges, market, epsilon, heaviest * scale, min(work, _EDGES_BEFORE_A_PAUSE)
            )
            if market.ring[1] and (work <= 0 or market.price.max() > _PRICE_LIMIT):
                return (market.price.min() - market.price) // scale, None
        if epsilon == 1:
            return _whole_labels(market.price, scale), storage.column[market.edge_of].astype(
                np.int64
            )
        epsilon = max(epsilon // _SHRINK, 1)


def _whole_labels(price: Ints, scale: int) -> Ints:
    """Labels in the weights' own unit, under which the matching is exactly tight.

    Dividing by the scale could turn an error of ε = 1 into a whole unit only at a price that is a
    multiple of the scale. There are more remainders than prices, so some shift leaves none there.
    """
    unused = int(np.bincount(price % scale, minlength=scale).argmin())
    whole = (price - unused) // scale
    return whole.min() - whole


@kernel
def _release(first: Ints, column: Ints, weight: Ints, market: Market, epsilon: int) -> None:
    """Start a phase: the rows that are not within ε of their best let go of their columns."""
    price, row_of, edge_of, waiting, ring = market
    scale, count = len(edge_of) + 1, 0
    for row in range(len(edge_of)):
        own = edge_of[row]
        if own != FREE:
            least = paid = weight[own] * scale + price[column[own]]
            for edge in range(first[row], first[row + 1]):
                least = min(least, weight[edge] * scale + price[column[edge]])
            if paid - least <= epsilon:
                continue
            row_of[column[own]], edge_of[row] = FREE, FREE
        waiting[count] = row
        count += 1
    ring[0], ring[1] = 0, count


@kernel
def _bid(
    first: Ints, column: Ints, weight: Ints, market: Market, epsilon: int, most_rise: int, work: int
) -> int:
    """Each waiting row takes its cheapest column and raises its price. Returns the work done."""
    price, row_of, edge_of, waiting, ring = market
    rows, scale, done = len(edge_of), len(edge_of) + 1, 0
    head, count = ring[0], ring[1]
    while count and done < work:
        row = waiting[head]
        best, least, second = first[row], 2 * _PRICE_LIMIT, 2 * _PRICE_LIMIT
        for edge in range(first[row], first[row + 1]):
            cost = weight[edge] * scale + price[column[edge]]
            second = min(second, max(cost, least))
            best = edge if cost < least else best
            least = min(least, cost)
        done += first[row + 1] - first[row] + 4
        won = column[best]
        if price[won] > _PRICE_LIMIT:
            break
        price[won] += min(second - least, most_rise) + epsilon
        outbid = row_of[won]
        row_of[won], edge_of[row] = row, best
        if outbid == FREE:
            count -= 1
        else:
            edge_of[outbid] = FREE
            end = head + count
            waiting[end - rows if end >= rows else end] = outbid
        head = head + 1 if head + 1 < rows else 0
    ring[0], ring[1] = head, count
    return done
