"""What to offer when a file's lines differ in length: the tables that lie among them."""

import numpy as np

from ...kernels.arrays import Ints
from ..cells.values import Kind
from ..offers import Choice, Offer
from .block import ROWS, Block
from .readings import DESCRIBED, JOBS

_MOST_TABLES = 4
_MOST_COLUMNS_OF_JOBS = 8
_LONGEST_COUNT_LINE = 2
"""Solvers' files start with the number of jobs or of machines, or with both."""


def offers_of_even_parts(block: Block) -> list[Offer]:
    """Offer each run of equally long lines, if only titles, counts and gaps lie around the runs."""
    lines = block.kept[ROWS]
    widths = block.grid.widths[lines]
    starts = (np.diff(widths, prepend=-1) != 0) | block.grid.after_blank[lines]
    runs = np.split(lines, np.flatnonzero(starts)[1:])
    tables = []
    follows_a_table = False
    for run in runs[: 4 * _MOST_TABLES]:
        first = int(run[0])
        is_a_count = first == lines[0] and widths[0] <= _LONGEST_COUNT_LINE
        is_a_title = (
            Kind.NUMBER not in block.values.kind[first] or block.grid.cells[first, 0][:1] == "#"
        )
        is_a_table = len(run) > 1 and not (is_a_count and widths[0] == 1)
        if not (is_a_table or is_a_count or is_a_title or block.grid.widths[first] == 1):
            return []
        if is_a_table and follows_a_table and not block.grid.after_blank[first]:
            return []
        tables += [run] if is_a_table else []
        follows_a_table = is_a_table
    offers = []
    for run in tables[:_MOST_TABLES]:
        width = int(block.grid.widths[run[0]])
        flag = block.range_flag(run, range(width))
        what = f"the table in lines {block.grid.lines[run[0]]} to {block.grid.lines[run[-1]]}"
        offers.append(Offer(what, what, [Choice(flag)]))
        if len(tables) == 1:
            offers += offers_of_jobs(block, run, width, f" {flag}")
    return offers


def offers_of_jobs(block: Block, lines: Ints, width: int, range_flag: str = "") -> list[Offer]:
    """Offer each column that does not just count as a list of jobs, where no matrix would fit."""
    if len(lines) <= width or width > _MOST_COLUMNS_OF_JOBS:
        return []
    numbers = block.values.number[lines, :width]
    columns = np.flatnonzero((np.diff(numbers, axis=0) != 1).any(axis=0) | (width == 1)) + 1
    choices = [Choice(f"--layout jobs --cost {column}{range_flag}") for column in columns]
    return [Offer(DESCRIBED[JOBS], DESCRIBED[JOBS], choices)] if choices else []
