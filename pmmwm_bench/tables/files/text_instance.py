"""Reading the text format of `formats/text.py`, in which other people's solvers get an instance."""

import re

from ..cells.grid import grid_of
from ..table import Account, CostTable
from .declared import check_entries, check_nodes, listed_edges, sizes, whole_numbers, words_of

_START = re.compile(
    r"\s*\d+(?:[ \t]+\d+){4}[ \t]*[\r\n]+[ \t]*\d+[ \t]+\d+[ \t]+\d+[ \t]*(?:[\r\n]|$)"
)


def looks_like_one(text: str) -> bool:
    """Five numbers above three would be a ragged table."""
    return bool(_START.match(text))


def read_text_instance(text: str, account: Account) -> CostTable:
    lines = words_of(text, "#")
    n, columns, m, capacity, edges = sizes(*next(lines), "rows columns m capacity edges")
    check_nodes(n, columns)
    grid = grid_of(lines)
    check_entries(grid, 3, edges)
    places = (
        whole_numbers(grid, 0, 0, n - 1, "row"),
        whole_numbers(grid, 1, 0, columns - 1, "column"),
    )
    costs = listed_edges(grid, (n, columns), *places, account)
    return CostTable("a text instance", costs, parts=(m, capacity))
