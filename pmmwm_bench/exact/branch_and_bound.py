"""Depth-first branch and bound that fills one part after another, in whole numbers.

A part starts with the first row that is left, and takes further rows in order. Parts are
interchangeable, so that loses no solution. In bin packing this is known as bin completion. The
parts that have fixed rows go first, and take those before any other.

A branch ends when it has wasted more weight, or more worth under the prices, than there is to
spare, or when it comes to a state that has failed before. Of equal rows and of equal columns only
the first is tried, since exchanging two of them turns any solution into another.
"""

from typing import NamedTuple

import numpy as np

from .. import work
from ..bounds.dual_feasible import Prices
from ..bounds.knapsack import still_possible
from ..bounds.question import Decision, Question, SearchStatus
from ..bounds.reduced_cost_fixing import Reduced
from ..kernels.arrays import Ints, Mask
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..problem.fixed import FREE_ROW
from ..problem.solution import Solution
from ..stop import Stop

_OPERATIONS_PER_CALL = 20_000_000  # about a twentieth of a second
_MEMORY_WORDS = 1 << 24
_OPERATIONS_PER_LOOKUP = 20
_FOUND, _EXHAUSTED, _PAUSED = range(3)
_DEPTH, _PLACED = range(2)
"""The depth of the node in hand, and how many rows are placed."""
_POSITION = -2
_LEAST_LOAD = -1
"""This and _POSITION are the last two words in a line of `State.memory`."""
_CLOSE = -1
_MIXER = 0x2545F4914F6CDD1D

_EDGE = np.dtype(
    [(name, np.int64) for name in ("row", "kind", "weight", "worth", "extra", "waste")]
)
"""`kind` is the class of its column; `extra` and `waste` are its reduced weight and worth."""

_NODE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "part",
            "count",
            "load",
            "worth",
            "spare_weight",
            "spare_worth",
            "next",
            "end",
            "taken",
        )
    ]
)
"""The open part so far; what is left to waste; the edges still to try; the move that led on."""


class Layout(NamedTuple):
    """The question, with its rows in the order of the search. It does not change."""

    edges: np.ndarray
    first_edge: Ints
    is_twin: Mask
    """Whether each row equals the row before it."""
    then: Ints
    """The first row that may follow each row in a part."""
    tied: Mask
    """Whether each row and the next are fixed to the same part."""
    heaviest_from: Ints
    """The heaviest weight in each row and all the rows after it."""
    first_bit: Ints
    """Where each class of columns starts in `State.used`, after the bits of the rows."""
    best: Ints
    unit: int
    parts: int
    room: int
    target: int


class State(NamedTuple):
    nodes: np.ndarray
    cursor: Ints
    """Where a paused search goes on, by _DEPTH and _PLACED."""
    used: Ints
    """A bit for each row and column."""
    taken: Ints
    """How many columns of each class are used."""
    memory: Ints
    """States that were entered, by hash: `used`, the position, and the least load."""


