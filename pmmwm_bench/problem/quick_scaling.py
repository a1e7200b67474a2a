"""Checking and scaling a large array of plain numbers in one compiled pass."""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from .scaling import LARGEST_EXACT_POWER, NO_EDGE, Scaled, to_weights, weight_limit

_SAMPLE = 1000


def scale_quickly(cells: np.ndarray, rows: int) -> Scaled | None:
    """Return exactly what `to_weights` gives, if the decimals of a sample hold for all.

    None for anything else, which includes every fault: the slow way names those.
    """
    flat = np.ascontiguousarray(cells).reshape(-1)
    sample = flat[:: len(flat) // _SAMPLE + 1].astype(float)
    if not (sample >= 0).all() or sample.max(initial=0, where=sample < np.inf) > 2**31:
        return None
    guess = to_weights(sample[None], None, rows)
    decimals = max(guess.decimals, 0)
    if guess.rounded or decimals > LARGEST_EXACT_POWER:
        return None
    weights = np.empty(len(flat), np.int32)
    flat = flat.view()
    flat.flags.writeable = False  # so that one compiled version serves
    if not _scale(flat, 10.0**decimals, min(weight_limit(rows), 2**31 - 1), weights):
        return None
    return Scaled(weights.reshape(cells.shape), decimals, False).without_zeros()


@kernel
def _scale(costs: np.ndarray, factor: float, limit: int, weights: Ints) -> bool:
    """Tell whether every cost is missing, or a whole number within the limit once it is scaled."""
    faults = 0
    for at in range(len(costs)):
        cost = np.float64(costs[at])
        weight = np.rint(cost * factor)
        exact = (weight / factor == cost) & (weight >= 0) & (weight <= limit)
        faults += int(not (exact | (cost == np.inf)))
        weights[at] = np.int32(weight) if exact else NO_EDGE
    return faults == 0
