"""A list of jobs: a duration on each line. Each job becomes a row with one column of its own."""

import numpy as np

from ...errors import InputError
from ..options import ReadOptions
from ..table import CostTable
from .arrangement import DESCRIBED, JOBS, Arrangement
from .block import COLUMNS, ROWS, Block, Evidence
from .certainty import SIZE, propose
from .lists import costs_in_column, drop_total, edge_costs, finish_the_roles, take_headings

_MOST_COUNTS = 2
"""Solvers' files start with the number of jobs, or with that and the number of parts."""
_FEWEST_COUNTED = 4
"""In a shorter list, the first duration is too often the number of the others by chance."""


def read_jobs(block: Block, arrangement: Arrangement, options: ReadOptions) -> CostTable:
    take_headings(block, arrangement, options)
    heading = " ".join(block.names_of(COLUMNS, arrangement.cost))
    if not options.range:
        drop_total(block, arrangement)
        _drop_counts(block, arrangement)
    finish_the_roles(block, arrangement, options)
    lines = block.kept[ROWS]
    names = None
    if arrangement.keys:
        cells = block.grid.cells[lines, arrangement.keys[0]].tolist()
        names = [cell or f"job {at}" for at, cell in enumerate(cells, 1)]

    def place(at: int, _: int = 0) -> str:
        return block.place(ROWS, lines[at]) + (f" (job {names[at]!r})" if names else "")

    jobs = np.arange(len(lines))
    costs = costs_in_column(block, arrangement.cost, options, place)
    edges = edge_costs((len(lines), len(lines)), jobs, jobs, costs, place)
    if (absent := edges.costs == np.inf).any():
        raise InputError(f"{place(int(absent.argmax()))} has no duration")
    return CostTable(DESCRIBED[JOBS], edges, names, names, heading=heading, sides=("job", "column"))


def _drop_counts(block: Block, arrangement: Arrangement) -> None:
    """Look at the first lines of a list of nothing but numbers, which may count jobs or parts."""
    lines = block.kept[ROWS]
    if arrangement.keys or arrangement.headings:
        return
    for count in range(1, min(_MOST_COUNTS + 1, len(lines))):
        if len(lines) - count in block.numbers(ROWS, slice(count)):
            is_plain = count == 1 and len(lines) > _FEWEST_COUNTED
            evidence = Evidence.FULL if is_plain else Evidence.PARTIAL
            propose(block, [(ROWS, line) for line in lines[:count]], SIZE, evidence)
            return
    if len(lines) > 1 and block.values.number[lines[0], arrangement.cost] in block.account.m:
        propose(block, [block.first(ROWS)], "the number of parts", Evidence.PARTIAL)
