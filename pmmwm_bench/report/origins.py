"""Which experiment a row's instance belongs to."""

from ..generators.catalogue import FAMILIES, GROUP_OF
from ..generators.grid import paper_replicates, papers_shapes
from ..results.rows import Row


def is_of_the_paper(row: Row) -> bool:
    """Tell whether it is of one of the paper's sets, with no variant, at any size.

    `hard` has RAND too, but with more parts than the paper ever takes.
    """
    is_generated = row.set in GROUP_OF and None not in (row.seed, row.replicate)
    is_of_hard = "-spare" in row.instance or (row.set in HARD_SETS and row.m > max(row.n / 8, 2))
    return is_generated and not is_of_hard


def has_the_papers_shape(row: Row) -> bool:
    """Tell whether the paper has its set, n, m and capacity. Further replicates count too."""
    return is_of_the_paper(row) and (row.m, row.capacity) in papers_shapes(row.n)


HARD_SETS = [name for name in FAMILIES if FAMILIES[name].has_variants]


def is_on_grid(row: Row) -> bool:
    return has_the_papers_shape(row) and (row.replicate or 0) < paper_replicates(row.n)


def is_of_a_hard_kind(row: Row) -> bool:
    """Tell whether it is of one of the hard benchmark's sets, and off the paper's grid."""
    return row.set in HARD_SETS and not is_on_grid(row)