def branch_and_bound(reduced: Reduced, operations: int, stop: Stop) -> Decision:
    """Find a solution or show that there is none, unless the operations run out first."""
    question, prices = reduced
    order, layout = _lay_out(question, prices)
    assert question.lightest is not None
    rows = len(order)
    words = int(layout.first_bit[-1]) // 64 + 1
    lines = min(_MEMORY_WORDS // (words + 2), operations // 100 + 1, 4 ** min(rows, 20))
    state = State(
        nodes=np.zeros(2 * rows + 2, _NODE),
        cursor=np.zeros(2, np.int64),
        used=np.zeros(words, np.int64),
        taken=np.zeros(len(layout.first_bit), np.int64),
        memory=np.zeros((lines, words + 2), np.int64),
    )
    state.nodes[0]["spare_weight"] = question.parts * question.target - question.lightest.total
    state.nodes[0]["spare_worth"] = prices.spare_worth
    state.nodes[0]["end"] = layout.first_edge[1]
    stop.spend(
        work.PER_BRANCHING
        + work.PER_BRANCHED_EDGE * len(layout.edges)
        + work.PER_BRANCHED_CELL * question.weights.size
    )
    allowed = _OPERATIONS_PER_CALL // 1000
    while operations > 0 and not stop.due():
        # Calls start short, so that a quick answer is not charged for a long one.
        allowed = min(operations, 2 * allowed, _OPERATIONS_PER_CALL)
        status = _search(layout, state, allowed)
        operations -= allowed
        stop.spend(work.PER_BRANCHING_OPERATION * allowed)
        if status == _EXHAUSTED:
            return SearchStatus.INFEASIBLE
        if status == _FOUND:
            return _solution(question, order, layout, state)
    return SearchStatus.UNKNOWN


def _lay_out(question: Question, prices: Prices) -> tuple[Ints, Layout]:
    """Put the heavy rows first, and order each row's edges by what they waste."""
    assert question.lightest is not None
    lightest = question.lightest
    classes = question.rows
    columns = question.columns
    usual = np.where(question.weights < 0, question.target, question.weights).min(axis=1)
    fixed = np.full(len(usual), FREE_ROW) if question.fixed is None else question.fixed
    order = np.lexsort((classes.of, -usual, fixed, fixed == FREE_ROW))
    fixed = fixed[order]
    following = np.arange(1, len(order) + 1)
    tied = np.append(np.diff(fixed) == 0, False) & (fixed != FREE_ROW)
    cells = np.ix_(order, columns.first)
    weights = question.weights[cells]
    rows, kinds = np.nonzero(weights >= 0)
    edges = np.empty(len(rows), _EDGE)
    edges["row"] = rows
    edges["kind"] = kinds
    edges["weight"] = weights[rows, kinds]
    edges["worth"] = prices.worth[cells][rows, kinds]
    edges["extra"] = lightest.reduced(question.weights)[cells][rows, kinds]
    edges["waste"] = prices.lightest.reduced(prices.worth)[cells][rows, kinds]
    edges = edges[np.lexsort((edges["extra"], edges["waste"], rows))]
    return order, Layout(
        edges,
        first_edge=np.searchsorted(rows, np.arange(len(order) + 1)),
        is_twin=np.append(False, (np.diff(classes.of[order]) == 0) & (np.diff(fixed) == 0)),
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


def _solution(question: Question, order: Ints, layout: Layout, state: State) -> Solution:
    solution = Solution(np.empty_like(order), np.empty_like(order))
    unused = question.columns.of.copy()
    for node in state.nodes[: state.cursor[_DEPTH]]:
        if node["taken"] != _CLOSE:
            edge = layout.edges[node["taken"]]
            row, column = order[edge["row"]], np.argmax(unused == edge["kind"])
            solution.matching[row] = column
            solution.partition[row] = node["part"]
            unused[column] = -1
    if question.fixed is None:
        return solution
    with_fixed = np.unique(question.fixed[question.fixed != FREE_ROW])
    numbers = np.append(with_fixed, np.setdiff1d(np.arange(question.parts), with_fixed))
    return Solution(solution.matching, numbers[solution.partition])


@kernel
def _search(layout: Layout, state: State, operations: int) -> int:
    """Go on from the node in hand. Its moves are its edges, and then closing its part."""
    layout, state = borrowed((layout, state))
    nodes = state.nodes
    edges = layout.edges
    rows = len(layout.is_twin)
    depth = state.cursor[_DEPTH]
    placed = state.cursor[_PLACED]
    status = _PAUSED
    while operations > 0:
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
        operations -= node["next"] - before
        if chosen == _CLOSE:
            operations -= rows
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
        operations -= _OPERATIONS_PER_LOOKUP
        if _seen(state, depth, edges[chosen]["row"]):
            nodes[depth]["next"] = nodes[depth]["end"] + 1
    state.cursor[_DEPTH] = depth
    state.cursor[_PLACED] = placed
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
    row = layout.edges[at]["row"]
    kind = layout.edges[at]["kind"]
    column = layout.first_bit[kind] + state.taken[kind] + min(change, 0)
    state.taken[kind] += change
    state.used[row >> 6] ^= 1 << (row & 63)
    state.used[column >> 6] ^= 1 << (column & 63)


@inlined
def _next_edge(layout: Layout, state: State, depth: int) -> int:
    """Return the next edge that the open part can take, or _CLOSE if there is none."""
    edges = layout.edges
    first_edge = layout.first_edge
    used = state.used
    best = layout.best
    node = state.nodes[depth]
    places = layout.room - node["count"] - 1
    left = layout.target - node["load"]
    at = node["next"]
    end = node["end"]
    chosen = _CLOSE
    while at < end and chosen == _CLOSE:
        edge = edges[at]
        row = edge["row"]
        space = left - edge["weight"]
        waits_for_twin = layout.is_twin[row] and not _is_used(used, row - 1)
        # A row's edges are sorted by waste, so after one that wastes too much, all do.
        if _is_used(used, row) or waits_for_twin or edge["waste"] > node["spare_worth"]:
            at = first_edge[row + 1]
            continue
        at += 1
        # The part stays this far below the target even if its other rows take their heaviest edges.
        unfilled = max(space - places * layout.heaviest_from[row + 1], 0)
        if space < 0 or edge["extra"] + unfilled > node["spare_weight"]:
            continue
        if _is_full(layout.first_bit, state.taken, edge["kind"]):
            continue
        # Even the best completion of the part may fall short of the best pattern by too much.
        worth = node["worth"] + edge["worth"] + still_possible(best, places, space // layout.unit)
        if edge["waste"] + best[-1, -1] - worth <= node["spare_worth"]:
            chosen = at - 1
    node["next"] = end + 1 if chosen == _CLOSE else at
    return chosen


@inlined
def _extend(layout: Layout, state: State, depth: int, rows_left: int) -> None:
    """Set up the node that follows the taking of an edge."""
    parent = state.nodes[depth - 1]
    node = state.nodes[depth]
    edge = layout.edges[parent["taken"]]
    node["part"] = parent["part"]
    node["count"] = parent["count"] + 1
    node["load"] = parent["load"] + edge["weight"]
    node["worth"] = parent["worth"] + edge["worth"]
    node["spare_weight"] = parent["spare_weight"] - edge["extra"]
    node["spare_worth"] = parent["spare_worth"] - edge["waste"]
    # The part must still take the rows that the later parts have no room for.
    needed = rows_left - (layout.parts - node["part"] - 1) * layout.room
    last = len(layout.is_twin)
    while needed > 0 and last > edge["row"]:
        last -= 1
        needed -= int(not _is_used(state.used, last))
    last = edge["row"] + 1 if layout.tied[edge["row"]] else min(last, len(layout.is_twin) - 1)
    node["next"] = node["end"] = layout.first_edge[layout.then[edge["row"]]]
    if node["count"] < layout.room:
        node["end"] = max(layout.first_edge[last + 1], node["next"])


@inlined
def _close(layout: Layout, state: State, depth: int, rows_left: int) -> bool:
    """Set up the node that starts the next part, if the rows that are left have a chance."""
    parent = state.nodes[depth]
    node = state.nodes[depth + 1]
    edges = layout.edges
    spare_weight = parent["spare_weight"] - (layout.target - parent["load"])
    spare_worth = parent["spare_worth"] - (layout.best[-1, -1] - parent["worth"])
    node["part"] = parent["part"] + 1
    node["spare_weight"] = spare_weight
    node["spare_worth"] = spare_worth
    node["count"] = node["load"] = node["worth"] = 0
    # A part may close only if the later parts have room for the rest, and its fixed rows are in.
    hopeful = parent["count"] > 0 and rows_left <= (layout.parts - node["part"]) * layout.room
    hopeful = hopeful and not layout.tied[edges[state.nodes[depth - 1]["taken"]]["row"]]
    # Each row that is left must waste at least what its best remaining edge does.
    row = len(layout.is_twin)
    while hopeful and row > 0 and min(spare_weight, spare_worth) >= 0:
        row -= 1
        if _is_used(state.used, row):
            continue
        node["next"] = layout.first_edge[row]
        node["end"] = layout.first_edge[row + 1]
        extra = spare_weight + 1
        waste = spare_worth + 1
        for at in range(node["next"], node["end"]):
            if not _is_full(layout.first_bit, state.taken, edges[at]["kind"]):
                extra = min(extra, edges[at]["extra"])
                waste = min(waste, edges[at]["waste"])
                if extra == 0:
                    break
        spare_weight = spare_weight - extra
        spare_worth = spare_worth - waste
    hopeful = hopeful and min(spare_weight, spare_worth) >= 0
    return hopeful and not _seen(state, depth + 1, 0)


@inlined
def _seen(state: State, depth: int, last_row: int) -> bool:
    """Tell whether this state was entered before with no more load. If not, it now has been.

    The search is depth-first and ends at its first solution, so that earlier visit failed. More
    load in the open part can only make the same rows harder to place.
    """
    node = state.nodes[depth]
    used = state.used
    memory = state.memory
    position = 1 + last_row + (node["count"] << 20) + (node["part"] << 40)
    mixed = position
    for word in range(len(used)):
        mixed = (mixed ^ used[word]) * _MIXER
        mixed ^= mixed >> 29
    line = (mixed * _MIXER >> 8) % len(memory)
    same = memory[line, _POSITION] == position and memory[line, _LEAST_LOAD] <= node["load"]
    for word in range(len(used)):
        same &= memory[line, word] == used[word]
    if not same:
        memory[line, _POSITION] = position
        memory[line, _LEAST_LOAD] = node["load"]
        for word in range(len(used)):
            memory[line, word] = used[word]
    return same
