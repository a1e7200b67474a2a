"""An optimal matching of a large square matrix, found on a sparse core of its edges.

The core is each row's cheapest edges under the present labels. Its optimal matching gives better
labels, which one pass over the matrix checks. When no edge is cheaper than its labels, the matching
is optimal for the whole matrix.
"""

from dataclasses import dataclass

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined, kernel
from ..problem.feasibility import crowded_rows
from ..problem.storage import Sparse
from ..stop import Stop
from .sparse import match_square

_NO_EDGE = 2**30
LABEL_LIMIT = 2**28
"""Weights and labels below this add up in 32 bits, and stay apart from a missing edge."""
_BLOCK = 64


@dataclass(frozen=True)
class CoreTuning:
    cheapest: int = 12
    """Edges that a row brings into the core in a round."""
    scattered: int = 6
    """Further edges of each row in the first core, so that it connects and can be matched."""
    kept: int = 24
    """Of a row's edges in the core, the cheapest so many stay for the next round."""
    rounds: int = 40


_TUNING = CoreTuning()


def match_on_a_core(weights: Ints, heaviest: int, stop: Stop) -> tuple[Ints, Ints] | None:
    """Column labels and the matching; None if this does not suit the matrix after all."""
    n, tuning = len(weights), _TUNING
    core = np.full((n, tuning.kept + tuning.cheapest + 1), -1, np.int32)
    shuffled = np.random.default_rng(0).permutation(n).astype(np.int32)
    for place in range(tuning.scattered):
        core[:, place] = np.roll(shuffled, place * (n // tuning.scattered + 1))
    labels = _column_minima(weights).astype(np.int64)
    if labels.max() >= LABEL_LIMIT:
        return None
    labels -= labels.max()
    matching, step = np.full(n, -1), heaviest // 16
    for round_ in range(tuning.rounds):
        shortfall = _renew(
            weights, labels.astype(np.int32), matching, core, tuning.kept, tuning.cheapest
        )
        if round_ and not shortfall.any():
            return labels, matching
        edges = Sparse((n, n), *_as_edges(weights, core))
        if not round_ and crowded_rows(edges):
            return None
        if round_:
            step = int(shortfall.mean()) // 2
        labels, matching = match_square(edges, heaviest, labels, step, stop)
        if -labels.min() >= LABEL_LIMIT:
            return None
    return None


@kernel
def _column_minima(weights: Ints) -> Ints:
    least = np.full(weights.shape[1], _NO_EDGE, np.int32)
    for row in range(len(weights)):
        cells = weights[row]
        for column in range(len(cells)):
            least[column] = min(least[column], _or_missing(cells[column]))
    return least


@inlined
def _or_missing(weight: int) -> int:
    return np.int32(min(np.uint32(weight), np.uint32(_NO_EDGE)))  # type: ignore[return-value]


@inlined
def _least(cells: Ints, labels: Ints) -> int:
    least = np.int32(2 * _NO_EDGE - 1)
    for column in range(len(cells)):
        least = min(least, np.int32(_or_missing(cells[column]) - labels[column]))
    return int(least)


@inlined
def _insert(costs: Ints, columns: Ints, size: int, cost: int, column: int) -> int:
    """Into a short sorted list, whose last place is spare. Returns its new size."""
    place = size
    while place > 0 and costs[place - 1] > cost:
        costs[place], columns[place] = costs[place - 1], columns[place - 1]
        place -= 1
    costs[place], columns[place] = cost, column
    return min(size + 1, len(costs) - 1)


@kernel
def _renew(
    weights: Ints, labels: Ints, matching: Ints, core: Ints, kept: int, cheapest: int
) -> Ints:
    """Renew each row's core. Returns by how much its matched edge is dearer than its cheapest."""
    n, blocks = len(weights), (len(weights) + _BLOCK - 1) // _BLOCK
    shortfall, in_core = np.zeros(n, np.int64), np.full(n, -1)
    old_costs, old = np.empty(kept + 1, np.int64), np.empty(kept + 1, np.int64)
    new_costs, new = np.empty(cheapest + 1, np.int64), np.empty(cheapest + 1, np.int64)
    block_costs, best_blocks = np.empty(cheapest + 1, np.int64), np.empty(cheapest + 1, np.int64)
    for row in range(n):
        cells, own = weights[row], matching[row]
        count = 0
        for turn in range(blocks):  # each row starts elsewhere, so that ties spread out
            start = (turn + 31 * row) % blocks * _BLOCK
            least = _least(cells[start : start + _BLOCK], labels[start : start + _BLOCK])
            if count < cheapest or least < block_costs[count - 1]:
                count = _insert(block_costs, best_blocks, count, least, start)
        if own >= 0:
            shortfall[row] = cells[own] - labels[own] - block_costs[0]

        olds = news = 0
        for column in core[row]:
            if column >= 0 and column != own and cells[column] >= 0 and in_core[column] != row:
                olds = _insert(old_costs, old, olds, cells[column] - labels[column], column)
                in_core[column] = row
        for start in best_blocks[:count]:
            width = min(_BLOCK, n - start)
            for turn in range(width):
                column = start + (turn + row) % _BLOCK if width == _BLOCK else start + turn
                cost = _or_missing(cells[column]) - labels[column]
                hopeful = (
                    cost <= block_costs[count - 1]
                    if news < cheapest
                    else cost < new_costs[news - 1]
                )
                if hopeful and cells[column] >= 0 and column != own and in_core[column] != row:
                    news = _insert(new_costs, new, news, cost, column)
        for place in range(core.shape[1] - 1):
            if place < olds + news:
                core[row, place] = old[place] if place < olds else new[place - olds]
            else:
                core[row, place] = -1
        core[row, -1] = own
    return shortfall


@kernel
def _as_edges(weights: Ints, core: Ints) -> tuple[Ints, Ints, Ints]:
    first, count = np.zeros(len(core) + 1, np.int64), 0
    column, weight = np.empty(core.size, np.int32), np.empty(core.size, np.int32)
    for row in range(len(core)):
        for own in core[row]:
            if own >= 0:
                column[count], weight[count] = own, weights[row, own]
                count += 1
        first[row + 1] = count
    return first, column[:count], weight[:count]
