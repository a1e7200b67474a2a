"""The decision problem: is there a solution with no load above a target?"""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..kernels.arrays import Ints, Mask
from ..matching.lightest import Lightest, lightest_matching
from ..problem.scaling import NO_EDGE
from ..problem.solution import Solution


class SearchStatus(Enum):
    """How a method ends when it has found no solution."""

    INFEASIBLE = "there is no such solution"
    UNKNOWN = "the budget or the time ran out"


Decision = Solution | SearchStatus
"""What a method says to a question."""


class Classes(NamedTuple):
    """The rows, or the columns, grouped where they are equal in every weight."""

    of: Ints
    """The class of each row, or of each column."""
    first: Ints
    """Each class's first member."""
    size: Ints


def classes_of(lines: Ints) -> Classes:
    numbers: dict[bytes, int] = {}
    of = np.array([numbers.setdefault(line.tobytes(), len(numbers)) for line in lines])
    _, first, size = np.unique(of, return_index=True, return_counts=True)
    return Classes(of, first, size)


@dataclass(frozen=True)
class Question:
    """Weights and target are counted in the instance's common step."""

    weights: Ints
    """64 bits wide; NO_EDGE also where an edge is known to be in no such solution."""
    parts: int
    room: int
    target: int
    fixed: Ints | None = None
    """Each row's part, or FREE_ROW."""

    @cached_property
    def lightest(self) -> Lightest | None:
        return lightest_matching(self.weights)

    @cached_property
    def rows(self) -> Classes:
        return classes_of(self.weights)

    @cached_property
    def columns(self) -> Classes:
        return classes_of(self.weights.T)

    def keeping(self, usable: Mask) -> Self:
        return replace(self, weights=np.where(usable, self.weights, NO_EDGE))
