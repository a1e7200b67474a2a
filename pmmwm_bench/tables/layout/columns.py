"""The facts about each column of a block, from which its layout follows."""

import csv
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise, product

import numpy as np

from ...errors import InputError, listing
from ..cells.numbers import NOT_AVAILABLE, quantity
from ..cells.values import Kind
from ..options import ReadOptions
from . import words
from .arrangement import EDGES, Arrangement, positions
from .block import COLUMNS, ROWS, Block
from .words import heads_names, names_a_cost, says

_MOST_LINES = 20_000
"""A longer file is judged by this many of its lines."""


@dataclass(frozen=True, eq=False)
class Column:
    """The cells below any heading."""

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
    def is_cost(self) -> bool:
        return says(words.COST_WORD, self.heading)

    @property
    def is_worded(self) -> bool:
        return names_a_cost(self.heading)

    @property
    def is_duration(self) -> bool:
        return self.is_worded and says(words.DURATION_WORD, self.heading)

    @property
    def is_id(self) -> bool:
        return self.is_key and not self.repeats and says(words.NAME_WORD, self.heading)

    @property
    def is_headed_as_key(self) -> bool:
        return says(words.NAME_WORD, self.heading) or says(words.KEY_WORD, self.heading)

    @property
    def is_fact(self) -> bool:
        is_named = says(words.ATTRIBUTE_WORD, self.heading) or says(words.FACT_WORD, self.heading)
        return is_named and not self.is_worded

    @cached_property
    def is_index(self) -> bool:
        """Tell whether it counts the lines.

        The first line may be a heading, and the last a total.
        """
        numbers = self.numbers[1:] if np.isnan(self.numbers[0]) else self.numbers
        differences = np.diff(numbers)[: max(len(self.cells) - 2, 1)]
        counts = len(differences) > 0 and bool((differences == 1).all())
        return counts and not self.repeats and not self.is_worded

    @property
    def varies(self) -> bool:
        return self.distinct > 1 and not self.is_index

    @property
    def could_be_costs(self) -> bool:
        """A column that counts, or is constant, is ruled out by that only if it has no heading."""
        is_of_names = self.is_id or (self.is_index and heads_names(self.heading))
        is_possible = (self.varies or bool(self.heading)) and not is_of_names
        return not self.is_text and (self.is_worded or is_possible)

    @cached_property
    def is_grouped(self) -> bool:
        runs = 1 + sum(one != other for one, other in pairwise(self.cells))
        return 1 < runs == self.distinct and len(self.cells) >= 1.5 * runs

    @property
    def could_be_a_key(self) -> bool:
        repeats_often = 2 * self.distinct <= len(self.cells) and "" not in self.cells
        return (self.is_key or repeats_often) and (self.is_text or not self.is_cost)

    def pairs_with(self, other: "Column") -> int:
        return len(set(zip(self.cells, other.cells, strict=True)))


def columns_of(block: Block, headings: int) -> list[Column]:
    """Return the columns that are not empty below so many lines of headings."""
    lines = block.kept[ROWS][headings : headings + _MOST_LINES]
    columns: list[Column] = []
    for at in block.kept[COLUMNS].tolist():
        cells = block.grid.cells[lines, at].tolist()
        numbers = block.values.number[lines, at]
        kinds = block.values.kind[lines, at]
        if not kinds.any():
            continue
        sample = [quantity(cell) for cell in islice(filter(None, cells), 50)]
        units = {found.unit for found in sample if found}
        numeric = 2 * sum(map(bool, sample)) >= len(sample) and len(units) < 3
        is_text = not numeric and Kind.TEXT in kinds
        if is_text and not columns and cells[0]:  # a report names a row once, above its edges
            cells = filled_down(cells) if 2 * cells.count("") >= len(cells) > 3 else cells
        whole = np.count_nonzero((numbers == np.floor(numbers)) | (kinds == Kind.TEXT))
        usable = len(cells) - cells.count("") if is_text else whole
        is_key = bool(usable >= max(len(cells) - 1, 1))
        above = block.grid.cells[block.kept[ROWS][:headings], at].tolist()
        heading = max(above, key=names_a_cost, default="")
        columns.append(Column(at, heading, cells, numbers, len(set(cells)), is_text, is_key))
    return columns


