"""OR-Library assignment text: the size n, then n × n costs, wrapped freely."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...problem.costs import check_size
from ..cells.values import Kind, costs_of, values_of
from ..options import MAX_TABLE_CELLS, as_layout
from ..table import CostTable
from .block import ROWS, Block
from .ragged import tables_among_the_lines

_MOST_DIGITS = 18


def looks_like_orlib(block: Block) -> bool:
    """Tell whether the first line is one whole number, or the count of cells gives it away."""
    lines = block.kept[ROWS]
    size = block.grid.cells[lines[0], 0]
    widths = block.grid.widths[lines]
    if not size.isdecimal() or len(size) > _MOST_DIGITS or widths.sum() == 1:
        return False
    if widths.sum() == int(size) ** 2 + 1 and (widths[0] == 1 or np.ptp(widths) > 0):
        return True
    # Otherwise it is that with a fault, unless it is a matrix below a count of its rows,
    # or a list of jobs.
    if widths[0] > 1 or widths.max() == 1 or Kind.TEXT in block.kinds(ROWS, slice(2)):
        return False
    return int(size) != len(lines) - 1 or len(set(widths[1:].tolist())) > 1


def read_orlib(block: Block) -> CostTable:
    grid = block.grid.part(block.kept[ROWS])
    size = grid.filled(0)[0]
    if not size.isdecimal() or len(size) > _MOST_DIGITS:
        raise InputError(f"line {grid.lines[0]}: OR-Library text starts with n, not {size[:20]!r}")
    n = int(size)
    check_size(n, n, MAX_TABLE_CELLS)
    rows, columns = np.nonzero(grid.cells != "")
    if len(rows) - 1 != n * n:
        block.account.remedies = tables_among_the_lines(block)
        raise InputError(
            f"as OR-Library text it declares {n} × {n} = {n * n:,} costs but holds "
            f"{len(rows) - 1:,}"
        )

    def place(row: int, column: int) -> str:
        at = 1 + row * n + column
        return f"line {grid.lines[rows[at]]}, number {columns[at] + 1}"

    block.account.confirmation = as_layout("orlib")
    block.account.whole_confirmation = as_layout("orlib") | {"range": block.area(*block.kept)}
    square = replace(grid, cells=grid.cells[rows[1:], columns[1:]].reshape(n, n), faults={})
    costs = costs_of(square, values_of(square.cells, "point"), "point", place, block.account)
    return CostTable("OR-Library text", costs)
