"""From a grid to a table: give each line and column its role, and read the costs by those."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...errors import InputError, listing
from ...problem.instance import Instance
from ..cells.delimited import NO_SEPARATOR, SPACES
from ..cells.grid import Grid, letters
from ..cells.numbers import quantity
from ..cells.ranges import places_in, range_of
from ..cells.values import Kind, first_reading, values_of
from ..offers import with_flags
from ..options import ReadOptions
from ..table import Account, CostTable
from .block import COLUMNS, ROWS, Block
from .edge_list import read_edges
from .job_list import read_jobs
from .layouts import choose_reading
from .matrix import read_matrix
from .orlib import looks_like_orlib, read_orlib
from .ragged import offers_of_jobs
from .readings import DESCRIBED, EDGES, JOBS, MATRIX
from .surroundings import (
    align_short_heading,
    drop_block_beside,
    drop_empty_margins,
    drop_footers,
    drop_rules,
    drop_size_line,
    drop_spare_labels,
    drop_titles,
    read_marks,
)

_LINES_SAMPLED = 50
_MOST_CELLS_TRIED = 200_000
"""A larger file's offers are made untried, so that its refusal comes at once."""
_FEWEST_NAMED_JOBS = 5
"""Two shorter lines are rather a heading and one job, with some facts about it."""


# Cells may be infinite or huge. Their sums and differences then match no pattern, which is right,
# and NumPy's warning would only puzzle the user.
@np.errstate(invalid="ignore", over="ignore")
def read_grid(grid: Grid, options: ReadOptions, account: Account) -> CostTable:
    if grid.cells.size <= _MOST_CELLS_TRIED:
        account.works = partial(_works, _copy_of(grid), options)
    try:
        return _read(grid, options, account)
    except InputError as error:
        if _lacks_a_separator(grid):
            raise InputError(f"{error}\n{NO_SEPARATOR}") from error
        raise


def _read(grid: Grid, options: ReadOptions, account: Account) -> CostTable:
    if options.range is not None:
        return _read_range(grid, options.range, options, account)
    return _read_whole(visible(grid, account), options, account)


def _copy_of(grid: Grid) -> Grid:
    """Copy the cells, since reading may shift a heading in place."""
    return replace(grid, cells=grid.cells.copy())


@np.errstate(invalid="ignore", over="ignore")
def _works(grid: Grid, options: ReadOptions, flags: str) -> bool:
    """Tell whether these further flags give a table that has a solution."""
    try:
        options = with_flags(options, flags)
        table = _read(_copy_of(grid), options, Account())
        Instance((table.transposed() if options.transpose else table).costs, 1)
    except InputError:
        return False
    return True


def _lacks_a_separator(grid: Grid) -> bool:
    """Tell whether splitting at spaces, the last resort, left most lines without a number."""
    lines = grid.cells[:_LINES_SAMPLED].tolist()
    with_numbers = sum(any(map(quantity, line)) for line in lines)
    return grid.delimiter == SPACES and 2 * with_numbers < len(lines)


def _upright(grid: Grid, options: ReadOptions) -> Grid:
    """Turn a list of jobs that stand side by side, on one line or below their names."""
    lines, columns = grid.cells.shape
    is_flat = lines == 1 or (lines == 2 and columns >= _FEWEST_NAMED_JOBS)
    return grid.turned() if options.layout == JOBS and options.cost is None and is_flat else grid


def _read_whole(grid: Grid, options: ReadOptions, account: Account) -> CostTable:
    grid = _upright(grid, options)
    block = Block(grid, first_reading(grid, options.decimal), account)
    account.numbers = int(np.count_nonzero(block.values.kind == Kind.NUMBER))
    drop_titles(block)
    guess_orlib = not options.states_a_layout and grid.delimiter == SPACES
    if options.layout == "orlib" or (guess_orlib and looks_like_orlib(block)):
        if guess_orlib and grid.widths[block.kept[ROWS]].max() == 1:
            account.doubts.append(
                "one number on each line was read as OR-Library text, which is a size and then a "
                "matrix; if that is right, give --layout orlib; for a list of jobs, give "
                "--layout jobs"
            )
        return read_orlib(block)
    drop_size_line(block)
    drop_empty_margins(block)
    drop_rules(block)
    read_marks(block)
    drop_spare_labels(block)
    drop_block_beside(block)
    drop_footers(block)
    drop_empty_margins(block)
    index = block.numbers(COLUMNS, slice(1))[0, 1:]
    if np.array_equal(index, np.arange(1, len(index) + 1)):  # as R writes an edge list too
        align_short_heading(block)
    return _read_block(block, options)


def _read_block(block: Block, options: ReadOptions) -> CostTable:
    reading = choose_reading(block, options)
    try:
        if reading.layout == MATRIX:
            return read_matrix(block, options)
        return (read_edges if reading.layout == EDGES else read_jobs)(block, reading, options)
    except InputError as error:
        raise InputError(f"{error}{block.account.tried(DESCRIBED[reading.layout])}") from error


def _read_range(grid: Grid, area: str, options: ReadOptions, account: Account) -> CostTable:
    """Read a range, hidden lines too. Costs alone take their names from the text beside them."""
    rows, columns = places_in(grid, area)
    inside = _upright(grid.part(rows, columns), options)
    block = Block(inside, first_reading(inside, options.decimal), account)
    if options.layout == "orlib":
        return read_orlib(block)
    read_marks(block)
    only_costs = Kind.TEXT not in block.values.kind and not options.edges and options.cost is None
    is_matrix = only_costs and options.layout not in (EDGES, JOBS)
    if is_matrix:
        account.offers = offers_of_jobs(block, block.kept[ROWS], len(inside.columns))
    table = read_matrix(block, options) if is_matrix else _read_block(block, options)
    if not is_matrix or any(block.labels):
        return table
    row_names = _names_beside(grid.cells[rows, : columns[0]].T)
    column_names = _names_beside(grid.cells[: rows[0], columns])
    return CostTable(f"the costs in {area}", table.costs, row_names, column_names)


def _names_beside(lines: np.ndarray) -> list[str] | None:
    """Choose the nearest of three lines that is all text, or else any that tells all apart."""
    near = [line for line in lines[::-1][:3] if len(set(line.tolist()) - {""}) == len(line)]
    texts = [line for line in near if (values_of(line[None], "point").kind == Kind.TEXT).all()]
    return list((texts or near)[0].tolist()) if near else None


def visible(grid: Grid, account: Account) -> Grid:
    """Leave out the lines and columns that a workbook hides, or that a filter does."""
    if not grid.hidden_lines and not grid.hidden_columns:
        return grid
    filled = grid.cells != ""
    lines = np.isin(grid.lines, list(grid.hidden_lines))
    columns = np.isin(grid.columns, list(grid.hidden_columns))
    places = [f"line {number}" for number in grid.lines[lines]]
    places += [f"column {letters(at)}" for at in grid.columns[columns & filled.any(axis=0)]]
    lines |= ~filled[:, ~columns].any(axis=1)
    flag = f"--range {range_of(grid, *map(np.flatnonzero, (filled.any(1), filled.any(0))))}"
    if lines.all():
        raise InputError(f"all its cells are hidden; to read them, give {flag}")
    if places:
        account.doubt(f"hidden cells were left out ({listing(places, 5)})", "they count", flag)
    return grid.part(np.flatnonzero(~lines), np.flatnonzero(~columns))