def filled_down(cells: list[str]) -> list[str]:
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def heading_lines(block: Block, options: ReadOptions) -> int:
    """Count the lines above a list. A second one has words, and a first cell that never recurs."""
    if not _is_headed(block, options):
        return 0
    lines = block.kept[ROWS][1:_MOST_LINES]
    if len(lines) < 2 or options.names:
        return 1
    first, *rest = block.texts(ROWS, lines[0])
    kinds = block.kinds(ROWS, slice(1, 3))
    is_text = set(kinds[0]) <= {Kind.EMPTY, Kind.TEXT} and not any(map(_may_be_a_cost, rest))
    recurs = first and first in block.grid.cells[lines[1:], block.kept[COLUMNS][0]]
    return 2 if is_text and not recurs and Kind.TEXT in kinds[0, kinds[1] == Kind.NUMBER] else 1


def _may_be_a_cost(cell: str) -> bool:
    """Tell whether it has a digit, as a mistyped cost does, or is a spreadsheet's error."""
    return any(map(str.isdigit, cell)) or cell.startswith("#")


def _is_headed(block: Block, options: ReadOptions) -> bool:
    """Tell whether the first line is a heading.

    A first edge whose cost is mistyped is no heading: its names are numbers, or come again.
    """
    if options.names is not None:
        return options.names != "none"
    first = [cell for cell in block.texts(ROWS, block.kept[ROWS][0]) if cell]
    cells = block.grid.cells[np.ix_(block.kept[ROWS][:_MOST_LINES], block.kept[COLUMNS][:3])]
    comes_again = ((cells[1:] == cells[0]) & (cells[0] != ""))[:, :2].any()
    if first[-1:] == ["0"] and not any(map(quantity, first[:-1])):
        # pandas gives a column without a name the heading 0.
        keys_repeat = any(len(set(column)) < len(column) for column in cells[1:, :2].T.tolist())
        return len(first) != 2 and keys_repeat and not comes_again
    if any(map(quantity, first)) or Kind.NO_EDGE in block.kinds(ROWS, slice(1)):
        return False
    lacks_its_cost = any(cell.lower() in NOT_AVAILABLE for cell in first[-1:])
    return any(map(names_a_cost, first)) or not (comes_again or lacks_its_cost)


def named_edges(block: Block, options: ReadOptions) -> Arrangement:
    """Return the arrangement that --edges asks for."""
    wanted = options.edges
    if isinstance(wanted, str):
        wanted = next(csv.reader([" ".join(wanted.splitlines())]), [])
    if not isinstance(wanted, list | tuple) or len(wanted) != 3:
        raise InputError(
            f"--edges takes three headings or positions, ROW,COLUMN,COST, not {options.edges!r}"
        )
    row, column, cost = (named_column(block, word, "--edges", options) for word in wanted)
    if len({row, column, cost}) < 3:
        raise InputError("--edges needs three different columns")
    first = block.grid.cells[block.kept[ROWS][0], cost]
    is_word = block.values.kind[block.kept[ROWS][0], cost] == Kind.TEXT and not quantity(first)
    is_headed = is_word or not all(str(word).strip().isdecimal() for word in wanted)
    headings = max(heading_lines(block, options), is_headed and not options.names)
    return Arrangement(EDGES, int(headings), (row, column), cost)


def named_column(block: Block, name: str | int, flag: str, options: ReadOptions) -> int:
    """Find a column by its position, by its heading, or else by its heading in another case."""
    word = str(name).strip()
    numbers = positions(block, in_a_range=options.range is not None)
    if word.isdecimal() and len(word) < 10 and int(word) in numbers:
        return numbers.index(int(word))
    lines = block.grid.cells[block.kept[ROWS][:2]].tolist()
    for headings, fold in product(lines, (str, str.casefold)):
        found = [at for at, heading in enumerate(headings) if fold(heading) == fold(word)]
        if len(found) == 1:
            return found[0]
    raise InputError(
        f"{flag}: {word!r} is not one heading, nor a position from 1 to {numbers[-1]}; "
        f"the first line has {listing([repr(heading) for heading in lines[0]])}"
    )
