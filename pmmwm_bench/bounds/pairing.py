"""The bound for a capacity of two, from pairing the heaviest row with the lightest, and so on.

Each row counts with its lightest edge. For a list of jobs that is its length, so the bound is the
optimum. Say that the heaviest pair has the weights a ≥ b, and call a weight worth 2 from a on, and
1 from b on. A part with a load below a + b is worth at most 2, but the rows are worth more than 2m.
So this is an argument by steps, and its certificate is one of those.
"""

from typing import Any

import numpy as np

from ..problem.instance import Instance
from .argument import Argument

_BEST_PATTERN = 2


def pairing_argument(instance: Instance) -> Argument | None:
    """Return the bound, if the capacity is two and some rows must share a part."""
    pairs = instance.n - instance.parts
    if instance.room != 2 or pairs < 1:
        return None
    # The heaviest rows are alone in the parts that can be spared.
    paired = np.sort(instance.storage.minima()[0])[: 2 * pairs]
    light = paired[:pairs]
    heavy = paired[pairs:][::-1]
    worst = int((light + heavy).argmax())
    pair = int(light[worst]), int(heavy[worst])
    return Argument(sum(pair), "steps", pair=pair)


def pairing_certificate(instance: Instance, pair: tuple[int, int]) -> dict[str, Any]:
    """Return the steps and the labels that show the bound of this pair."""
    light, heavy = pair
    steps = [[heavy, 2]] if light == heavy else [[light, 1], [heavy, 2]]
    lightest = instance.storage.minima()[0]
    worth = np.select([lightest >= heavy, lightest >= light], [2, 1], 0)
    return {
        "unit": 1,
        "steps": steps,
        "places": 2,
        "best_pattern": _BEST_PATTERN,
        "row_labels": worth.tolist(),
        "column_labels": [0] * instance.columns,
        "total": int(worth.sum()),
    }
