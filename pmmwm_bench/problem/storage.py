"""The weights of an instance, held as a matrix or as a list of edges, behind one interface."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..kernels.arrays import Ints, Mask
from .scaling import NO_EDGE, Weights

_CELLS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Dense:
    weight: Weights
    """Rows × columns; NO_EDGE where there is none."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.weight.shape

    def places(self, matching: Ints) -> Ints:
        """Return where each row's edge is in the flattened `weight`."""
        return np.arange(len(matching)) * self.shape[1] + matching

    def of(self, matching: Ints) -> Ints:
        """Return the weight of each row's edge to its column."""
        return self.weight[np.arange(len(matching)), matching].astype(np.int64)

    def edges_of(self, row: int) -> tuple[Ints, Ints]:
        """Return a row's columns and weights, with NO_EDGE where it has none."""
        return np.arange(self.shape[1]), self.weight[row]

    def is_outside(self, matching: Ints) -> Mask:
        """Tell for each entry of `weight` whether it is no edge of this matching."""
        return np.arange(self.shape[1]) != matching[:, None]

    def minima(self) -> tuple[Ints, Ints]:
        """Return the lightest edge of each row, and of each column that has one."""
        unsigned = self.weight.view(f"u{self.weight.itemsize}")  # NO_EDGE is now the largest
        by_column = unsigned.min(axis=0).view(self.weight.dtype)
        return unsigned.min(axis=1).astype(np.int64), by_column[by_column >= 0].astype(np.int64)

    def up_to(self, cutoff: int) -> Self:
        return type(self)(np.where(self.weight > cutoff, NO_EDGE, self.weight))

    def listed(self, is_kept: Mask) -> "Sparse":
        """Return these cells as a list of edges."""
        first = np.append(0, np.cumsum(np.count_nonzero(is_kept, axis=1)))
        kept = np.flatnonzero(is_kept)
        columns = (kept % self.shape[1]).astype(np.int32)
        return Sparse(self.shape, first, columns, self.weight.reshape(-1)[kept])

    def times(self, factors: Ints, unit: int) -> Self:
        """Divide each weight by `unit`, round it down, and multiply it by its row's factor."""
        weight = self.weight if unit == 1 else self.weight // unit
        return type(self)(np.where(weight < 0, NO_EDGE, weight * factors[:, None]))

    def edges(self) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Yield the rows, columns and weights of the edges, in order and a block at a time."""
        first = 0
        for block in self.blocks():
            rows, columns = np.nonzero(block >= 0)
            yield first + rows, columns, block[rows, columns]
            first += len(block)

    def blocks(self) -> Iterator[Weights]:
        """Yield the matrix, some rows at a time."""
        rows = max(_CELLS_AT_ONCE // self.shape[1], 1)
        return (self.weight[first : first + rows] for first in range(0, self.shape[0], rows))


@dataclass(frozen=True)
class Sparse:
    """Compressed rows: the edges of row r are `first[r]` to `first[r + 1]`, by rising column."""

    shape: tuple[int, ...]
    first: Ints
    column: Ints
    weight: Weights

    @cached_property
    def row(self) -> Ints:
        return np.repeat(np.arange(self.shape[0], dtype=np.int32), np.diff(self.first))

    def places(self, matching: Ints) -> Ints:
        """Return where each row's edge is in `weight`; -1 if there is none.

        Bisects all rows at once.
        """
        at = self.first[:-1].copy()
        last = self.first[1:] - 1
        for bit in reversed(range(int((last - at).max(initial=0)).bit_length())):
            further = np.minimum(at + (1 << bit), last)
            at = np.where(self.column[further] <= matching, further, at)
        has_edges = self.first[:-1] <= last
        return np.where(has_edges & (self.column[np.minimum(at, last)] == matching), at, -1)

    def of(self, matching: Ints) -> Ints:
        places = self.places(matching)
        return np.where(places < 0, NO_EDGE, self.weight[places]).astype(np.int64)

    def edges_of(self, row: int) -> tuple[Ints, Ints]:
        edges = slice(self.first[row], self.first[row + 1])
        return self.column[edges], self.weight[edges]

    def is_outside(self, matching: Ints) -> Mask:
        return self.column != matching[self.row]

    def minima(self) -> tuple[Ints, Ints]:
        # Unsigned, so that "none" is above every weight, even the largest that its type holds.
        unsigned = self.weight.view(f"u{self.weight.itemsize}")
        none = np.iinfo(unsigned.dtype).max
        by_column = np.full(self.shape[1], none, unsigned.dtype)
        np.minimum.at(by_column, self.column, unsigned)
        by_row = np.minimum.reduceat(self.weight, self.first[:-1])
        return by_row.astype(np.int64), by_column[by_column < none].astype(np.int64)

    def up_to(self, cutoff: int) -> Self:
        kept = np.flatnonzero(self.weight <= cutoff)
        first = np.searchsorted(kept, self.first)
        return type(self)(self.shape, first, self.column[kept], self.weight[kept])

    def times(self, factors: Ints, unit: int) -> Self:
        weight = self.weight.astype(np.int64) // unit * factors[self.row]
        return type(self)(self.shape, self.first, self.column, weight)

    def edges(self) -> Iterator[tuple[Ints, Ints, Ints]]:
        for start in range(0, len(self.weight), _CELLS_AT_ONCE):
            block = slice(start, start + _CELLS_AT_ONCE)
            yield self.row[block], self.column[block], self.weight[block]

    def blocks(self) -> Iterator[Weights]:
        rows = max(_CELLS_AT_ONCE // self.shape[1], 1)
        for first in range(0, self.shape[0], rows):
            last = min(first + rows, self.shape[0])
            block = np.full((last - first, self.shape[1]), NO_EDGE, self.weight.dtype)
            edges = slice(self.first[first], self.first[last])
            block[self.row[edges] - first, self.column[edges]] = self.weight[edges]
            yield block


Storage = Dense | Sparse
