"""A way to read a block, and the words and flags that offer it to the user."""

from typing import NamedTuple

from ..options import ReadOptions
from .block import COLUMNS, ROWS, Block

MATRIX = "matrix"
EDGES = "edges"
JOBS = "jobs"
DESCRIBED = {MATRIX: "a matrix", EDGES: "an edge list", JOBS: "a list of jobs"}
_MOST_OFFERS = 8


class Reading(NamedTuple):
    layout: str
    headings: int = 0
    """How many lines of headings a list has."""
    keys: tuple[int, ...] = ()
    """The grid's columns that name an edge's row and column, or a job."""
    cost: int = 0
    is_transposed: bool = False


def offers(block: Block, readings: list[Reading], options: ReadOptions) -> str:
    """Return the end of a sentence that names each reading with its flag."""
    return "".join(
        f"; for {describe(block, one)}, give {flag_for(block, one, options)}"
        for one in readings[:_MOST_OFFERS]
    )


def describe(block: Block, reading: Reading) -> str:
    if reading.layout == MATRIX:
        return "a matrix" + " with its columns as the rows" * reading.is_transposed
    *keys, cost = (
        repr(word[:30]) if (word := _heading(block, reading, at)) else block.place(COLUMNS, at)
        for at in (*reading.keys, reading.cost)
    )
    if reading.layout == JOBS:
        return f"a list of jobs with durations in {cost}"
    return f"an edge list from {keys[0]} to {keys[1]} with costs in {cost}"


def positions(block: Block, options: ReadOptions) -> list[int]:
    """Return each column's position from 1, as flags give it. It counts within any range."""
    return list(block.grid.columns - (block.grid.columns[0] - 1 if options.range else 0))


def _heading(block: Block, reading: Reading, at: int) -> str:
    return block.grid.cells[block.kept[ROWS][0], at] if reading.headings else ""


def flag_for(block: Block, reading: Reading, options: ReadOptions) -> str:
    if reading.layout == MATRIX:
        return "--layout matrix" + " --transpose" * reading.is_transposed
    columns = [*reading.keys, reading.cost] if reading.layout == EDGES else [reading.cost]
    if reading.layout == EDGES and columns == block.kept[COLUMNS].tolist():
        return "--layout edges"
    # By heading where that needs no quoting and cannot be mistaken, and else by position.
    headings = block.grid.cells[block.kept[ROWS][0]].tolist()
    words = [_heading(block, reading, at) for at in columns]
    if not all(word.isidentifier() and headings.count(word) == 1 for word in words):
        words = [str(positions(block, options)[at]) for at in columns]
    flag = "--edges" if reading.layout == EDGES else "--layout jobs --cost"
    return f"{flag} {','.join(words)}"
