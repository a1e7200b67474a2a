"""The pricing problem of `dantzig_wolfe.py`: lightest matchings under a changing function.

They are sought in a *core* of a few edges for each row. A matching of the core is found in
milliseconds, and is as good a column for the master as any. Only a bound needs all edges: `price`
then checks the labels against them, and brings those that violate the labels into the core.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import work
from ..kernels.arrays import Ints
from ..kernels.jit import kernel
from ..kernels.random import below
from ..matching.lightest import Lightest, labelled
from ..matching.lookup import Lookup, lookup_in
from ..matching.paths import shortest_paths
from ..matching.sparse_auction import auction
from ..problem.scaling import NO_EDGE
from ..problem.storage import Dense, Sparse, Storage
from ..stop import Stop

CHOICES = 10
"""How many edges of least reduced weight one pricing finds for each row."""
_NEVER = 2**60
"""What a missing edge is worth: more than any label."""
_AUCTION_RANGE = 256
_MOST_EDGES_PER_ROW = 30


class Priced(NamedTuple):
    labelled: Lightest
    """The matching, with labels that hold for all edges. Their total may be below its worth."""
    choices: Ints
    """Each row's columns of least reduced worth, the least first."""
    added: int
    """How many edges joined the core."""


def sizes_of(storage: Storage, grid: int, cutoff: int) -> Storage:
    """Return the weights up to `cutoff`, in multiples of `grid` and rounded down, in 16 bits."""
    if isinstance(storage, Sparse):
        kept = storage.up_to(cutoff)
        return Sparse(kept.shape, kept.first, kept.column, (kept.weight // grid).astype(np.int16))
    sizes = np.empty(storage.shape, np.int16)
    first = 0
    for block in storage.blocks():
        scaled = block if grid == 1 else block // grid  # NO_EDGE stays what it is
        sizes[first : first + len(block)] = np.where(block > cutoff, NO_EDGE, scaled)
        first += len(block)
    return Dense(sizes)


class Core:
    """A function is given as its value for each size. `matching` is any one within the sizes."""

    def __init__(self, sizes: Storage, matching: Ints, stream: Ints, stop: Stop) -> None:
        self.sizes = sizes
        self._stream = stream
        self._stop = stop
        self._keys = np.empty(0, np.int64)
        """Each edge as row × columns + column, in rising order."""
        self._size = np.empty(0, np.int16)
        self._add(np.arange(len(matching)), matching, sizes.of(matching))

    def lightest(self, value: Ints) -> Lightest:
        """Return the lightest matching of the core's edges alone."""
        rows, columns = self.sizes.shape
        row, column = np.divmod(self._keys, columns)
        worth = value[self._size]
        if rows == columns:
            return self._perfect(rows, row, column, worth)
        # An auction, which is far quicker here than shortest paths alone, needs a square table. So
        # the core is joined to its mirror image, with a free edge from each column to its own.
        every_column = np.arange(columns)
        in_order = np.argsort(np.append(every_column, column), kind="stable")
        both = self._perfect(
            rows + columns,
            np.append(row, rows + np.append(every_column, column)[in_order]),
            np.append(column, np.append(every_column, columns + row)[in_order]),
            np.append(worth, np.append(np.zeros_like(every_column), worth)[in_order]),
        )
        # The mean of a label and its image's is a label of the core, and none is above zero.
        row_label = (both.row_label[:rows] + both.column_label[columns:]) // 2
        column_label = (both.column_label[:columns] + both.row_label[rows:]) // 2
        return Lightest(both.matching[:rows], row_label, column_label, both.total // 2)

    def _perfect(self, count: int, row: Ints, column: Ints, worth: Ints) -> Lightest:
        first = np.searchsorted(row, np.arange(count + 1))
        edges = Sparse((count, count), first, column.astype(np.int32), worth)
        self._stop.spend(work.PER_CORE_MATCHING + work.PER_CORE_EDGE * len(column))
        # The auction needs only rough prices. Finer ones would set off price wars among near ties.
        unit = int(worth.max()) // _AUCTION_RANGE + 1
        rough = replace(edges, weight=worth // unit)
        labels = unit * auction(rough, _AUCTION_RANGE, self._stop).column_label
        return labelled(edges, *shortest_paths(edges, labels, self._stop))

    def price(self, value: Ints, found: Lightest, *, every_choice: bool = False) -> Priced:
        """Add the edges that are worth less than their labels, or else each row's best few."""
        rows = len(found.matching)
        choices, reduced, size = (np.empty((rows, CHOICES), np.int64) for _ in range(3))
        lookup = lookup_in(self.sizes)
        worth = np.append(value, _NEVER)  # the size NO_EDGE finds the last
        _least_reduced(lookup, worth, found.column_label, choices, reduced, size, self._stream)
        self._stop.spend(
            work.PER_PRICED_EDGE * len(lookup.weight) + work.PER_PRICED_CHOICE * choices.size
        )
        wanted = (
            np.ones(choices.shape, bool) if every_choice else reduced < found.row_label[:, None]
        )
        added = self._add(np.nonzero(wanted)[0], choices[wanted], size[wanted])
        row_label = reduced[:, 0].copy()
        total = int(row_label.sum() + found.column_label.sum())
        return Priced(found._replace(row_label=row_label, total=total), choices, added)

    def prune(self, value: Ints, found: Lightest, matchings: list[Ints]) -> None:
        """Cut a large core down to these matchings and the edges of least reduced worth."""
        rows, columns = self.sizes.shape
        if len(self._keys) <= _MOST_EDGES_PER_ROW * rows:
            return
        row, column = np.divmod(self._keys, columns)
        order = np.lexsort((value[self._size] - found.column_label[column], row))
        kept = np.zeros(len(row), bool)
        kept[order] = np.arange(len(row)) - np.searchsorted(row, row) < _MOST_EDGES_PER_ROW // 2
        for matching in (found.matching, *matchings):
            kept |= column == matching[row]
        self._keys = self._keys[kept]
        self._size = self._size[kept]

    def _add(self, rows: Ints, columns: Ints, sizes: Ints) -> int:
        before = len(self._keys)
        keys = np.append(self._keys, rows * self.sizes.shape[1] + columns)
        self._keys, first = np.unique(keys, return_index=True)
        self._size = np.append(self._size, sizes.astype(np.int16))[first]
        return len(self._keys) - before


@kernel
def _least_reduced(
    lookup: Lookup,
    worth: Ints,
    column_label: Ints,
    choices: Ints,
    reduced: Ints,
    size: Ints,
    stream: Ints,
) -> None:
    """Fill the last three by row. A row with few edges repeats them."""
    count = choices.shape[1]
    width = lookup.width
    for row in range(len(choices)):
        start = row * width if width else lookup.first[row]
        end = start + width if width else lookup.first[row + 1]
        # Each row starts somewhere else, or under ties all would want the same few columns.
        middle = start + below(stream, end - start)
        found = 0
        worst = _NEVER // 2
        for low, high in ((middle, end), (start, middle)):
            for at in range(low, high):
                column = at - start if width else lookup.column[at]
                reduced_worth = worth[lookup.weight[at]] - column_label[column]
                if reduced_worth >= worst or lookup.weight[at] < 0:
                    continue
                place = min(found, count - 1)
                while place > 0 and reduced[row, place - 1] > reduced_worth:
                    reduced[row, place] = reduced[row, place - 1]
                    choices[row, place] = choices[row, place - 1]
                    size[row, place] = size[row, place - 1]
                    place -= 1
                reduced[row, place] = reduced_worth
                choices[row, place] = column
                size[row, place] = lookup.weight[at]
                found = min(found + 1, count)
                worst = reduced[row, count - 1] if found == count else worst
        for place in range(found, count):
            reduced[row, place] = reduced[row, place - found]
            choices[row, place] = choices[row, place - found]
            size[row, place] = size[row, place - found]
