"""The assignment relaxation, and the matching that comes closest to attaining its bound."""

import numpy as np

from ..kernels.arrays import Ints
from ..matching.lightest import Lightest, lightest_of
from ..problem.instance import Instance
from ..problem.storage import Sparse, Storage
from ..stop import OutOfTime, Stop
from .argument import Argument
from .counting import counting_bound, lightest_companions, round_up, weight_floors
from .pairing import pairing_argument

_LEAST_CELLS_FOR_A_LIST = 2_000_000
_MOST_SHARE_FOR_A_LIST = 0.1
_FIRST_STRIDE = 1 / 16
"""The best cutoff is mostly low, so an exponential search starts with this share of them."""


def simple_bound(instance: Instance, stop: Stop) -> Argument:
    """Return the bound of `relax`. At the deadline it may be weaker."""
    try:
        stop.check()
        lightest = lightest_of(instance.storage, instance.max_weight, stop, matchable=True)
    except OutOfTime:
        return Argument(counting_bound(instance, weight_floors(instance)), "counting")
    assert lightest is not None, "an instance always has a matching"
    return relax(instance, lightest, stop)[0]


def _up_to(storage: Storage, heaviest: int) -> Storage:
    """Keep the edges up to the cutoff. If they are few, a list is far quicker to match."""
    if isinstance(storage, Sparse) or storage.weight.size < _LEAST_CELLS_FOR_A_LIST:
        return storage
    is_light = (storage.weight >= 0) & (storage.weight <= heaviest)
    if np.count_nonzero(is_light) > _MOST_SHARE_FOR_A_LIST * is_light.size:
        return storage
    return storage.listed(is_light)


def relax(instance: Instance, lightest: Lightest, stop: Stop) -> tuple[Argument, Ints]:
    """Return the simple bound, and its matching, given the lightest matching of the whole table."""
    best, matching = _by_cutoffs(instance, lightest, stop)
    paired = pairing_argument(instance)
    return paired if paired and paired.bound > best.bound else best, matching


def _by_cutoffs(instance: Instance, lightest: Lightest, stop: Stop) -> tuple[Argument, Ints]:
    """Return the better of the counting and the assignment bound, and its matching.

    A solution whose heaviest edge weighs t has a load of at least t plus the lightest rows that
    must share that edge's part, and one of at least 1/m of the lightest matching with no edge
    above t. The first rises with t and the second falls, so bisection finds where they cross.
    This is never below the minimum matching weight ÷ m, nor below the bottleneck value.
    """
    storage = instance.storage
    matching = lightest.matching
    share = round_up(instance, lightest.total, instance.parts)
    best = Argument(share, "labels", instance.max_weight, lightest)
    if instance.parts == 1:
        return best, matching
    floors = weight_floors(instance)
    companions = lightest_companions(instance, floors)
    counted = counting_bound(instance, floors)
    if counted > best.bound:
        best = Argument(counted, "counting")
    heaviest = int(storage.of(matching).max())
    if heaviest + companions <= best.bound or stop.due():
        return best, matching

    # Invariant: no solution is below `best`, and the relaxation has one of value `reached`.
    reached = heaviest + companions
    lowest = best.bound - companions
    storage = _up_to(storage, heaviest)
    cutoffs = np.sort(storage.weight[(storage.weight > lowest) & (storage.weight <= heaviest)])
    cutoffs = np.append(lowest, cutoffs[np.append(True, cutoffs[1:] != cutoffs[:-1])])
    low = 0
    high = len(cutoffs) - 1
    middle = 0  # the lowest cutoff goes first: it often settles the matter
    stride = int(_FIRST_STRIDE * high) + 1
    while low < high and not stop.due():
        cutoff = int(cutoffs[middle])
        above = int(cutoffs[middle + 1]) + companions
        edges = _up_to(storage, cutoff).up_to(cutoff)
        try:
            light = lightest_of(edges, cutoff, stop)
        except OutOfTime:
            break
        share = round_up(instance, light.total, instance.parts) if light else above
        if min(share, above) > best.bound:
            best = Argument(min(share, above), "labels", cutoff, light)
        if light and share < above:
            high = middle
            storage = edges
            if max(share, cutoff + companions) <= reached:
                matching = light.matching
                reached = max(share, cutoff + companions)
        else:
            low = middle + 1
        middle = min(low + stride, (low + high) // 2)
        stride *= 2
    return best, matching
