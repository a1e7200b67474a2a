"""Whether a block is an edge list, and which of its columns are the row, the column and the cost.

The evidence is a pair of key columns: each repeats its entries, and no pair of them comes twice.
"""

import csv
import re
import shlex
from dataclasses import dataclass
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from ..errors import InputError, listing
from .block import COLUMNS, ROWS, Block
from .evidence import NAME_WORD
from .numbers import quantity
from .options import ReadOptions
from .values import Kind

_SAMPLE_LINES, _MOST_COLUMNS = 20_000, 24
_UNIT = r"(\s*[(\[].*|[ _]\w{1,7})?"
_COST_WORD = re.compile(
    rf"(\w+[ _])?(costs?|weights?|price|kosten|co[uû]t|costo|coste|custo){_UNIT}", re.I
)
_MEASURE_WORD = re.compile(
    rf"(\w+[ _])?(time|duration|distance|value|minutes|seconds|hours){_UNIT}", re.I
)


class EdgeRoles(NamedTuple):
    """Indices of the grid's columns."""

    row: int
    column: int
    cost: int
    headed: bool


@dataclass(frozen=True)
class _Column:
    at: int
    heading: str
    cells: list[str]
    numbers: np.ndarray
    distinct: int
    is_text: bool
    """Names, and no numbers with or without a unit."""
    is_key: bool
    """Text, or whole numbers, and hardly ever empty."""

    @property
    def repeats(self) -> bool:
        return self.distinct < len(self.cells)

    @property
    def counts_lines(self) -> bool:
        return (
            len(self.cells) > 1
            and bool((np.diff(self.numbers[:-1]) == 1).all())
            and not self.repeats
            and self.numbers[1] - self.numbers[0] == 1
        )


def _columns(block: Block, headed: bool) -> list[_Column]:
    lines, columns = block.kept[ROWS][headed : headed + _SAMPLE_LINES], []
    for at in block.kept[COLUMNS].tolist():
        cells, numbers = block.grid.cells[lines, at].tolist(), block.values.number[lines, at]
        kinds = block.values.kind[lines, at]
        if not kinds.any():
            continue
        sample = [quantity(cell) for cell in islice(filter(None, cells), 50)]
        units = {found.unit for found in sample if found}
        numeric = 2 * sum(map(bool, sample)) >= len(sample) and len(units) < 3
        is_text = not numeric and Kind.TEXT in kinds
        whole = (numbers == np.floor(numbers)) | (kinds == Kind.TEXT)
        is_key = np.count_nonzero(kinds) >= len(cells) - 1 and (
            is_text or whole.sum() >= len(cells) - 1
        )
        heading = block.grid.cells[block.kept[ROWS][0], at] if headed else ""
        columns.append(_Column(at, heading, cells, numbers, len(set(cells)), is_text, bool(is_key)))
    return columns


def _is_headed(block: Block, options: ReadOptions) -> bool:
    """A first edge whose cost is mistyped is no heading: its names are numbers, or come again."""
    if options.names is not None:
        return options.names != "none"
    first = [cell for cell in block.texts(ROWS, block.kept[ROWS][0]) if cell]
    if len(first) < 3 or any(map(quantity, first)) or Kind.NO_EDGE in block.kinds(ROWS, slice(1)):
        return False
    if any(map(_names_a_cost, first)):
        return True
    cells = block.grid.cells[np.ix_(block.kept[ROWS][:_SAMPLE_LINES], block.kept[COLUMNS][:2])]
    return not ((cells[1:] == cells[0]) & (cells[0] != "")).any()


def _names_a_cost(heading: str) -> bool:
    return bool(_COST_WORD.fullmatch(heading) or _MEASURE_WORD.fullmatch(heading))


