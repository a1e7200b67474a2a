"""Costs given as a list of edges."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..errors import InputError
from ..kernels.arrays import Ints

MAX_EDGES = 100_000_000
MAX_LINES = 20_000_000
"""A list of edges may have this many rows, and this many columns."""

_SMALL = 4_000_000
_CELLS_PER_EDGE = 20


@dataclass(frozen=True)
class EdgeCosts:
    """Edges and their costs, in order of row and then column, with no edge twice."""

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    costs: np.ndarray
    given: np.ndarray | None = None
    """The numbers or texts as given, if they have more digits than doubles may hold."""

    @classmethod
    def from_scipy(cls, array: Any) -> Self:
        """Take the stored entries for edges, explicit zeros too.

        Repeated ones add up, as in SciPy.
        """
        if len(array.shape) != 2:
            raise InputError(
                f"costs must be a table of rows and columns, not of shape {array.shape}"
            )
        if max(array.shape) > MAX_LINES or array.nnz > MAX_EDGES:
            raise InputError(
                f"a sparse table is past the size limit of {MAX_LINES:,} rows or columns and "
                f"{MAX_EDGES:,} edges"
            )
        compressed = array.tocsr()
        if not compressed.has_canonical_format:
            compressed = compressed.copy() if compressed is array else compressed
            compressed.sum_duplicates()
        rows = np.repeat(np.arange(array.shape[0], dtype=np.int32), np.diff(compressed.indptr))
        return cls(array.shape, rows, compressed.indices, compressed.data)

    @property
    def suits_a_matrix(self) -> bool:
        """Tell whether the table is small or full enough to be quicker to work on as a matrix."""
        return self.shape[0] * self.shape[1] <= max(_SMALL, _CELLS_PER_EDGE * len(self.costs))

    def transpose(self) -> Self:
        order = np.argsort(self.columns, kind="stable")
        given = None if self.given is None else self.given[order]
        shape = self.shape[1], self.shape[0]
        return type(self)(shape, self.columns[order], self.rows[order], self.costs[order], given)

    def where(self, kept: np.ndarray) -> Self:
        given = None if self.given is None else self.given[kept]
        return type(self)(self.shape, self.rows[kept], self.columns[kept], self.costs[kept], given)
