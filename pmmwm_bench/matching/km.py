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

from typing import Any

from ..kernels.jit import Ints, inlined, kernel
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
from .cells import FREE, label_limit, missing_weight

SCRATCH_ROWS = 10
_IN_TREE = -1  # as a key: smaller than any when updating, larger than any (unsigned) when choosing
_DUMMY = -2


@kernel
def start_labels(
    weight: Ints, row_label: Ints, column_label: Ints, column_of: Ints, row_of: Ints, tail: Ints
) -> None:
    """The paper's start: nothing matched, each row labelled with its lightest edge.

    On the way, `tail[b, row]` becomes the row's lightest edge in block b or any later block.
    """
    rows, width = weight.shape
    for row in range(rows):
        least = splat(weight, missing_weight(weight))
        for block in range(width // LANES - 1, -1, -1):
            cells = load(weight, row * width + block * LANES)
            least = where(cells < least, cells, least)
            tail[block, row] = least_unsigned(least)
        row_label[row] = tail[0, row]
    column_label[:] = 0
    column_of[:] = FREE
    row_of[:] = FREE


@kernel
def match_rows(
    weight: Ints,
    row_label: Ints,
    column_label: Ints,
    column_of: Ints,
    row_of: Ints,
    tail: Ints,
    scratch: Ints,
    roots: Ints,
) -> bool:
    """Match each root along a shortest path. False if that passes the label limit.

    For KM the roots are all rows, none of them matched. For KM-M there is one, whose matched edge
    has become heavier: it is freed, and its path must end at `target`, the column that it held.
    """
    offset, key, parent = scratch[0], scratch[1], scratch[2]  # offset: a column's share of its key
    tree, tree_row, reached_at = scratch[3], scratch[4], scratch[5]  # in the order of joining
    open_blocks, in_tree = scratch[6], scratch[7]
    first_tight, next_tight = scratch[8], scratch[9]
    limit, all_blocks = label_limit(weight), weight.shape[1] // LANES
    target = column_of[roots[0]]
    if target != FREE:
        column_of[roots[0]], row_of[target] = FREE, FREE
    for column in range(len(offset)):
        offset[column] = -2 * column_label[column] + int(target not in (FREE, column))
        first_tight[column] = FREE
    first_free, blocks = 0, 0 if target == FREE else all_blocks
    for root in roots:
        while row_of[first_free] != FREE:
            first_free += 1
        row, distance, end = root, 0, FREE
        size = scanned = opened = open_count = 0
        longest = 4 * limit  # no path that is worth taking has a larger key
        dummy_column, dummy_distance = FREE, 0
        while end == FREE:
            base = 2 * (distance - row_label[row])
            if blocks < all_blocks:
                longest = min(longest, base + 2 * weight[row, first_free])
                while blocks < all_blocks and base + 2 * tail[blocks, row] <= longest:
                    blocks += 1
            while opened < blocks:
                store(key, opened * LANES, splat(key, 8 * limit))
                open_blocks[open_count], in_tree[opened] = opened * LANES, 0
                open_count += 1
                opened += 1

            joined = size
            size, least, least_at = _scan_row(
                weight,
                row,
                base,
                distance,
                offset,
                key,
                parent,
                open_blocks,
                open_count,
                tree,
                size,
            )
            if scanned == size:  # nothing is left at this distance: go on to the nearest column
                best = least_unsigned(least)
                distance = best >> 1
                if not 0 <= distance <= limit:
                    return False
                tree[size] = least_unsigned(
                    where(least == splat(key, best), least_at, splat(key, FREE))
                )
                size += 1

            closing = False
            while joined < size:
                column = tree[joined]
                if key[column] & 1 == 0:
                    end, size = column, joined
                    break
                holder = row_of[column]
                key[column], tree_row[joined], reached_at[joined] = _IN_TREE, holder, distance
                joined += 1
                in_tree[column // LANES] += 1
                closing |= in_tree[column // LANES] == LANES
                if holder != FREE:
                    size = _follow_tight(
                        holder, distance, first_tight, next_tight, key, parent, tree, size
                    )
                elif dummy_column == FREE:
                    dummy_column, dummy_distance = column, distance
                    _scan_dummies(offset, key, parent, distance)
            if closing:
                open_count = _close_blocks(open_blocks, open_count, in_tree)

            while scanned < size and tree_row[scanned] == FREE:
                scanned += 1
            if scanned < size:  # else only dummy rows joined, and a repeated scan changes no key
                row = tree_row[scanned]
                scanned += 1

        row_label[root] += distance
        highest = _relabel(
            row_label, column_label, offset, tree, tree_row, reached_at, size, distance
        )
        # A matched edge is tight and not negative, so no column label is further from zero.
        if max(highest, row_label[root]) > limit:
            return False
        offset[end] |= 1
        if dummy_column != FREE:
            shift_labels(row_label, column_label, row_of, target, distance - dummy_distance)
        flip_path(column_of, row_of, parent, end, dummy_column)
        if target == FREE:
            _remember_tree(row_of, parent, tree, tree_row, size, first_tight, next_tight)
    return True


@inlined
def _scan_row(
    weight: Ints,
    row: int,
    base: int,
    distance: int,
    offset: Ints,
    key: Ints,
    parent: Ints,
    open_blocks: Ints,
    open_count: int,
    tree: Ints,
    size: int,
) -> tuple[int, Any, Any]:
    """Lower the keys through `row`, and append to `tree` the columns that are at `distance`.

    Returns the tree's new size and, lane by lane, the least key outside it and its column.
    """
    bases, this_row, further = splat(key, base), splat(key, row), splat(key, 2 * distance + 2)
    least, least_at = splat(key, _IN_TREE), splat(key, 0)
    for position in range(open_count):
        block = open_blocks[position]
        cells, keys = load(weight, row * weight.shape[1] + block), load(key, block)
        through_row = cells + cells + bases + load(offset, block)
        shorter = through_row < keys
        keys = where(shorter, through_row, keys)
        store(key, block, keys)
        store(parent, block, where(shorter, this_row, load(parent, block)))
        lower = below_unsigned(keys, least)
        least = where(lower, keys, least)
        least_at = where(lower, splat(key, block), least_at)
        tight = mask_bits(below_unsigned(keys, further))
        while tight:
            tree[size] = block + lowest_bit(tight)
            size += 1
            tight &= tight - 1
    return size, least, least_at + lane_numbers(key)


@inlined
def _follow_tight(
    row: int,
    distance: int,
    first_tight: Ints,
    next_tight: Ints,
    key: Ints,
    parent: Ints,
    tree: Ints,
    size: int,
) -> int:
    """Append to `tree` the columns that `row` is known to be tight with; return its new size."""
    column = first_tight[row]
    while column != FREE:
        if key[column] > 2 * distance + 1:
            key[column], parent[column] = 2 * distance + 1, row
            tree[size] = column
            size += 1
        column = next_tight[column]
    return size


@inlined
def _relabel(
    row_label: Ints,
    column_label: Ints,
    offset: Ints,
    tree: Ints,
    tree_row: Ints,
    reached_at: Ints,
    size: int,
    distance: int,
) -> int:
    """Make every edge of the tree tight; return the highest row label in it."""
    highest = 0
    for position in range(size):
        column, row, rise = tree[position], tree_row[position], distance - reached_at[position]
        column_label[column] -= rise
        offset[column] += 2 * rise
        if row != FREE:
            row_label[row] += rise
            highest = max(highest, row_label[row])
    return highest


@inlined
def _remember_tree(
    row_of: Ints,
    parent: Ints,
    tree: Ints,
    tree_row: Ints,
    size: int,
    first_tight: Ints,
    next_tight: Ints,
) -> None:
    """List the tree's unmatched edges by row: the next search can follow them without a scan."""
    for block in range(0, len(first_tight), LANES):
        store(first_tight, block, splat(first_tight, FREE))
    for position in range(size):
        column = tree[position]
        row = tree_row[position] if parent[column] == row_of[column] else parent[column]
        next_tight[column], first_tight[row] = first_tight[row], column


@inlined
def _close_blocks(open_blocks: Ints, open_count: int, in_tree: Ints) -> int:
    """Drop the blocks that are wholly in the tree; return how many stay open."""
    kept = 0
    for position in range(open_count):
        open_blocks[kept] = open_blocks[position]
        kept += int(in_tree[open_blocks[position] // LANES] < LANES)
    return kept


@kernel
def _scan_dummies(offset: Ints, key: Ints, parent: Ints, distance: int) -> None:
    """Lower the keys through a dummy row. They are all alike, so one scan serves for all."""
    for column in range(len(key)):
        if 2 * distance + offset[column] < key[column]:
            key[column] = 2 * distance + offset[column]
            parent[column] = _DUMMY


@kernel
def shift_labels(
    row_label: Ints, column_label: Ints, row_of: Ints, target: int, dummy_label: int
) -> None:
    """Bring the dummy rows' label back to zero, leaving every reduced weight as it is."""
    for row in range(len(row_label)):
        row_label[row] -= dummy_label
    for column in range(len(column_label)):
        held_by_dummy = row_of[column] == FREE and column != target
        column_label[column] = 0 if held_by_dummy else column_label[column] + dummy_label


@inlined
def flip_path(column_of: Ints, row_of: Ints, parent: Ints, column: int, dummy_column: int) -> None:
    """Give each column of the path to its parent row, from the end back to the root."""
    while column != FREE:
        row = parent[column]
        if row < 0:
            row_of[column] = FREE
            column = dummy_column
        else:
            row_of[column] = row
            column_of[row], column = column, column_of[row]
