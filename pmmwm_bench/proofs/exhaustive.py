"""An exhaustive search that fills one part after another, in whole numbers.

A part starts with the first row that is left, and takes further rows in order. A branch ends when
it has wasted more weight, or more worth under the prices, than there is to spare, or when it comes
to a state that has failed before. Of equal rows and of equal columns only the first is tried.
The parts that have fixed rows go first, and take those before any other.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..problem.fixed import FREE_ROW
from ..stop import Stop
from .knapsack import still_possible
from .prices import Prices
from .question import Finding, Plan, Question, Verdict

_STEPS_A_CALL = 20_000_000  # about a twentieth of a second
_WORK_A_LAYOUT, _WORK_AN_EDGE, _WORK_A_CELL, _WORK_A_STEP = 500_000, 300, 30, 2.5
_MEMORY_WORDS = 1 << 24
_STEPS_A_LOOKUP = 20
_FOUND, _EXHAUSTED, _PAUSED = 0, 1, 2
_CLOSE = -1
_MIXER = 0x2545F4914F6CDD1D

_EDGE = np.dtype(
    [(name, np.int64) for name in ("row", "kind", "weight", "worth", "extra", "waste")]
)
"""`kind` is the class of its column; `extra` and `waste` are its reduced weight and worth."""

_NODE = np.dtype(
    [
        (name, np.int64)
        for name in ("part", "count", "load", "worth", "spare", "slack", "next", "end", "taken")
    ]
)
"""The open part so far; what is left to waste; the edges still to try; the move that led on."""


class Layout(NamedTuple):
    """The question, with its rows in the order of the search. It does not change."""

    edges: np.ndarray
    first_edge: Ints
    twin: Ints
    """By row: whether it equals the row before."""
    then: Ints
    """By row: the first that may follow it in a part."""
    tied: Ints
    """By row: whether the next row is fixed to the same part."""
    heaviest_from: Ints
    """By row: the heaviest edge of it and all later rows."""
    first_bit: Ints
    """By class of columns: where its columns start in `State.used`, after the rows."""
    best: Ints
    unit: int
    parts: int
    room: int
    target: int


class State(NamedTuple):
    nodes: np.ndarray
    depth: Ints
    """Of the node in hand, and how many rows are placed."""
    used: Ints
    """A bit for each row and column."""
    taken: Ints
    """By class of columns: how many are used."""
    memory: Ints
    """States that were entered, by hash: `used`, the position, and the least load."""


def search(question: Question, prices: Prices, steps: int, stop: Stop) -> Finding:
    """`question` and `prices` are as `narrowed` returns them."""
    order, layout = _lay_out(question, prices)
    assert question.lightest is not None
    rows, words = len(order), int(layout.first_bit[-1]) // 64 + 1
    lines = min(_MEMORY_WORDS // (words + 2), steps // 100 + 1, 4 ** min(rows, 20))
    state = State(
        nodes=np.zeros(2 * rows + 2, _NODE),
        depth=np.zeros(2, np.int64),
        used=np.zeros(words, np.int64),
        taken=np.zeros(len(layout.first_bit), np.int64),
        memory=np.zeros((lines, words + 2), np.int64),
    )
    state.nodes[0]["spare"] = question.parts * question.target - question.lightest.total
    state.nodes[0]["slack"], state.nodes[0]["end"] = prices.slack, layout.first_edge[1]
    stop.spend(
        _WORK_A_LAYOUT + _WORK_AN_EDGE * len(layout.edges) + _WORK_A_CELL * question.weights.size
    )
    allowed = _STEPS_A_CALL // 1000
    while steps > 0 and not stop.due():
        # Calls start short, so that a quick answer is not charged for a long one.
        allowed = min(steps, 2 * allowed, _STEPS_A_CALL)
        status = _search(layout, state, allowed)
        steps -= allowed
        stop.spend(_WORK_A_STEP * allowed)
        if status == _EXHAUSTED:
            return Verdict.IMPOSSIBLE
        if status == _FOUND:
            return _plan(question, order, layout, state)
    return Verdict.UNKNOWN


def _lay_out(question: Question, prices: Prices) -> tuple[Ints, Layout]:
    """Heavy rows go first, and each row's edges by what they waste."""
    assert question.lightest is not None
    lightest, classes, columns = question.lightest, question.rows, question.columns
    usual = np.where(question.weights < 0, question.target, question.weights).min(axis=1)
    fixed = np.full(len(usual), FREE_ROW) if question.fixed is None else question.fixed
    order = np.lexsort((classes.of, -usual, fixed, fixed == FREE_ROW))
    fixed, following = fixed[order], np.arange(1, len(order) + 1)
    tied = np.append(np.diff(fixed) == 0, False) & (fixed != FREE_ROW)
    cells = np.ix_(order, columns.first)
    weights = question.weights[cells]
    rows, kinds = np.nonzero(weights >= 0)
    edges = np.empty(len(rows), _EDGE)
    edges["row"], edges["kind"], edges["weight"] = rows, kinds, weights[rows, kinds]
    edges["worth"] = prices.worth[cells][rows, kinds]
    edges["extra"] = lightest.reduced(question.weights)[cells][rows, kinds]
    edges["waste"] = prices.lightest.reduced(prices.worth)[cells][rows, kinds]
    edges = edges[np.lexsort((edges["extra"], edges["waste"], rows))]
    return order, Layout(
        edges,
        first_edge=np.searchsorted(rows, np.arange(len(order) + 1)),
        twin=np.append(False, (np.diff(classes.of[order]) == 0) & (np.diff(fixed) == 0)),
        then=np.where(tied, following, np.maximum(following, np.count_nonzero(fixed != FREE_ROW))),
        tied=tied,
        heaviest_from=np.append(np.maximum.accumulate(weights.max(axis=1)[::-1])[::-1], 0),
        first_bit=len(order) + np.append(0, np.cumsum(columns.size)),
        best=prices.best,
        unit=prices.function.unit,
        parts=question.parts,
        room=question.room,
        target=question.target,
    )


