"""Bounds that need only each row's and each column's lightest edge."""

import numpy as np

from ..kernels.arrays import Ints
from ..problem.instance import Instance


def round_up(instance: Instance, total: int, parts: int) -> int:
    """Return total ÷ parts, rounded up to the next load that the weights can add up to."""
    return -(-total // (parts * instance.step)) * instance.step


def weight_floors(instance: Instance) -> Ints:
    """Return rising floors: in every matching, the k-th lightest edge weighs at least the k-th."""
    by_row, by_column = instance.storage.minima()
    return np.maximum(np.sort(by_row), np.sort(by_column)[: instance.n])


def lightest_companions(instance: Instance, floors: Ints) -> int:
    """Return what the other rows of a part weigh at least, if no other part can hold them."""
    others = instance.n - (instance.parts - 1) * instance.room - 1
    return int(floors[: max(others, 0)].sum())


def counting_bound(instance: Instance, floors: Ints) -> int:
    """Return the load that the heaviest rows force, however they are spread."""
    n = instance.n
    parts = min(instance.parts, instance.n)
    lightest = np.append(0, np.cumsum(floors))  # the total of the k lightest

    # Some part holds k + 1 of the k × m + 1 heaviest rows.
    k = np.arange((n - 1) // parts + 1)
    crowded = lightest[n - k * parts + k] - lightest[n - k * parts - 1]

    # The k heaviest rows lie within k parts, which the capacity fills up with other rows.
    k = np.arange(1, parts + 1)
    others = np.maximum(n - (parts - k) * instance.room - k, 0)
    filled = -(-(lightest[n] - lightest[n - k] + lightest[others]) // k)
    return round_up(instance, int(max(crowded.max(), filled.max())), 1)
