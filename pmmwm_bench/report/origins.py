"""Which experiment a row's instance belongs to."""

from ..generators.grid import GROUP_OF, HARD_SETS, MAX_N, Spec
from ..results.rows import Row


def is_generated(row: Row) -> bool:
    """Whether it is of one of the paper's sets, with no variant, at any size."""
    return (
        row.set in GROUP_OF
        and None not in (row.seed, row.replicate)
        and "-spare" not in row.instance
    )


def is_on_grid(row: Row) -> bool:
    if not is_generated(row) or not (0 < row.n <= MAX_N and row.m and row.capacity):
        return False
    spec = Spec.named(row.instance)
    return spec is not None and spec.on_grid


def is_of_a_hard_kind(row: Row) -> bool:
    """Whether it is of one of the hard benchmark's sets, and off the paper's grid."""
    return row.set in HARD_SETS and not is_on_grid(row)
