"""Where a block has its costs, and the options that state that."""

from typing import NamedTuple

from ...kernels.arrays import Ints
from ..options import Answer, ReadOptions, as_layout
from .block import COLUMNS, ROWS, Block

MATRIX = "matrix"
EDGES = "edges"
JOBS = "jobs"
DESCRIBED = {MATRIX: "a matrix", EDGES: "an edge list", JOBS: "a list of jobs"}


class Arrangement(NamedTuple):
    """A layout, with the columns that a list uses."""

    layout: str
    headings: int = 0
    """How many lines of headings a list has."""
    keys: tuple[int, ...] = ()
    """The grid's columns that name an edge's row and column, or a job."""
    cost: int = 0
    is_transposed: bool = False


def positions(block: Block, *, in_a_range: bool) -> list[int]:
    """Return each column's position from 1, as flags give it. It counts within any range."""
    return list(block.grid.columns - (block.grid.columns[0] - 1 if in_a_range else 0))


def answer_for(
    block: Block, arrangement: Arrangement, options: ReadOptions, lines: Ints | None = None
) -> Answer:
    """Return the options that state the arrangement, and with `lines` that just those are read."""
    if arrangement.layout == MATRIX:
        return as_layout(MATRIX) | ({"transpose": True} if arrangement.is_transposed else {})
    if block.grid.is_turned:  # --cost names a column, and these jobs stand side by side
        rows = block.kept[ROWS] if lines is None else lines
        return as_layout(JOBS) | {"range": block.area(rows, [*arrangement.keys, arrangement.cost])}
    is_edges = arrangement.layout == EDGES
    columns = [*arrangement.keys, arrangement.cost] if is_edges else [arrangement.cost]
    heading_line = (block.labels[ROWS] or block.kept[ROWS])[0]
    headings = block.grid.cells[heading_line].tolist()
    is_headed = arrangement.headings and (lines is None or heading_line in lines)
    # By heading where that needs no quoting and cannot be mistaken, and else by position.
    words = [headings[at] for at in columns]
    if not (is_headed and all(word.isidentifier() and headings.count(word) == 1 for word in words)):
        numbers = positions(block, in_a_range=lines is not None or options.range is not None)
        words = [str(numbers[at]) for at in columns]
    answer = as_layout(edges=",".join(words)) if is_edges else as_layout(JOBS, cost=words[0])
    if lines is not None:
        last = max(*block.kept[COLUMNS].tolist(), *arrangement.keys, arrangement.cost)
        answer["range"] = block.area(lines, range(last + 1))
    return answer
