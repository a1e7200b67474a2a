"""Engine `fast`: KM and KM-M, keeping the search tree and slacks between label changes.

Invariant: `row_label[u] + column_label[v] <= weight[u, v]` on every edge, with equality on
matched edges. Column labels are never positive, and are zero on columns that no row holds. Those
columns stand for the ones held by the zero-weight dummy rows of a rectangular graph.

A search is Dijkstra's over reduced weights. Its label changes are added up and applied once, at
the end. A column's `key` is twice its distance, plus one unless reaching it ends the search, so
that among equal distances the plain minimum finds a column that does.

Rows are scanned a block of `LANES` columns at a time, and only in the open blocks. A block opens
when some row of the tree could reach it no later than a free column, and closes when all its
columns are in the tree. On BPS, where a search visits every matched row, few blocks are open.
"""

from typing import Any, NamedTuple

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import inlined, kernel
from ..kernels.lanes import (
    LANES,
    below_unsigned,
    lane_numbers,
    least_unsigned,
    load,
    lowest_bit,
    mask_bits,
    splat,
    store,
    where,
)
from .cells import FREE, Graph, label_limit, missing_weight
from .engine import BLOCKS_IN_REACH, FIRST_FREE, ROOTS_DONE, Engine, Tree, tree_in

DONE, PAUSED, OUT_OF_RANGE = range(3)
"""How a call of `match_rows` ends."""

_IN_TREE = -1  # as a key: smaller than any when updating, larger than any (unsigned) when choosing
_DUMMY = -2
_BLOCKS_BEFORE_A_PAUSE = 20_000_000  # about a twentieth of a second


class AugmentingPath(NamedTuple):
    """What a search found."""

    end: int
    """The column that ends the augmenting path; FREE if it is past the label limit."""
    length: int
    """The sum of the paper's Δ over the search."""
    tree_size: int
    dummy_column: int
    """The column through which the search reached the dummy rows, or FREE."""
    dummy_distance: int


