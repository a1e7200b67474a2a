"""The memory that the fast engine works in."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.jit import inlined
from ..kernels.lanes import LANES
from .cells import Graph, aligned_empty, copy_weights


class Tree(NamedTuple):
    """The alternating tree of one search."""

    offset: Ints
    """The share of each column's key that depends on the column alone."""
    key: Ints
    """Twice the sum of each column's slack, as in the paper, and the label changes so far."""
    parent: Ints
    """The row through which each column got its key."""
    columns: Ints
    """The tree's columns, in the order of joining."""
    rows: Ints
    """The rows that hold them."""
    reached_at: Ints
    """The distance at which each of those was reached."""
    open_blocks: Ints
    """The first column of each open block."""
    members: Ints
    """How many columns of each block are in the tree."""
    first_tight: Ints
    """The start of each row's list of the columns that the search before found tight with it."""
    next_tight: Ints
    """The column that follows each column in that list."""


class Engine(NamedTuple):
    """Nothing in it but the weights has a value before `km.start_labels`."""

    graph: Graph
    tail: Ints
    """`tail[block, row]` is the row's lightest weight in that block or any later one."""
    scratch: Ints
    """A line for each field of `Tree`."""
    cursor: Ints
    """Where a paused run goes on, by the three positions below. All zeros between runs."""
    columns: int
    """The number of columns, without the padding."""


ROOTS_DONE, FIRST_FREE, BLOCKS_IN_REACH = range(3)
_TREE_LINES = len(Tree._fields)


def new_engine(weights: Ints, *, wide: bool) -> Engine:
    """Make an engine with a copy of the weights, in cells of 64 bits if `wide` and else of 32."""
    rows, columns = weights.shape
    width = columns + -columns % LANES
    cell = np.int64 if wide else np.int32
    lines = aligned_empty((rows + 2 + _TREE_LINES, width), cell)
    copy_weights(weights, lines[:rows])
    graph = Graph(
        weight=lines[:rows],
        row_label=lines[rows, :rows],
        column_label=lines[rows + 1],
        column_of=np.empty(rows, np.int64),
        row_of=np.empty(width, np.int64),
    )
    tail = np.empty((width // LANES, rows), cell)
    return Engine(graph, tail, lines[rows + 2 :], np.zeros(3, np.int64), columns)


@inlined
def tree_in(scratch: Ints) -> Tree:
    return Tree(
        offset=scratch[0],
        key=scratch[1],
        parent=scratch[2],
        columns=scratch[3],
        rows=scratch[4],
        reached_at=scratch[5],
        open_blocks=scratch[6],
        members=scratch[7],
        first_tight=scratch[8],
        next_tight=scratch[9],
    )
