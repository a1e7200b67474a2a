"""What to try when a file's lines differ in length: the tables that lie among them."""

import numpy as np

from ...kernels.arrays import Ints
from ..cells.values import Kind
from ..options import Answer, as_layout
from .arrangement import JOBS
from .block import ROWS, Block

_MOST_TABLES = 4
_MOST_COLUMNS_OF_JOBS = 8
_LONGEST_COUNT_LINE = 2
"""Solvers' files start with the number of jobs or of machines, or with both."""


def tables_among_the_lines(block: Block) -> list[Answer]:
    return _below_a_size(block) or _even_parts(block)


def _below_a_size(block: Block) -> list[Answer]:
    """Find the costs below a line of two numbers that give their shape, as solvers' files have."""
    lines = block.kept[ROWS]
    widths = block.grid.widths[lines]
    for at in np.flatnonzero(widths[:2] == 2):
        rows, columns = np.nan_to_num(block.values.number[lines[at], :2].clip(0, 1e9)).astype(int)
        if 0 < rows == np.count_nonzero(widths[at + 1 :][:rows] == columns):
            return [{"range": block.area(lines[at + 1 :][:rows], range(columns))}]
    return []


def _even_parts(block: Block) -> list[Answer]:
    """Find each run of equally long lines, if only titles, counts and gaps lie around the runs."""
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
    answers: list[Answer] = []
    for run in tables[:_MOST_TABLES]:
        width = int(block.grid.widths[run[0]])
        area = {"range": block.area(run, range(width))}
        answers.append(area)
        if len(tables) == 1:
            answers += [jobs | area for jobs in columns_as_jobs(block, run, width)]
    return answers


def columns_as_jobs(block: Block, lines: Ints, width: int) -> list[Answer]:
    """Take each column that does not just count for a list of jobs, where no matrix would fit."""
    if len(lines) <= width or width > _MOST_COLUMNS_OF_JOBS:
        return []
    numbers = block.values.number[lines, :width]
    columns = np.flatnonzero((np.diff(numbers, axis=0) != 1).any(axis=0) | (width == 1)) + 1
    return [as_layout(JOBS, cost=str(column)) for column in columns]
