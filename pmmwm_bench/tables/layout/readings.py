"""A way to read a block, and the words and flags that offer it to the user."""

from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from ..options import ReadOptions
from .block import COLUMNS, ROWS, Block

MATRIX = "matrix"
EDGES = "edges"
JOBS = "jobs"
DESCRIBED = {MATRIX: "a matrix", EDGES: "an edge list", JOBS: "a list of jobs"}


class Reading(NamedTuple):
    layout: str
    headings: int = 0
    """How many lines of headings a list has."""
    keys: tuple[int, ...] = ()
    """The grid's columns that name an edge's row and column, or a job."""
    cost: int = 0
    is_transposed: bool = False


def offers(block: Block, readings: list[Reading], options: ReadOptions) -> str:
    """Return the end of a sentence that names each layout once, with its choice of columns."""
    text = ""
    for _, group in groupby(readings, attrgetter("layout")):
        first, *others = group
        text += f"; for {describe(block, first)}, give {flag_for(block, first, options)}"
        if others:
            text += f", or with another column {choices_of(block, others, options)}"
    return text


def choices_of(block: Block, readings: list[Reading], options: ReadOptions) -> str:
    """Return the flags of readings that differ only in the column of their costs."""
    choices = []
    for reading in readings:
        flag = flag_for(block, reading, options)
        heading = _headings(block, reading)[reading.cost]
        choices.append(flag if flag.endswith(heading) else f"{flag} ({heading[:30]!r})")
    return " or ".join(choices)


def describe(block: Block, reading: Reading) -> str:
    if reading.layout == MATRIX:
        return "a matrix with its columns as the rows" if reading.is_transposed else "a matrix"
    *keys, cost = (_column(block, reading, at) for at in (*reading.keys, reading.cost))
    if reading.layout == JOBS:
        return f"a list of jobs with durations in {cost}"
    return f"an edge list from {keys[0]} to {keys[1]} with costs in {cost}"


def _column(block: Block, reading: Reading, at: int) -> str:
    heading = _headings(block, reading)[at]
    return repr(heading[:30]) if heading else block.place(COLUMNS, at)


def positions(block: Block, options: ReadOptions) -> list[int]:
    """Return each column's position from 1, as flags give it. It counts within any range."""
    return list(block.grid.columns - (block.grid.columns[0] - 1 if options.range else 0))


def _headings(block: Block, reading: Reading) -> list[str]:
    """Return the first heading of each column of the grid, or empty ones if the list has none."""
    if not reading.headings:
        return [""] * len(block.grid.columns)
    return list(block.grid.cells[(block.labels[ROWS] or block.kept[ROWS])[0]].tolist())


def flag_for(block: Block, reading: Reading, options: ReadOptions) -> str:
    if reading.layout == MATRIX:
        return "--layout matrix --transpose" if reading.is_transposed else "--layout matrix"
    if block.grid.is_turned:  # --cost names a column, and these jobs stand side by side
        return f"--layout jobs {block.range_flag(block.kept[ROWS], [reading.cost])}"
    columns = [*reading.keys, reading.cost] if reading.layout == EDGES else [reading.cost]
    if reading.layout == EDGES and columns == block.kept[COLUMNS].tolist():
        return "--layout edges"
    # By heading where that needs no quoting and cannot be mistaken, and else by position.
    headings = _headings(block, reading)
    words = [headings[at] for at in columns]
    if not all(word.isidentifier() and headings.count(word) == 1 for word in words):
        words = [str(positions(block, options)[at]) for at in columns]
    flag = "--edges" if reading.layout == EDGES else "--layout jobs --cost"
    return f"{flag} {','.join(words)}"
