"""From a grid to a table: give each line and column its role, and read the costs by those."""

import numpy as np

from ...errors import InputError, listing
from ...kernels.arrays import Ints
from ..cells.delimited import NO_SEPARATOR, SPACES
from ..cells.grid import Grid, letters
from ..cells.numbers import quantity
from ..cells.ranges import places_in, range_of
from ..cells.values import Kind, first_reading, values_of
from ..options import ReadOptions, as_layout
from ..table import Account, CostTable
from . import surroundings
from .arrangement import DESCRIBED, EDGES, JOBS, MATRIX
from .block import COLUMNS, ROWS, Block
from .edge_list import read_edges
from .job_list import read_jobs
from .layouts import choose_arrangement
from .matrix import read_matrix
from .orlib import looks_like_orlib, read_orlib
from .ragged import columns_as_jobs

_LINES_SAMPLED = 50
_PLAINLY_SQUARE = 100
"""More numbers than this are next to never n and then n × n by chance."""
_FEWEST_NAMED_JOBS = 5
"""Two shorter lines are rather a heading and one job, with some facts about it."""


# Cells may be infinite or huge. Their sums and differences then match no pattern, which is right,
# and NumPy's warning would only puzzle the user.
@np.errstate(invalid="ignore", over="ignore")
def read_grid(grid: Grid, options: ReadOptions, account: Account) -> CostTable:
    try:
        if options.range is not None:
            return _read_range(grid, options.range, options, account)
        return _read_whole(visible(grid, account), options, account)
    except InputError as error:
        if _lacks_a_separator(grid):
            raise InputError(f"{error}\n{NO_SEPARATOR}") from error
        raise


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
    surroundings.drop_titles(block)
    guess_orlib = not options.states_a_layout and grid.delimiter == SPACES
    if options.layout == "orlib" or (guess_orlib and looks_like_orlib(block)):
        widths = grid.widths[block.kept[ROWS]]
        if guess_orlib and widths.max() == 1 and len(widths) <= _PLAINLY_SQUARE:
            cause = "one number on each line may be a size and then a matrix, or a list of jobs"
            account.ask(cause, [as_layout("orlib"), as_layout(JOBS)])
        return read_orlib(block)
    surroundings.drop_size_line(block)
    surroundings.drop_empty_margins(block)
    surroundings.drop_rules(block)
    surroundings.read_marks(block)
    surroundings.drop_spare_labels(block)
    surroundings.drop_block_beside(block)
    surroundings.drop_footers(block)
    surroundings.drop_empty_margins(block)
    index = block.numbers(COLUMNS, slice(1))[0, 1:]
    if np.array_equal(index, np.arange(1, len(index) + 1)):  # as R writes an edge list too
        surroundings.align_short_heading(block)
    return _read_block(block, options)


def _read_block(block: Block, options: ReadOptions) -> CostTable:
    arrangement = choose_arrangement(block, options)
    try:
        if arrangement.layout == MATRIX:
            return read_matrix(block, options)
        read_list = read_edges if arrangement.layout == EDGES else read_jobs
        return read_list(block, arrangement, options)
    except InputError as error:
        raise InputError(f"{error} (it was read as {DESCRIBED[arrangement.layout]})") from error


def _read_range(grid: Grid, area: str, options: ReadOptions, account: Account) -> CostTable:
    """Read a range, hidden lines too. Costs alone take their names from the text beside them."""
    rows, columns = places_in(grid, area)
    account.outside = _passed_over(grid, rows, columns)
    inside = _upright(grid.part(rows, columns), options)
    block = Block(inside, first_reading(inside, options.decimal), account)
    if options.layout == "orlib":
        return read_orlib(block)
    surroundings.read_marks(block)
    only_costs = Kind.TEXT not in block.values.kind and not options.edges and options.cost is None
    is_matrix = only_costs and options.layout not in (EDGES, JOBS)
    if is_matrix:
        account.remedies = columns_as_jobs(block, block.kept[ROWS], len(inside.columns))
    table = read_matrix(block, options) if is_matrix else _read_block(block, options)
    if not is_matrix or any(block.labels):
        return table
    row_names = _names_beside(grid.cells[rows, : columns[0]].T)
    column_names = _names_beside(grid.cells[: rows[0], columns])
    return CostTable(f"the costs in {area}", table.costs, row_names, column_names)


def _passed_over(grid: Grid, rows: Ints, columns: Ints) -> list[str]:
    """Name the lines and columns outside a range that have a number. The others may be names."""

    def has_a_number(cells: np.ndarray) -> bool:
        return any(map(quantity, cells[:_LINES_SAMPLED].tolist()))

    other_rows = np.setdiff1d(np.arange(len(grid.lines)), rows)[:_LINES_SAMPLED]
    other_columns = np.setdiff1d(np.arange(len(grid.columns)), columns)[:_LINES_SAMPLED]
    lines = [f"line {grid.lines[at]}" for at in other_rows if has_a_number(grid.cells[at])]
    beside = [at for at in other_columns if has_a_number(grid.cells[rows, at])]
    return lines + [f"column {letters(grid.columns[at])}" for at in beside]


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
    if lines.all():
        area = range_of(grid, *map(np.flatnonzero, (filled.any(1), filled.any(0))))
        account.remedies = [{"range": area}]
        raise InputError("all its cells are hidden")
    if places:
        account.left_out.append(f"what is hidden ({listing(places, 5)}), which --range would read")
    return grid.part(np.flatnonzero(~lines), np.flatnonzero(~columns))
