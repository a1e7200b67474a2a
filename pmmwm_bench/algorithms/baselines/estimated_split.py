"""The first step of the partition-then-match heuristics: split the rows before any is matched."""

import numpy as np

from ...kernels.arrays import Ints
from ...matching.lookup import lookup_in, promising_columns
from ...partition.rph import heaviest_first, rph
from ...problem.instance import Instance

_CHEAPEST = 3


def estimated_split(instance: Instance) -> tuple[Ints, np.ndarray]:
    """Return each row's part by RPH, and its estimate: the mean of its few cheapest edges."""
    no_labels = np.zeros(instance.columns, np.int64)
    cheapest = promising_columns(lookup_in(instance.storage), no_labels, instance.n, _CHEAPEST)
    totals = np.sum([instance.storage.of(columns) for columns in cheapest.T], axis=0)
    return rph(totals, heaviest_first(totals), instance.parts, instance.room), totals / _CHEAPEST
