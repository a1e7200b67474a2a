"""Text formats that say what their numbers are: Matrix Market and DIMACS."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import check_size
from ...problem.edges import MAX_LINES
from ..cells.grid import Grid, grid_of
from ..cells.values import costs_of, values_of
from ..layout.lists import edge_costs
from ..options import MAX_TABLE_CELLS
from ..table import Account, CostTable

MATRIX_MARKET = re.compile(r"\s*%%MatrixMarket\b", re.I)
_WITH_COSTS = re.compile("matrix (coordinate|array) (real|integer|double) (general|symmetric)")
DIMACS = re.compile(r"(?:(?:c(?:[ \t][^\r\n]*)?)?[\r\n])*+p[ \t]+asn[ \t]")
TSPLIB = re.compile(r"^[ \t]*(EDGE_WEIGHT|NODE_COORD)_SECTION\b", re.M)


def words_of(text: str, comment: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if words and not words[0].startswith(comment):
            yield number, words


def whole_numbers(grid: Grid, column: int, least: int, most: int, what: str) -> Ints:
    numbers = values_of(grid.cells[:, column, None], "point").number[:, 0]
    bad = ~((numbers >= least) & (numbers <= most) & (numbers == np.floor(numbers)))
    if bad.any():
        at = int(bad.argmax())
        raise InputError(
            f"line {grid.lines[at]}: the {what} {grid.cells[at, column][:20]!r} is not a whole "
            f"number from {least} to {most}"
        )
    return numbers.astype(np.int64)


def sizes(line: int, words: list[str], names: str) -> list[int]:
    are_whole = all(word.isdecimal() and len(word) < 19 for word in words)
    if len(words) != len(names.split()) or not are_whole:
        raise InputError(f"line {line} must be the whole numbers: {names}")
    return [int(word) for word in words]


def check_entries(grid: Grid, width: int, declared: int) -> None:
    if (grid.widths != width).any():
        line = grid.lines[grid.widths != width][0]
        raise InputError(f"line {line} must have {width} entries")
    if len(grid.lines) != declared:
        raise InputError(f"it declares {declared:,} entries but holds {len(grid.lines):,}")


def check_nodes(*counts: int) -> None:
    if max(counts) > MAX_LINES:
        raise InputError(
            f"{max(counts):,} rows or columns are past the size limit of {MAX_LINES:,}"
        )


def listed_edges(
    grid: Grid, shape: tuple[int, int], rows: Ints, columns: Ints, account: Account
) -> Any:
    """Read the edges, whose costs are the grid's last column."""
    last = grid.part(columns=slice(-1, None))

    def place(at: int, _: int = 0) -> str:
        return f"line {grid.lines[at]} (row {rows[at] + 1}, column {columns[at] + 1})"

    costs = costs_of(last, values_of(last.cells, "point"), "point", place, account)
    return edge_costs(shape, rows, columns, costs, place)


def read_matrix_market(text: str, account: Account) -> CostTable:
    banner = text.lstrip()[:200].splitlines()[0].lower().split()[1:]
    if not _WITH_COSTS.fullmatch(" ".join(banner)):
        raise InputError(
            f"a Matrix Market {' '.join(banner)} holds no costs; it must be real or "
            "integer, and general or symmetric"
        )
    lines = words_of(text, "%")
    is_array = banner[1] == "array"
    size = sizes(*next(lines, (2, [])), "rows columns" if is_array else "rows columns entries")
    shape = (size[0], size[1])
    symmetric = banner[3] == "symmetric"
    check_nodes(*shape)
    if symmetric and shape[0] != shape[1]:
        raise InputError("a symmetric matrix must be square")
    if is_array:
        check_size(*shape, MAX_TABLE_CELLS)
    grid = grid_of(lines)
    if is_array:  # column by column; a symmetric one from its diagonal down
        check_entries(grid, 1, shape[0] * (shape[0] + 1) // 2 if symmetric else shape[0] * shape[1])
        columns, rows = (
            np.triu_indices(shape[0]) if symmetric else divmod(np.arange(len(grid.lines)), shape[0])
        )
    else:
        check_entries(grid, 3, size[2])
        rows = whole_numbers(grid, 0, 1, shape[0], "row") - 1
        columns = whole_numbers(grid, 1, 1, shape[1], "column") - 1
    if symmetric:
        grid = grid.part(np.tile(np.arange(len(rows)), 2))
        rows, columns = np.append(rows, columns), np.append(columns, rows)
    return CostTable("a Matrix Market file", listed_edges(grid, shape, rows, columns, account))


def read_dimacs(text: str, account: Account) -> CostTable:
    """Read the nodes of the `n` lines as the rows, and all others as the columns."""
    lines = words_of(text, "c")
    number, words = next(lines)
    nodes, arcs = sizes(number, words[2:], "nodes arcs")
    check_nodes(nodes)
    grid = grid_of(lines)
    kinds = grid.cells[:, 0]
    if (other := (kinds != "n") & (kinds != "a")).any():
        raise InputError(f"line {grid.lines[other.argmax()]} is neither a node (n) nor an arc (a)")
    sources = grid.part(np.flatnonzero(kinds == "n"))
    grid = grid.part(np.flatnonzero(kinds == "a"))
    check_entries(grid, 4, arcs)
    if not arcs or not len(sources.lines):
        raise InputError("it needs both nodes (n) and arcs (a)")
    check_entries(sources, 2, len(sources.lines))
    is_row = np.zeros(nodes + 1, bool)
    is_row[whole_numbers(sources, 1, 1, nodes, "node")] = True
    tails, heads = (whole_numbers(grid, column, 1, nodes, "node") for column in (1, 2))
    if (astray := ~is_row[tails] | is_row[heads]).any():
        raise InputError(
            f"line {grid.lines[astray.argmax()]}: an arc must lead from a node of an n line to "
            "another node"
        )
    rows, columns = np.flatnonzero(is_row), np.flatnonzero(~is_row)[1:]
    places = np.searchsorted(rows, tails), np.searchsorted(columns, heads)
    costs = listed_edges(grid, (len(rows), len(columns)), *places, account)
    names = list(map(str, rows)), list(map(str, columns))
    return CostTable("a DIMACS assignment file", costs, *names)