def _plan(question: Question, order: Ints, layout: Layout, state: State) -> Plan:
    plan = Plan(np.empty_like(order), np.empty_like(order))
    unused = question.columns.of.copy()
    for node in state.nodes[: state.depth[0]]:
        if node["taken"] != _CLOSE:
            edge = layout.edges[node["taken"]]
            row, column = order[edge["row"]], np.argmax(unused == edge["kind"])
            plan.matching[row], plan.partition[row], unused[column] = column, node["part"], -1
    if question.fixed is None:
        return plan
    with_fixed = np.unique(question.fixed[question.fixed != FREE_ROW])
    numbers = np.append(with_fixed, np.setdiff1d(np.arange(question.parts), with_fixed))
    return Plan(plan.matching, numbers[plan.partition])


@kernel
def _search(layout: Layout, state: State, steps: int) -> int:
    """Go on from the node in hand. Its moves are its edges, and then closing its part."""
    layout, state = borrowed((layout, state))
    nodes, edges, rows = state.nodes, layout.edges, len(layout.twin)
    depth, placed = state.depth[0], state.depth[1]
    status = _PAUSED
    while steps > 0:
        node = nodes[depth]
        if node["next"] > node["end"]:  # no move is left: take back the one that led here
            depth -= 1
            if depth < 0:
                return _EXHAUSTED
            if nodes[depth]["taken"] != _CLOSE:
                _mark(layout, state, nodes[depth]["taken"], -1)
                placed -= 1
            continue

        before = node["next"]
        chosen = _next_edge(layout, state, depth)
        steps -= node["next"] - before
        if chosen == _CLOSE:
            steps -= rows
            if _close(layout, state, depth, rows - placed):
                node["taken"] = _CLOSE
                depth += 1
            continue
        _mark(layout, state, chosen, 1)
        node["taken"] = chosen
        placed += 1
        depth += 1
        if placed == rows:
            status = _FOUND
            break
        _extend(layout, state, depth, rows - placed)
        steps -= _STEPS_A_LOOKUP
        if _seen(state, depth, edges[chosen]["row"]):
            nodes[depth]["next"] = nodes[depth]["end"] + 1
    state.depth[0], state.depth[1] = depth, placed
    return status


@inlined
def _is_used(used: Ints, bit: int) -> bool:
    return used[bit >> 6] >> (bit & 63) & 1 == 1


@inlined
def _is_full(first_bit: Ints, taken: Ints, kind: int) -> bool:
    return first_bit[kind] + taken[kind] == first_bit[kind + 1]


@inlined
def _mark(layout: Layout, state: State, at: int, change: int) -> None:
    """Take an edge (1), or give it back (-1)."""
    row, kind = layout.edges[at]["row"], layout.edges[at]["kind"]
    column = layout.first_bit[kind] + state.taken[kind] + min(change, 0)
    state.taken[kind] += change
    state.used[row >> 6] ^= 1 << (row & 63)
    state.used[column >> 6] ^= 1 << (column & 63)


