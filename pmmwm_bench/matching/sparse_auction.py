"""Nearly optimal column prices for a square list of edges, by Bertsekas's auction with ε-scaling.

Prices only rise, so a row keeps a shortlist of its cheapest columns, and looks at all its edges
again only when those have become more expensive than the cheapest that it left off.
"""

from typing import NamedTuple

import numpy as np

from .. import work
from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..kernels.prefetch import prefetch
from ..problem.storage import Sparse
from ..stop import Stop
from .cells import FREE
from .draft import Draft, leaving
from .lookup import Lookup

_SHRINK = 8
"""What ε is divided by from one phase to the next."""
_FIRST_SHARE = 16
"""The first ε is the heaviest weight over this."""
_PASSES = 100
_EDGES_BEFORE_A_PAUSE = 10_000_000
_SCALE = 64
"""Prices count in this fraction of a weight. Finer ones cost more than they save afterwards."""
_LISTED = 3
_AHEAD = 3
"""A bid mostly waits for memory, so that is asked for this many bids before."""
_EDGES_PER_CACHE_LINE = 16
_COLUMN_BITS = 32
_COLUMN_MASK = 2**32 - 1
_WEIGHT_BITS = 24
_PRICE_LIMIT = 2**56
_NEVER = 2**62


class Market(NamedTuple):
    price: Ints
    row_of: Ints
    held: Ints
    """Each row's entry for the column that it holds, or FREE."""
    shortlist: Ints
    """Each row's entries of weight and column in one number, and last what others cost at least."""
    waiting: Ints
    """A ring of the rows that hold no column."""
    ring: Ints
    """Where that starts, and how long it is."""


