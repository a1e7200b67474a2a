"""A list of jobs: a duration on each line. Each job becomes a row with one column of its own."""

import numpy as np

from ...errors import InputError
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .lists import COUNTS, costs_in_column, drop_total, edge_costs, finish_the_roles, take_headings
from .readings import DESCRIBED, JOBS, Reading

_MOST_COUNTS = 2
"""Solvers' files start with the number of jobs, or with that and the number of parts."""


def read_jobs(block: Block, reading: Reading, options: ReadOptions) -> CostTable:
    take_headings(block, reading, options)
    heading = " ".join(block.names_of(COLUMNS, reading.cost))
    if not options.range:
        drop_total(block, reading)
        _doubt_counts(block, reading)
    finish_the_roles(block, reading, options)
    lines = block.kept[ROWS]
    names = None
    if reading.keys:
        cells = block.grid.cells[lines, reading.keys[0]].tolist()
        names = [cell or f"job {at}" for at, cell in enumerate(cells, 1)]

    def place(at: int, _: int = 0) -> str:
        return block.place(ROWS, lines[at]) + (f" (job {names[at]!r})" if names else "")

    jobs = np.arange(len(lines))
    costs = costs_in_column(block, reading.cost, options, place)
    edges = edge_costs((len(lines), len(lines)), jobs, jobs, costs, place)
    if (absent := edges.costs == np.inf).any():
        raise InputError(f"{place(int(absent.argmax()))} has no duration")
    return CostTable(DESCRIBED[JOBS], edges, names, names, heading=heading, sides=("job", "column"))


def _doubt_counts(block: Block, reading: Reading) -> None:
    """Doubt the first lines of a list without names, if one of their numbers counts the rest."""
    lines = block.kept[ROWS]
    if reading.keys:
        return
    for count in range(1, min(_MOST_COUNTS + 1, len(lines))):
        if len(lines) - count in block.numbers(ROWS, slice(count)):
            block.suspect([(ROWS, line) for line in lines[:count]], COUNTS)
