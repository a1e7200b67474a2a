"""Turn an optimal matching into the lexicographically smallest optimal one.

The optimal matchings are the perfect matchings among the tight edges. Think of an arc from row a
to row b wherever a has a tight edge to the column that b holds: a row can change to another
column exactly when that arc lies on a cycle. Rows are fixed in order, each on the lowest column
that a cycle through unfixed rows offers.

One extra row stands for all dummy rows. It holds every unmatched column, and is tight wherever
the column label is zero.
"""

import numpy as np

from ..kernels.arrays import Ints
from ..kernels.borrow import borrowed
from ..kernels.jit import any_int, inlined, kernel
from ..kernels.lanes import LANES, load, lowest_bit, mask_bits, splat
from .cells import FREE, Graph

_FIXED = -1


@kernel
def make_canonical(graph: Graph, columns: int) -> None:
    """Change the matching in place. It stays tight, so the labels stay valid."""
    weight, row_label, column_label, column_of, row_of = borrowed(graph)
    first_edge, tight_column = _tight_edges(weight, row_label, column_label, columns)
    _fix_rows(first_edge, tight_column, column_of, row_of, columns)


@kernel
def _tight_edges(
    weight: Ints, row_label: Ints, column_label: Ints, columns: int
) -> tuple[Ints, Ints]:
    """Return the tight columns of each row, ascending, in compressed sparse row form."""
    rows, width = weight.shape
    first_edge = np.zeros(rows + 2, np.int64)
    count = any_int(0)
    tight_column = np.empty(4 * rows + 2 * width, np.int32)
    for row in range(rows):
        count = _list_tight(weight, row, row_label[row], column_label, tight_column, count)
        first_edge[row + 1] = count
        if count + width > len(tight_column):
            grown = np.empty(2 * len(tight_column), np.int32)
            for edge in range(count):
                grown[edge] = tight_column[edge]
            tight_column = grown
    if columns > rows:  # the dummy row
        for column in range(columns):
            if column_label[column] == 0:
                tight_column[count] = column
                count += 1
    first_edge[rows + 1] = count
    return first_edge, tight_column


@inlined
def _list_tight(
    weight: Ints, row: int, label: int, column_label: Ints, tight_column: Ints, count: int
) -> int:
    """Append the tight columns of `row` from position `count`; return the new count."""
    width = weight.shape[1]
    labels = splat(weight, label)
    for block in range(0, width, LANES):
        found = mask_bits(load(weight, row * width + block) == labels + load(column_label, block))
        while found:
            tight_column[count] = block + lowest_bit(found)
            count += 1
            found &= found - 1
    return count


@kernel
def _by_column(first_edge: Ints, tight_column: Ints, columns: int) -> tuple[Ints, Ints]:
    """Return the same edges as the tight rows of each column."""
    first = np.zeros(columns + 2, np.int64)
    # A counting sort. `first` is two places ahead while counting, and one ahead while filling.
    for edge in range(first_edge[-1]):
        first[tight_column[edge] + 2] += 1
    for column in range(columns):
        first[column + 2] += first[column + 1]
    tight_row = np.empty(first_edge[-1], np.int32)
    for row in range(len(first_edge) - 1):
        for edge in range(first_edge[row], first_edge[row + 1]):
            tight_row[first[tight_column[edge] + 1]] = row
            first[tight_column[edge] + 1] += 1
    return first, tight_row


@kernel
def _fix_rows(
    first_edge: Ints, tight_column: Ints, column_of: Ints, row_of: Ints, columns: int
) -> None:
    """Fix the rows in order. Invariant: no cycle of unfixed rows leaves a `group`.

    A cycle is sought from both ends at once. When one end runs out of rows, those rows become a
    group of their own, so failed searches get ever smaller.
    """
    dummy = len(column_of)
    first_in, tight_row = _by_column(first_edge, tight_column, columns)
    by_row = np.zeros((8, dummy + 1), np.int64)
    group = by_row[0]
    cycle = by_row[1]
    seen = by_row[2]  # the number of the last search that saw a row; negative backward
    takes = by_row[3]  # the column that a row takes if it is on the cycle
    came_from = by_row[4]  # forward: the row that this one was reached from
    came_over = by_row[5]  # forward: the column that it was reached over
    ahead = by_row[6]  # the queue of the forward search
    behind = by_row[7]  # the queue of the backward search
    search = 0
    for row in range(dummy):
        # Try the row's tight columns from the lowest, up to the one that it already holds.
        for edge in range(first_edge[row], first_edge[row + 1]):
            wanted = tight_column[edge]
            if wanted >= column_of[row]:
                break
            holder = _holder(row_of, wanted, dummy)
            if group[holder] != group[row]:
                continue
            # The row can take `wanted` if a path of arcs leads from its holder back to the row.
            search += 1
            ahead[0] = holder
            behind[0] = row
            seen[holder] = search
            seen[row] = -search
            ahead_done = 0
            ahead_size = 1
            behind_done = 0
            behind_size = 1
            bridge = FREE  # a row seen going forward, with an arc to one seen going backward
            while bridge == FREE and ahead_done < ahead_size and behind_done < behind_size:
                if ahead_done <= behind_done:
                    # Forward: the rows whose columns `here` could take.
                    here = ahead[ahead_done]
                    ahead_done += 1
                    for arc in range(first_edge[here], first_edge[here + 1]):
                        column = tight_column[arc]
                        other = _holder(row_of, column, dummy)
                        if seen[other] == -search:
                            bridge = here
                            takes[here] = column
                            break
                        if seen[other] != search and group[other] == group[row]:
                            seen[other] = search
                            came_from[other] = here
                            came_over[other] = column
                            ahead[ahead_size] = other
                            ahead_size += 1
                    continue
                # Backward: the rows that could take a column that `here` holds.
                here = behind[behind_done]
                behind_done += 1
                low = 0 if here == dummy else column_of[here]
                for column in range(low, columns if here == dummy else low + 1):
                    if bridge != FREE or _holder(row_of, column, dummy) != here:
                        continue
                    for arc in range(first_in[column], first_in[column + 1]):
                        other = tight_row[arc]
                        if seen[other] == search:
                            bridge = other
                            takes[other] = column
                            break
                        if seen[other] != -search and group[other] == group[row]:
                            seen[other] = -search
                            takes[other] = column
                            behind[behind_size] = other
                            behind_size += 1
            if bridge != FREE:
                # The two ends met. Write down the forward half, and turn the whole cycle.
                while bridge != holder:
                    takes[came_from[bridge]] = came_over[bridge]
                    bridge = came_from[bridge]
                takes[row] = wanted
                _rotate(column_of, row_of, takes, cycle, row)
                break
            # No arc leaves the end that ran out (or enters it), so no cycle crosses its border.
            if ahead_done == ahead_size:
                for position in range(ahead_size):
                    group[ahead[position]] = search
            else:
                for position in range(behind_size):
                    group[behind[position]] = search
        group[row] = _FIXED


@inlined
def _holder(row_of: Ints, column: int, dummy: int) -> int:
    return dummy if row_of[column] == FREE else row_of[column]


@kernel
def _rotate(column_of: Ints, row_of: Ints, takes: Ints, cycle: Ints, start: int) -> None:
    """Give each row on the cycle through `start` the column that it `takes`."""
    dummy = len(column_of)
    length = 0
    row = start
    while length == 0 or row != start:
        cycle[length] = row
        length += 1
        row = _holder(row_of, takes[row], dummy)
    for row in cycle[:length]:
        if row == dummy:
            row_of[takes[row]] = FREE
        else:
            row_of[takes[row]] = row
            column_of[row] = takes[row]