def auction(storage: Sparse, heaviest: int, stop: Stop) -> Draft:
    """Price the columns from 0. Prices that creep are taken as they are after many passes.

    At the deadline it leaves its last whole matching, or if it has none yet, the part that it has.
    """
    n = storage.shape[0]
    unit = (heaviest >> _WEIGHT_BITS) + 1
    weight = storage.weight if unit == 1 else storage.weight // unit
    lookup = Lookup(weight, 0, storage.first, storage.column)
    top = heaviest // unit * _SCALE
    market = Market(
        price=np.zeros(n, np.int64),
        row_of=np.full(n, FREE, np.int32),
        held=np.full(n, FREE),
        shortlist=np.full((n, _LISTED + 1), FREE),
        waiting=np.empty(n, np.int32),
        ring=np.zeros(2, np.int64),
    )
    epsilon = max(top // _FIRST_SHARE, 1)
    budget = _PASSES * (len(weight) + 4 * n)
    whole: Draft | None = None

    def so_far() -> Draft:
        prices = (market.price - market.price.min() + _SCALE // 2) // _SCALE
        column_of = np.where(market.held == FREE, FREE, market.held & _COLUMN_MASK)
        return Draft(-np.minimum(prices, _PRICE_LIMIT // unit) * unit, column_of)

    with leaving(lambda: whole or so_far()):
        while True:
            _release(market, epsilon)
            while market.ring[1] and budget > 0:
                stop.check()
                done = _bid(lookup, market, epsilon, top)
                stop.spend(work.PER_AUCTIONED_EDGE * min(done, _EDGES_BEFORE_A_PAUSE))
                budget -= done
            if epsilon == 1 or budget <= 0:
                break
            whole = so_far()
            epsilon = max(epsilon // _SHRINK, 1)
    last = so_far()
    is_cut_short = market.ring[1] > 0
    return last._replace(column_of=whole.column_of) if whole and is_cut_short else last


@inlined
def _cost(entry: int, price: Ints) -> int:
    if entry < 0:
        return _NEVER
    return (entry >> _COLUMN_BITS) * _SCALE + price[entry & _COLUMN_MASK]


@kernel
def _release(market: Market, epsilon: int) -> None:
    """Start a phase: the rows that may not be within ε of their best let go of their columns."""
    price, row_of, held, shortlist, waiting, ring = market
    count = 0
    for row in range(len(held)):
        if held[row] != FREE:
            least = shortlist[row, -1]
            for place in range(shortlist.shape[1] - 1):
                least = min(least, _cost(shortlist[row, place], price))
            if _cost(held[row], price) - least <= epsilon:
                continue
            row_of[held[row] & _COLUMN_MASK] = FREE
            held[row] = FREE
        waiting[count] = row
        count += 1
    ring[0] = 0
    ring[1] = count


@kernel
def _bid(lookup: Lookup, market: Market, epsilon: int, most_rise: int) -> int:
    """Let each waiting row take its cheapest column and raise its price. Returns the work done."""
    lookup, market = borrowed((lookup, market))
    price, row_of, held, shortlist, waiting, ring = market
    rows = len(held)
    listed = shortlist.shape[1] - 1
    done = 0
    head = ring[0]
    count = ring[1]
    costs = np.empty(listed + 1, np.int64)
    while count and done < _EDGES_BEFORE_A_PAUSE:
        row = waiting[head]
        best = FREE
        least = _NEVER
        second = _NEVER
        for place in range(listed):
            cost = _cost(shortlist[row, place], price)
            second = min(second, max(cost, least))
            best = shortlist[row, place] if cost < least else best
            least = min(least, cost)
        done += 4
        if least > shortlist[row, listed]:
            done += _renew_shortlist(lookup, price, shortlist, row, costs)
            continue
        won = best & _COLUMN_MASK
        if price[won] > _PRICE_LIMIT:
            return _NEVER
        price[won] += min(min(second, shortlist[row, listed]) - least, most_rise) + epsilon
        outbid = row_of[won]
        row_of[won] = row
        held[row] = best
        if outbid == FREE:
            count -= 1
        else:
            held[outbid] = FREE
            end = head + count
            waiting[end - rows if end >= rows else end] = outbid
            prefetch(shortlist, outbid * (listed + 1))
            prefetch(lookup.first, outbid)
        head = head + 1 if head + 1 < rows else 0
        if count > _AHEAD:
            soon = head + _AHEAD
            _fetch_for(waiting[soon - rows if soon >= rows else soon], lookup, market)
    ring[0] = head
    ring[1] = count
    return done


@inlined
def _fetch_for(row: int, lookup: Lookup, market: Market) -> None:
    """Prefetch what the row's bid will read, and the edges that would renew its shortlist."""
    for place in range(_LISTED):
        column = market.shortlist[row, place] & _COLUMN_MASK
        prefetch(market.price, column)
        prefetch(market.row_of, column)
    for edge in (lookup.first[row], lookup.first[row] + _EDGES_PER_CACHE_LINE):
        prefetch(lookup.weight, edge)
        prefetch(lookup.column, edge)


@inlined
def _offer(shortlist: Ints, row: int, costs: Ints, cost: int, entry: int) -> None:
    """Insert an entry that is cheaper than the last of `costs`, which are in rising order."""
    place = len(costs) - 1
    while place > 0 and costs[place - 1] > cost:
        costs[place] = costs[place - 1]
        shortlist[row, place] = shortlist[row, place - 1]
        place -= 1
    costs[place] = cost
    shortlist[row, place] = entry


@inlined
def _renew_shortlist(lookup: Lookup, price: Ints, shortlist: Ints, row: int, costs: Ints) -> int:
    for place in range(len(costs)):
        costs[place] = _NEVER
        shortlist[row, place] = FREE
    for edge in range(lookup.first[row], lookup.first[row + 1]):
        weight = np.int64(lookup.weight[edge])
        column = lookup.column[edge]
        cost = weight * _SCALE + price[column]
        if cost < costs[-1]:
            _offer(shortlist, row, costs, cost, weight << _COLUMN_BITS | column)
    shortlist[row, -1] = costs[-1]
    return lookup.first[row + 1] - lookup.first[row]
