"""A list of jobs: a duration on each line. Each job becomes a row with one column of its own."""

import numpy as np

from ...errors import InputError
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .edge_list import costs_in_column, drop_total, edge_costs
from .layouts import Reading


def read_jobs(block: Block, reading: Reading, options: ReadOptions) -> CostTable:
    heading = block.grid.cells[block.kept[ROWS][0], reading.cost] if reading.headed else ""
    if reading.headed:
        block.make_label(ROWS, block.kept[ROWS][0])
    if not options.range:
        drop_total(block, reading)
    for column in np.setdiff1d(block.kept[COLUMNS], [*reading.keys, reading.cost]).tolist():
        if block.values.kind[:, column].any():
            block.account.left_out.append(block.describe(COLUMNS, column))
    lines = block.kept[ROWS]
    if not len(lines):
        raise InputError("it has a heading but no jobs")
    names = None
    if reading.keys:
        cells = block.grid.cells[lines, reading.keys[0]].tolist()
        names = [cell or f"job {at}" for at, cell in enumerate(cells, 1)]
    elif block.values.number[lines[0], reading.cost] == len(lines) - 1 > 0 and not options.range:
        rest = block.range_flag(lines[1:], [reading.cost])
        block.account.doubts.append(
            f"the first number was read as a job; if it counts the jobs, give --layout jobs {rest}"
        )

    def place(at: int, _: int = 0) -> str:
        return f"line {block.grid.lines[lines[at]]}" + (f" (job {names[at]!r})" if names else "")

    own = np.arange(len(lines))
    costs = costs_in_column(block, reading.cost, options, place)
    edges = edge_costs((len(lines), len(lines)), own, own, costs, place)
    if (absent := edges.costs == np.inf).any():
        raise InputError(f"{place(int(absent.argmax()))} has no duration")
    return CostTable(
        "a list of jobs", edges, names, names, heading=heading, sides=("job", "column")
    )