@kernel
def start_labels(engine: Engine) -> None:
    """Start as Algorithm 1 does: nothing is matched, and a row's label is its lightest edge."""
    graph, tail, _, _, _ = borrowed(engine)
    weight = graph.weight
    rows, width = weight.shape
    for row in range(rows):
        # From the last block to the first, so that `tail` gets the minimum of all later blocks.
        least = splat(weight, missing_weight(weight))
        for block in range(width // LANES - 1, -1, -1):
            cells = load(weight, row * width + block * LANES)
            least = where(cells < least, cells, least)
            tail[block, row] = least_unsigned(least)
        graph.row_label[row] = tail[0, row]
    graph.column_label[:] = 0
    graph.column_of[:] = FREE
    graph.row_of[:] = FREE


@kernel
def match_rows(engine: Engine, first: int, end: int) -> int:
    """Match each root from `first` to before `end` along a shortest path, as Algorithm 2 does.

    For KM the roots are all rows, none of them matched. For KM-M there is one, whose matched edge
    has become heavier: it is freed, and its path must end at `target`, the column that it held.

    A long call returns PAUSED, so that Python can see Ctrl-C and the clock; the next one goes on.
    """
    graph, tail, scratch, cursor, _ = borrowed(engine)
    tree = tree_in(scratch)
    target = FREE
    work = 0
    if cursor[ROOTS_DONE] == 0:
        target = graph.column_of[first]
        _start_run(graph, tree, target, cursor)
    status = DONE
    for root in range(first + cursor[ROOTS_DONE], end):
        if work > _BLOCKS_BEFORE_A_PAUSE:
            cursor[ROOTS_DONE] = root - first
            return PAUSED
        path = _shortest_path(graph, tree, tail, root, cursor)
        if path.end == FREE or not _relabel(graph, tree, root, path):
            status = OUT_OF_RANGE
            break
        tree.offset[path.end] |= 1  # the column is matched now, and ends no later search
        if path.dummy_column != FREE:
            shift_labels(graph, target, path.length - path.dummy_distance)
        flip_path(graph, tree.parent, path.end, path.dummy_column)
        if target == FREE:
            _remember_tree(graph.row_of, tree, path.tree_size)
        work += (path.tree_size + 1) * cursor[BLOCKS_IN_REACH]
    cursor[:] = 0
    return status


@inlined
def _start_run(graph: Graph, tree: Tree, target: int, cursor: Ints) -> None:
    """Give each column its share of its key, and mark those that would end a search."""
    if target != FREE:  # Algorithm 4 takes the root's edge out of the matching
        graph.column_of[graph.row_of[target]] = FREE
        graph.row_of[target] = FREE
        cursor[BLOCKS_IN_REACH] = len(tree.offset) // LANES
    for column in range(len(tree.offset)):
        ends_search = target in (FREE, column)
        tree.offset[column] = -2 * graph.column_label[column] + int(not ends_search)
        tree.first_tight[column] = FREE


@inlined
def _shortest_path(graph: Graph, tree: Tree, tail: Ints, root: int, cursor: Ints) -> AugmentingPath:
    """Run Algorithm 3, with the label changes of Algorithm 2 added up in `distance`."""
    weight = graph.weight
    key = tree.key
    limit = label_limit(graph.weight)
    while graph.row_of[cursor[FIRST_FREE]] != FREE:
        cursor[FIRST_FREE] += 1
    first_free = cursor[FIRST_FREE]
    blocks = cursor[BLOCKS_IN_REACH]
    row = root
    distance = 0
    end = FREE
    size = scanned = opened = open_count = 0
    longest = 4 * limit  # no path that is worth taking has a larger key
    dummy_column = FREE
    dummy_distance = 0
    while end == FREE:
        # Open the blocks in which this row has an edge no longer than the way to a free column.
        # An edge in a block that stays closed is longer than that, so it is on no shortest path.
        base = 2 * (distance - graph.row_label[row])
        if blocks < len(tail):
            longest = min(longest, base + 2 * weight[row, first_free])
            while blocks < len(tail) and base + 2 * tail[blocks, row] <= longest:
                blocks += 1
        while opened < blocks:
            store(key, opened * LANES, splat(key, 8 * limit))
            tree.open_blocks[open_count] = opened * LANES
            tree.members[opened] = 0
            open_count += 1
            opened += 1

        # Relax the row's edges. The columns that become tight are appended to the tree.
        joined = size
        size, least, least_at = _scan_row(weight, row, base, distance, tree, open_count, size)
        if scanned == size:  # nothing is left at this distance: go on to the nearest column
            best = least_unsigned(least)
            distance = best >> 1
            if not 0 <= distance <= limit:
                break
            nearest = where(least == splat(key, best), least_at, splat(key, FREE))
            tree.columns[size] = least_unsigned(nearest)
            size += 1

        # Each new column either ends the path, or brings the row that holds it into the tree.
        closing = False
        while joined < size:
            column = tree.columns[joined]
            if key[column] & 1 == 0:
                end = column
                size = joined
                break
            holder = graph.row_of[column]
            key[column] = _IN_TREE
            tree.rows[joined] = holder
            tree.reached_at[joined] = distance
            joined += 1
            tree.members[column // LANES] += 1
            closing |= tree.members[column // LANES] == LANES
            if holder != FREE:
                size = _follow_tight(tree, holder, distance, size)
            elif dummy_column == FREE:
                dummy_column = column
                dummy_distance = distance
                _scan_dummies(tree.offset, key, tree.parent, distance)
        if closing:
            open_count = _close_blocks(tree, open_count)

        # The next row to scan is the oldest in the tree that is not a dummy.
        while scanned < size and tree.rows[scanned] == FREE:
            scanned += 1
        if scanned < size:  # else only dummy rows joined, and a repeated scan changes no key
            row = tree.rows[scanned]
            scanned += 1
    cursor[BLOCKS_IN_REACH] = blocks
    return AugmentingPath(end, distance, size, dummy_column, dummy_distance)


@inlined
def _scan_row(
    weight: Ints, row: int, base: int, distance: int, tree: Tree, open_count: int, size: int
) -> tuple[int, Any, Any]:
    """Lower the keys through `row`, and append to the tree the columns that are at `distance`.

    Returns the tree's new size and, lane by lane, the least key outside it and its column.
    """
    key = tree.key
    parent = tree.parent
    bases = splat(key, base)
    this_row = splat(key, row)
    further = splat(key, 2 * distance + 2)
    least = splat(key, _IN_TREE)
    least_at = splat(key, 0)
    for position in range(open_count):
        block = tree.open_blocks[position]
        cells = load(weight, row * weight.shape[1] + block)
        keys = load(key, block)
        # Twice (the row's distance + the edge's reduced weight), and the column's low bit.
        through_row = cells + cells + bases + load(tree.offset, block)
        shorter = through_row < keys
        keys = where(shorter, through_row, keys)
        store(key, block, keys)
        store(parent, block, where(shorter, this_row, load(parent, block)))
        lower = below_unsigned(keys, least)
        least = where(lower, keys, least)
        least_at = where(lower, splat(key, block), least_at)
        # A bit for each column that is now at `distance`. Tree columns compare as huge.
        tight = mask_bits(below_unsigned(keys, further))
        while tight:
            tree.columns[size] = block + lowest_bit(tight)
            size += 1
            tight &= tight - 1
    return size, least, least_at + lane_numbers(key)


@inlined
def _follow_tight(tree: Tree, row: int, distance: int, size: int) -> int:
    """Append the columns that `row` is known to be tight with; return the tree's new size."""
    column = tree.first_tight[row]
    while column != FREE:
        if tree.key[column] > 2 * distance + 1:
            tree.key[column] = 2 * distance + 1
            tree.parent[column] = row
            tree.columns[size] = column
            size += 1
        column = tree.next_tight[column]
    return size


@inlined
def _relabel(graph: Graph, tree: Tree, root: int, path: AugmentingPath) -> bool:
    """Make every edge of the tree tight. False if a label passes the limit."""
    graph.row_label[root] += path.length
    highest = graph.row_label[root]
    for position in range(path.tree_size):
        column = tree.columns[position]
        row = tree.rows[position]
        rise = path.length - tree.reached_at[position]
        graph.column_label[column] -= rise
        tree.offset[column] += 2 * rise
        if row != FREE:
            graph.row_label[row] += rise
            highest = max(highest, graph.row_label[row])
    # A matched edge is tight and not negative, so no column label is further from zero.
    return highest <= label_limit(graph.weight)


@inlined
def _remember_tree(row_of: Ints, tree: Tree, size: int) -> None:
    """List the tree's unmatched edges by row: the next search can follow them without a scan."""
    first_tight = tree.first_tight
    for block in range(0, len(first_tight), LANES):
        store(first_tight, block, splat(first_tight, FREE))
    for position in range(size):
        column = tree.columns[position]
        flipped = tree.parent[column] == row_of[column]
        row = tree.rows[position] if flipped else tree.parent[column]
        tree.next_tight[column] = first_tight[row]
        first_tight[row] = column


@inlined
def _close_blocks(tree: Tree, open_count: int) -> int:
    """Drop the blocks that are wholly in the tree; return how many stay open."""
    kept = 0
    for position in range(open_count):
        block = tree.open_blocks[kept] = tree.open_blocks[position]
        kept += int(tree.members[block // LANES] < LANES)
    return kept


@kernel
def _scan_dummies(offset: Ints, key: Ints, parent: Ints, distance: int) -> None:
    """Lower the keys through a dummy row. They are all alike, so one scan serves for all."""
    for column in range(len(key)):
        if 2 * distance + offset[column] < key[column]:
            key[column] = 2 * distance + offset[column]
            parent[column] = _DUMMY


@kernel
def shift_labels(graph: Graph, target: int, dummy_label: int) -> None:
    """Bring the dummy rows' label back to zero, leaving every reduced weight as it is."""
    row_label = graph.row_label
    column_label = graph.column_label
    row_of = graph.row_of
    for row in range(len(row_label)):
        row_label[row] -= dummy_label
    for column in range(len(column_label)):
        held_by_dummy = row_of[column] == FREE and column != target
        column_label[column] = 0 if held_by_dummy else column_label[column] + dummy_label


@inlined
def flip_path(graph: Graph, parent: Ints, column: int, dummy_column: int) -> None:
    """Give each column of the path to its parent row, from the end back to the root."""
    column_of = graph.column_of
    row_of = graph.row_of
    while column != FREE:
        row = parent[column]
        if row < 0:  # the path went through a dummy row, so this column becomes free
            row_of[column] = FREE
            column = dummy_column
        else:
            row_of[column] = row
            column_of[row], column = column, column_of[row]
