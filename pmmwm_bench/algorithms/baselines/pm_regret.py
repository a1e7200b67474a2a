"""`pm-regret`: split the rows by an estimate, then match them greedily by largest regret.

A row's regret is what it would lose by taking its second choice. It counts for more in a part that
came out heavy in the passes before. The last rows get whatever is left, so greedy exchanges of
columns follow. It is ours, in the family of Kress et al.'s PM_REG, and not their algorithm.
"""

import numpy as np

from ...kernels.arrays import Ints
from ...kernels.borrow import borrowed
from ...kernels.clock import now
from ...kernels.jit import inlined, kernel
from ...matching.cells import FREE
from ...problem.instance import Instance
from ...stop import clock
from ..context import Context
from ..incumbent import largest_load
from ..outcome import Outcome
from .estimated_split import estimated_split

_MOST_PASSES = 300
_CELLS_IN_ALL_PASSES = 50_000_000
_MOST_SWEEPS = 4
# How fast a heavy part's urgency grows, and how much each row's is shaken from pass to pass.
_RATE = 0.5
_NOISE = 0.1


def pm_regret(instance: Instance, context: Context) -> Outcome:
    weights = instance.weights
    stop = context.stop
    rng = np.random.default_rng(context.seed)
    part_of, _ = estimated_split(instance)
    unsigned = weights.view(f"u{weights.itemsize}")  # a missing edge sorts last
    preferred = np.argsort(unsigned, axis=1, kind="stable").astype(np.int32)
    logs = np.zeros(instance.parts)
    noise = np.zeros(instance.n)
    best: Outcome | None = None
    for number in range(1, 1 + stop.scaled(min(_MOST_PASSES, _CELLS_IN_ALL_PASSES / weights.size))):
        started = clock()
        matching = _match_by_regret(weights, preferred, np.exp(logs[part_of] + noise))
        seconds_to_match = clock() - started
        _exchange_greedily(weights, matching, part_of, instance.parts, stop.seconds_left())
        row_weight = instance.storage.of(matching)
        objective = largest_load(instance, row_weight, part_of)
        if best is None or objective < best.objective:
            best = Outcome(matching, part_of, objective, best_iteration=number)
        context.report(best.objective, 0)
        best.iterations = number
        # A matching cannot be cut short, so a pass begins only if there is time for one.
        best.timed_out = stop.due() or stop.seconds_left() < seconds_to_match
        if best.timed_out or not objective:
            break
        loads = np.bincount(part_of, row_weight, instance.parts)
        logs = np.clip(logs + _RATE * (loads - loads.mean()) / objective, -20, 20)
        noise = _NOISE * rng.standard_normal(instance.n)
    assert best is not None
    return best


@kernel
def _match_by_regret(weights: Ints, preferred: Ints, urgency: np.ndarray) -> Ints:
    """Match the rows in the order of their regret.

    `first` and `second` are where each row's two best free columns stand in `preferred`.
    """
    weights, preferred = borrowed((weights, preferred))
    rows, columns = weights.shape
    column_of = np.full(rows, FREE)
    row_of = np.full(columns, FREE)
    first = np.zeros(rows, np.int64)
    second = np.zeros(rows, np.int64)
    for _ in range(rows):
        chosen = FREE
        largest = -1.0
        for row in range(rows):
            if column_of[row] != FREE:
                continue
            first[row] = _next_free(weights, preferred, row_of, row, first[row])
            start = max(second[row], min(first[row] + 1, columns))
            second[row] = _next_free(weights, preferred, row_of, row, start)
            regret = np.inf
            if second[row] < columns:
                best = preferred[row, first[row]]
                other = preferred[row, second[row]]
                regret = urgency[row] * (weights[row, other] - weights[row, best] + 0.5)
            if regret > largest:
                chosen = row
                largest = regret
        if first[chosen] == columns:
            _repair(weights, preferred, column_of, row_of, chosen)
        else:
            column_of[chosen] = preferred[chosen, first[chosen]]
            row_of[column_of[chosen]] = chosen
    return column_of


@kernel
def _exchange_greedily(
    weights: Ints, column_of: Ints, part_of: Ints, parts: int, seconds: float
) -> None:
    """Give each row the column that most evens out the two parts' loads, while any does.

    Loads count with their eighth power, so that the heaviest come first. It ends after `seconds`.
    """
    deadline = now() + seconds
    rows, columns = weights.shape
    row_of = np.full(columns, FREE)
    load = np.zeros(parts)
    for row in range(rows):
        row_of[column_of[row]] = row
        load[part_of[row]] += weights[row, column_of[row]]
    scale = 1 / max(load.max(), 1.0)
    for _ in range(_MOST_SWEEPS):
        changed = False
        for row in range(rows):
            if now() > deadline:
                return
            home = part_of[row]
            old = column_of[row]
            best = -1e-15
            chosen = FREE
            for column in range(columns):
                other = row_of[column]
                if weights[row, column] < 0 or (other != FREE and weights[other, old] < 0):
                    continue
                rise = float(weights[row, column] - weights[row, old])
                change = 0.0
                if other != FREE:
                    part = part_of[other]
                    back = weights[other, old] - weights[other, column]
                    if rise >= 0 and back >= 0:
                        continue
                    if part == home:
                        rise += back
                    else:
                        change = (scale * (load[part] + back)) ** 8 - (scale * load[part]) ** 8
                change += (scale * (load[home] + rise)) ** 8 - (scale * load[home]) ** 8
                if change < best:
                    best = change
                    chosen = column
            if chosen != FREE:
                changed = True
                other = row_of[chosen]
                load[home] += weights[row, chosen] - weights[row, old]
                column_of[row] = chosen
                row_of[chosen] = row
                row_of[old] = other
                if other != FREE:
                    load[part_of[other]] += weights[other, old] - weights[other, chosen]
                    column_of[other] = old
        if not changed:
            return


@inlined
def _next_free(weights: Ints, preferred: Ints, row_of: Ints, row: int, at: int) -> int:
    """Return where the row's next free edge is, or the number of columns if it has none."""
    while at < len(row_of) and row_of[preferred[row, at]] != FREE:
        at += 1
    return len(row_of) if at < len(row_of) and weights[row, preferred[row, at]] < 0 else at


@kernel
def _repair(weights: Ints, preferred: Ints, column_of: Ints, row_of: Ints, root: int) -> None:
    """Make room for a row whose columns are all taken, by moving as few others as possible."""
    parent = np.full(len(row_of), FREE)
    queue = np.full(len(column_of), root)
    done = 0
    size = 1
    while True:
        row = queue[done]
        done += 1
        for column in preferred[row]:
            if weights[row, column] < 0 or parent[column] != FREE:
                continue
            parent[column] = row
            if row_of[column] == FREE:
                freed = np.int64(column)
                while freed != FREE:
                    mover = row_of[freed] = parent[freed]
                    column_of[mover], freed = freed, column_of[mover]
                return
            queue[size] = row_of[column]
            size += 1