@inlined
def _next_edge(layout: Layout, state: State, depth: int) -> int:
    """The next edge that the open part can take, or _CLOSE if there is none."""
    edges, first_edge, used, best = layout.edges, layout.first_edge, state.used, layout.best
    node = state.nodes[depth]
    places, left = layout.room - node["count"] - 1, layout.target - node["load"]
    at, end, chosen = node["next"], node["end"], _CLOSE
    while at < end and chosen == _CLOSE:
        edge = edges[at]
        row, space = edge["row"], left - edge["weight"]
        waits_for_twin = layout.twin[row] and not _is_used(used, row - 1)
        if _is_used(used, row) or waits_for_twin or edge["waste"] > node["slack"]:
            at = first_edge[row + 1]
            continue
        at += 1
        unfilled = max(space - places * layout.heaviest_from[row + 1], 0)
        if space < 0 or edge["extra"] + unfilled > node["spare"]:
            continue
        if _is_full(layout.first_bit, state.taken, edge["kind"]):
            continue
        worth = node["worth"] + edge["worth"] + still_possible(best, places, space // layout.unit)
        if edge["waste"] + best[-1, -1] - worth <= node["slack"]:
            chosen = at - 1
    node["next"] = end + 1 if chosen == _CLOSE else at
    return chosen


@inlined
def _extend(layout: Layout, state: State, depth: int, rows_left: int) -> None:
    """Set up the node that follows the taking of an edge."""
    parent, node = state.nodes[depth - 1], state.nodes[depth]
    edge = layout.edges[parent["taken"]]
    node["part"], node["count"] = parent["part"], parent["count"] + 1
    node["load"], node["worth"] = parent["load"] + edge["weight"], parent["worth"] + edge["worth"]
    node["spare"], node["slack"] = parent["spare"] - edge["extra"], parent["slack"] - edge["waste"]
    # The part must still take the rows that the later parts have no room for.
    needed = rows_left - (layout.parts - node["part"] - 1) * layout.room
    last = len(layout.twin)
    while needed > 0 and last > edge["row"]:
        last -= 1
        needed -= int(not _is_used(state.used, last))
    last = edge["row"] + 1 if layout.tied[edge["row"]] else min(last, len(layout.twin) - 1)
    node["next"] = node["end"] = layout.first_edge[layout.then[edge["row"]]]
    if node["count"] < layout.room:
        node["end"] = max(layout.first_edge[last + 1], node["next"])


@inlined
def _close(layout: Layout, state: State, depth: int, rows_left: int) -> bool:
    """Set up the node that starts the next part, if the rows that are left have a chance."""
    parent, node, edges = state.nodes[depth], state.nodes[depth + 1], layout.edges
    spare = parent["spare"] - (layout.target - parent["load"])
    slack = parent["slack"] - (layout.best[-1, -1] - parent["worth"])
    node["part"], node["spare"], node["slack"] = parent["part"] + 1, spare, slack
    node["count"] = node["load"] = node["worth"] = 0
    hopeful = parent["count"] > 0 and rows_left <= (layout.parts - node["part"]) * layout.room
    hopeful = hopeful and not layout.tied[edges[state.nodes[depth - 1]["taken"]]["row"]]
    row = len(layout.twin)
    while hopeful and row > 0 and min(spare, slack) >= 0:
        row -= 1
        if _is_used(state.used, row):
            continue
        node["next"], node["end"] = layout.first_edge[row], layout.first_edge[row + 1]
        extra, waste = spare + 1, slack + 1
        for at in range(node["next"], node["end"]):
            if not _is_full(layout.first_bit, state.taken, edges[at]["kind"]):
                extra, waste = min(extra, edges[at]["extra"]), min(waste, edges[at]["waste"])
                if extra == 0:
                    break
        spare, slack = spare - extra, slack - waste
    hopeful = hopeful and min(spare, slack) >= 0
    return hopeful and not _seen(state, depth + 1, 0)


@inlined
def _seen(state: State, depth: int, last_row: int) -> bool:
    """Whether this state was entered before with no more load. If not, it now has been."""
    node, used, memory = state.nodes[depth], state.used, state.memory
    position = 1 + last_row + (node["count"] << 20) + (node["part"] << 40)
    mixed = position
    for word in range(len(used)):
        mixed = (mixed ^ used[word]) * _MIXER
        mixed ^= mixed >> 29
    line = (mixed * _MIXER >> 8) % len(memory)
    same = memory[line, -2] == position and memory[line, -1] <= node["load"]
    for word in range(len(used)):
        same &= memory[line, word] == used[word]
    if not same:
        memory[line, -2], memory[line, -1] = position, node["load"]
        for word in range(len(used)):
            memory[line, word] = used[word]
    return same
