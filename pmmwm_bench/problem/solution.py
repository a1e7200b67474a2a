"""A matching with its partition."""

from typing import NamedTuple

from ..kernels.arrays import Ints


class Solution(NamedTuple):
    """Each row's column and each row's part, both counted from 0."""

    matching: Ints
    partition: Ints


class WeightedSolution(NamedTuple):
    """A solution with each row's weight, which the local searches keep up to date."""

    column_of: Ints
    row_weight: Ints
    """The weight of the row's edge, without any penalty."""
    part_of: Ints
