"""A list of jobs: a duration on each line. Each job becomes a row with one column of its own."""

import numpy as np

from ...errors import InputError
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .edge_list import costs_in_column, drop_total, edge_costs, take_headings
from .readings import DESCRIBED, JOBS, Reading


def read_jobs(block: Block, reading: Reading, options: ReadOptions) -> CostTable:
    take_headings(block, reading)
    heading = " ".join(block.names_of(COLUMNS, reading.cost))
    if not options.range:
        drop_total(block, reading)
    lines = block.kept[ROWS]
    names = None
    if reading.keys:
        cells = block.grid.cells[lines, reading.keys[0]].tolist()
        names = [cell or f"job {at}" for at, cell in enumerate(cells, 1)]
    elif block.values.number[lines[0], reading.cost] == len(lines) - 1 > 0 and not options.range:
        flag = f"--layout jobs {block.range_flag(lines[1:], [reading.cost])}"
        block.account.doubt("the first number was read as a job", "it counts the jobs", flag)

    def place(at: int, _: int = 0) -> str:
        return f"line {block.grid.lines[lines[at]]}" + (f" (job {names[at]!r})" if names else "")

    own = np.arange(len(lines))
    costs = costs_in_column(block, reading.cost, options, place)
    edges = edge_costs((len(lines), len(lines)), own, own, costs, place)
    if (absent := edges.costs == np.inf).any():
        raise InputError(f"{place(int(absent.argmax()))} has no duration")
    return CostTable(DESCRIBED[JOBS], edges, names, names, heading=heading, sides=("job", "column"))