def edge_roles(block: Block, options: ReadOptions) -> EdgeRoles | None:
    """None for a matrix."""
    if options.edges is not None:
        return _as_asked(block, options)
    asked = options.layout == "edges"
    if options.layout == "matrix" or (options.names and not asked):
        return None  # --names describes a matrix, unless an edge list is asked for as well
    if len(block.kept[COLUMNS]) > _MOST_COLUMNS and not asked:
        return None
    headed = _is_headed(block, options)
    columns = _columns(block, headed)
    if len(columns) < 3:
        if asked:
            raise InputError("it has no edges; an edge is a row, a column and a cost")
        return None
    keys = _keys(columns, asked, options.transpose)
    if keys is None:
        three_numbers = len(columns) == 3 and all(column.is_key for column in columns[:2])
        if three_numbers and block.texts(ROWS, block.kept[ROWS][0])[0]:
            block.account.notes.append(
                "three columns, read as a matrix; for an edge list, give --layout edges"
            )
        return None

    rest = [column for column in columns if column not in keys]
    cost = _cost(block, columns, keys, rest, asked)
    if cost is None:
        return None
    row, column = keys
    if cost.at < row.at and row.distinct > column.distinct and not options.transpose:
        row, column = column, row
        block.account.notes.append(
            f"the rows are taken from {_name(block, row)}, because {_name(block, column)} has more "
            "entries, and each row needs a column of its own"
        )
    if not asked and not (row.is_text and column.is_text and len(rest) == 1):
        many = len(row.cells) > 3 * len(columns) and _pairs(row, column) == len(row.cells)
        if not ((many or _COST_WORD.fullmatch(cost.heading)) and row.repeats and column.repeats):
            block.account.notes.append(
                f"read as an edge list with the costs in {_name(block, cost)}; for a matrix, give "
                "--layout matrix"
            )
    if headed and not options.names and not _names_a_cost(cost.heading) and len(row.cells) < 3:
        block.account.notes.append(
            "the first line was read as a heading; if it is an edge, mend its cost"
        )
    return EdgeRoles(row.at, column.at, cost.at, headed)


def _keys(columns: list[_Column], asked: bool, transposed: bool) -> tuple[_Column, _Column] | None:
    lines = len(columns[0].cells)
    if len(columns) > 3 and columns[0].counts_lines and not _names_a_cost(columns[0].heading):
        keys = _keys(columns[1:], False, transposed)  # the first is an index, or names of rows
        named_rows = keys is not None and not (keys[0].repeats and keys[1].repeats)
        if keys is not None and (
            not named_rows or (keys[0].is_text and keys[1].is_text and len(columns) == 4)
        ):
            return keys
    texts = [column for column in columns if column.is_text and column.is_key]
    costs = [column for column in columns if _COST_WORD.fullmatch(column.heading)]
    measures = costs or [column for column in columns if _names_a_cost(column.heading)]
    if len(columns) == 3:
        cost = measures[0] if len(measures) == 1 and not measures[0].is_text else columns[2]
        if cost.is_text or (not cost.heading and not all(column.is_key for column in columns[:2])):
            cost = next((column for column in columns if not column.is_key), None) or next(
                (column for column in columns[::-1] if not column.is_text), cost
            )
        first, second = (column for column in columns if column is not cost)
        worded = cost in costs or (cost in measures and (lines > 2 or not first.is_text))
        if asked or second.is_text or worded:
            return first, second
        paired = first.is_key and second.is_key and first.repeats and second.repeats
        small = (
            bool(cost.heading)
            and lines == 3
            and _are_numbered(first, second)
            and _pairs(first, second) == 3
        )
        return (first, second) if paired and (lines > 3 or first.is_text or small) else None

    best, best_score = None, 0.0
    candidates = [column for column in columns if column.is_key and column not in costs]
    for first, second in combinations(candidates, 2):
        score = _pair_score(first, second, columns, bool(measures), transposed)
        if score > best_score:
            best, best_score = (first, second), score
    if best is None and (asked or (len(texts) >= 2 and columns[2] in measures)):
        first, second = [column for column in columns if column not in measures[:1]][:2]
        return first, second
    return best


def _are_numbered(*columns: _Column) -> bool:
    """Keys that count from 0 or 1 without a gap."""
    return all(
        np.nanmin(column.numbers, initial=np.inf) <= 1
        and np.nanmax(column.numbers, initial=0) <= column.distinct
        for column in columns
    )


def _pairs(first: _Column, second: _Column) -> int:
    return len(set(zip(first.cells, second.cells, strict=True)))


