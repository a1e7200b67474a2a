"""Whether a block is an edge list, and which columns hold its rows, columns and costs."""

import csv
from typing import NamedTuple

import numpy as np

from ..errors import InputError, listing
from .block import COLUMNS, ROWS, Block
from .edge_keys import (
    COST_WORD,
    SAMPLE_LINES,
    Column,
    Keys,
    columns_of,
    could_name_a_cost,
    distinct_pairs,
    find_keys,
)
from .numbers import quantity
from .options import ReadOptions
from .values import Kind

_MOST_COLUMNS = 24
"""A wider block is a matrix, unless a flag says otherwise."""
_MOST_FLAGS = 6


class EdgeRoles(NamedTuple):
    """Indices of the grid's columns."""

    row: int
    column: int
    cost: int
    headed: bool


def edge_roles(block: Block, options: ReadOptions) -> EdgeRoles | None:
    """None for a matrix."""
    if options.edges is not None:
        return _as_asked(block, options)
    asked, notes = options.layout == "edges", block.account.notes
    # --names describes a matrix, unless an edge list is asked for as well.
    is_matrix = (
        options.layout == "matrix" or options.names or len(block.kept[COLUMNS]) > _MOST_COLUMNS
    )
    if is_matrix and not asked:
        return None
    headed = _is_headed(block, options)
    columns = columns_of(block, headed)
    if len(columns) < 3:
        if asked:
            raise InputError("it has no edges; an edge is a row, a column and a cost")
        return None
    keys = find_keys(columns, asked=asked, transposed=options.transpose)
    if keys is None:
        could_be_edges = len(columns) == 3 and columns[0].is_key and columns[1].is_key
        if could_be_edges and block.texts(ROWS, block.kept[ROWS][0])[0]:
            notes.append("three columns, read as a matrix; for an edge list, give --layout edges")
        return None
    cost = _cost(block, columns, keys, asked)
    if cost is None:
        return None

    row, column = keys
    if cost.at < row.at and row.distinct > column.distinct and not options.transpose:
        row, column = column, row
        notes.append(
            f"the rows are taken from {_name(block, row)}, because {_name(block, column)} has more "
            "entries, and each row needs a column of its own"
        )
    if not asked and not _is_clear(keys, cost, len(columns)):
        notes.append(
            f"read as an edge list with the costs in {_name(block, cost)}; for a matrix, give "
            "--layout matrix"
        )
    if headed and not options.names and not could_name_a_cost(cost.heading) and len(row.cells) < 3:
        notes.append("the first line was read as a heading; if it is an edge, mend its cost")
    return EdgeRoles(row.at, column.at, cost.at, headed)


def _is_headed(block: Block, options: ReadOptions) -> bool:
    """A first edge whose cost is mistyped is no heading: its names are numbers, or come again."""
    if options.names is not None:
        return options.names != "none"
    first = [cell for cell in block.texts(ROWS, block.kept[ROWS][0]) if cell]
    cells = block.grid.cells[np.ix_(block.kept[ROWS][:SAMPLE_LINES], block.kept[COLUMNS][:3])]
    comes_again = ((cells[1:] == cells[0]) & (cells[0] != ""))[:, :2].any()
    if first[-1:] == ["0"] and not any(map(quantity, first[:-1])):
        # pandas gives a column without a name the heading 0.
        keys_repeat = any(len(set(column)) < len(column) for column in cells[1:, :2].T.tolist())
        return len(first) != 2 and keys_repeat and not comes_again
    if len(first) < 3 or any(map(quantity, first)) or Kind.NO_EDGE in block.kinds(ROWS, slice(1)):
        return False
    return any(map(could_name_a_cost, first)) or not comes_again


def _is_clear(keys: Keys, cost: Column, width: int) -> bool:
    if width == 3 and all(key.is_text for key in keys):
        return True
    lines = len(cost.cells)
    many_pairs = lines > 3 * width and distinct_pairs(*keys) == lines
    worded = bool(COST_WORD.fullmatch(cost.heading))
    return all(key.repeats for key in keys) and (many_pairs or worded)


def _cost(block: Block, columns: list[Column], keys: Keys, asked: bool) -> Column | None:
    """An index, and a column that is the same throughout, are the last to be taken."""
    rest = [column for column in columns if column not in keys]
    numeric = [column for column in rest if not column.is_text]
    if not numeric:
        return rest[0] if asked or (len(rest) == 1 and keys[1].is_text) else None
    indices = [column for column in numeric if column.counts_lines and column.at < keys[0].at]
    plausible = [column for column in numeric if column.distinct > 1 and column not in indices]
    choices = [column for column in numeric if COST_WORD.fullmatch(column.heading)]
    choices = choices or plausible or numeric
    cost = next((column for column in choices if could_name_a_cost(column.heading)), choices[0])

    others = [column for column in plausible if column is not cost][:_MOST_FLAGS]
    flags = [_flag(block, columns, *keys, choice) for choice in (cost, *others)]
    if len(choices) > 1 and not (asked or could_name_a_cost(cost.heading)):
        raise InputError(
            "it is an edge list with several columns that could be the costs; give "
            f"{' or '.join(flags)}; for a matrix, give --layout matrix"
        )
    if others:
        block.account.notes.append(
            f"the costs are taken from {_name(block, cost)}; for others, give "
            f"{' or '.join(flags[1:])}"
        )
    return cost


def _name(block: Block, column: Column) -> str:
    return repr(column.heading[:30]) if column.heading else block.place(COLUMNS, column.at)


def _flag(block: Block, columns: list[Column], *chosen: Column) -> str:
    """By heading where that needs no quoting and cannot be mistaken, and else by position."""
    headings, words = [column.heading for column in columns], [column.heading for column in chosen]
    if not all(word.isidentifier() and headings.count(word) == 1 for word in words):
        words = [str(block.grid.columns[column.at]) for column in chosen]
    return f"--edges {','.join(words)}"


def _as_asked(block: Block, options: ReadOptions) -> EdgeRoles:
    """Positions count in the file's columns, or within the range if there is one."""
    wanted = options.edges
    if isinstance(wanted, str):
        wanted = next(csv.reader([" ".join(wanted.splitlines())]), [])
    if not isinstance(wanted, list | tuple) or len(wanted) != 3:
        raise InputError(
            f"--edges takes three headings or positions, ROW,COLUMN,COST, not {options.edges!r}"
        )
    first = block.kept[ROWS][0]
    headings = block.grid.cells[first].tolist()
    folded = [heading.casefold() for heading in headings]
    positions = (block.grid.columns - (block.grid.columns[0] - 1 if options.range else 0)).tolist()
    chosen, by_heading = [], False
    for word in (str(word).strip() for word in wanted):
        if word.isdecimal() and len(word) < 10 and int(word) in positions:
            chosen.append(positions.index(int(word)))
            continue
        among, key = (headings, word) if word in headings else (folded, word.casefold())
        if among.count(key) != 1:
            raise InputError(
                f"--edges: {word!r} is not one heading, nor a position from 1 to {positions[-1]}; "
                f"the first line has {listing([repr(heading) for heading in headings])}"
            )
        chosen.append(among.index(key))
        by_heading = True
    if len(set(chosen)) < 3:
        raise InputError("--edges needs three different columns")
    row, column, cost = chosen
    is_word = block.values.kind[first, cost] == Kind.TEXT and not quantity(headings[cost])
    headed = options.names != "none" if options.names else by_heading or bool(is_word)
    return EdgeRoles(row, column, cost, headed)
