"""A way to read a block, and the words and flags that offer it to the user."""

from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from ..offers import Choice, Offer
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


def offers(block: Block, readings: list[Reading], options: ReadOptions) -> list[Offer]:
    """Offer each layout once, with its choice of columns."""
    found = []
    for layout, group in groupby(readings, attrgetter("layout")):
        alike = list(group)
        choices = [_choice(block, reading, options) for reading in alike]
        found.append(Offer(describe(block, alike[0]), DESCRIBED[layout], choices))
    return found


def choices_of(block: Block, readings: list[Reading], options: ReadOptions) -> str:
    """Return the flags of readings that differ only in the column of their costs."""
    return " or ".join(str(_choice(block, reading, options)) for reading in readings)


def _choice(block: Block, reading: Reading, options: ReadOptions) -> Choice:
    flags = flag_for(block, reading, options)
    heading = _headings(block, reading)[reading.cost]
    return Choice(flags, "" if flags.endswith(heading) else heading)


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