def _pair_score(
    first: _Column, second: _Column, columns: list[_Column], worded: bool, transposed: bool
) -> float:
    """0 if these two are not the keys of an edge list with more than three columns."""
    lines, both_text = len(first.cells), first.is_text and second.is_text
    others = [column for column in columns if column not in (first, second) and not column.is_text]
    if not others or min(first.distinct, second.distinct) < 2:
        return 0
    if (
        not (first.repeats and (second.repeats or both_text))
        or _pairs(first, second) < 0.95 * lines
    ):
        return 0
    # A matrix has names that tell its rows apart, or is no taller than it is wide.
    has_row_names = any(
        column.is_text and not column.repeats for column in columns[: columns.index(first) + 2]
    )
    fits_a_matrix = lines <= len(others) + 2 - first.is_text - second.is_text
    named = sum(bool(NAME_WORD.fullmatch(column.heading)) for column in (first, second))
    if (has_row_names and not (both_text and worded)) or (
        fits_a_matrix and not (worded and (both_text or named))
    ):
        return 0
    density = lines / (first.distinct * second.distinct)
    runs = sum(a != b for a, b in zip(first.cells, first.cells[1:], strict=False)) + 1
    grouped = runs == first.distinct and lines >= 1.5 * runs
    if not (first.is_text or second.is_text or worded or named) and not (
        grouped or (density > 0.6 and not transposed)
    ):
        return 0
    return 2 * (first.is_text + second.is_text) + named + grouped + density + 1 / (2 + second.at)


def _cost(
    block: Block,
    columns: list[_Column],
    keys: tuple[_Column, _Column],
    rest: list[_Column],
    asked: bool,
) -> _Column | None:
    numeric = [column for column in rest if not column.is_text]
    if len(rest) == 1 and (asked or keys[1].is_text or numeric):
        return rest[0]
    worded = [column for column in numeric if _COST_WORD.fullmatch(column.heading)]
    plausible = [
        column
        for column in numeric
        if column.distinct > 1 and not (column.counts_lines and column.at < keys[0].at)
    ]
    choices = worded or plausible or numeric
    if not choices:
        return rest[0] if asked else None
    cost = next((column for column in choices if _names_a_cost(column.heading)), choices[0])
    flags = [_flag(block, columns, *keys, other) for other in plausible if other is not cost]
    if len(choices) > 1 and not (asked or _names_a_cost(cost.heading)):
        raise InputError(
            "it is an edge list with several columns that could be the costs; give "
            f"{' or '.join([_flag(block, columns, *keys, cost), *flags][:6])}; for a matrix, give "
            "--layout matrix"
        )
    if flags:
        block.account.notes.append(
            f"the costs are taken from {_name(block, cost)}; for others, give "
            f"{' or '.join(flags[:6])}"
        )
    return cost


def _name(block: Block, column: _Column) -> str:
    return repr(column.heading[:30]) if column.heading else block.place(COLUMNS, column.at)


def _flag(block: Block, columns: list[_Column], *chosen: _Column) -> str:
    """By heading where that needs no quoting and cannot be mistaken, and else by position."""
    headings = [column.heading for column in columns]
    usable = all(
        column.heading.isidentifier() and headings.count(column.heading) == 1 for column in chosen
    )
    words = [column.heading if usable else str(block.grid.columns[column.at]) for column in chosen]
    return f"--edges {shlex.quote(','.join(words)) if not usable else ','.join(words)}"


def _as_asked(block: Block, options: ReadOptions) -> EdgeRoles:
    """Positions count in the file's columns, or within the range if there is one."""
    edges = options.edges or ""
    wanted = (
        next(csv.reader([edges.replace("\n", " ").replace("\r", " ")]), [])
        if isinstance(edges, str)
        else edges
    )
    if not isinstance(wanted, list | tuple) or len(wanted) != 3:
        raise InputError(
            f"--edges takes three headings or positions, ROW,COLUMN,COST, not {edges!r}"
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
    cost = headings[chosen[2]]
    is_word = block.values.kind[first, chosen[2]] == Kind.TEXT and not quantity(cost)
    headed = options.names != "none" if options.names else by_heading or bool(is_word)
    return EdgeRoles(chosen[0], chosen[1], chosen[2], headed)
