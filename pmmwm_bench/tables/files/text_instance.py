"""Reading the text format of `formats/text.py`, in which other people's solvers get an instance."""

import re

from ..cells.grid import grid_of
from ..table import Account, CostTable
from .declared import check_entries, check_nodes, listed_edges, sizes, whole_numbers, words_of

START = re.compile(
    r"\s*\d+(?:[ \t]+\d+){4}[ \t]*[\r\n]+[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]*(?:[\r\n]|$)"
)
"""Five numbers above three would be a ragged table, so no other file starts like this."""


def read_text_instance(text: str, account: Account) -> CostTable:
    lines = words_of(text, "#")
    n, columns, m, capacity, edges = sizes(*next(lines), "rows columns m capacity edges")
    check_nodes(n, columns)
    grid = grid_of(lines)
    check_entries(grid, 3, edges)
    row = whole_numbers(grid, 0, 0, n - 1, "row")
    column = whole_numbers(grid, 1, 0, columns - 1, "column")
    costs = listed_edges(grid, (n, columns), row, column, account)
    return CostTable("a text instance", costs, parts=(m, capacity))
