"""The facts about each column of a block, by which its layouts are scored."""

import csv
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from ...errors import InputError, listing
from ..cells.numbers import quantity
from ..cells.values import Kind
from ..options import ReadOptions
from .block import COLUMNS, ROWS, Block
from .rules import COST_WORD, MEASURE_WORD, NAME_WORD

_MOST_LINES = 20_000
"""A longer file is judged by this many of its lines."""


def names_a_cost(heading: str) -> bool:
    return bool(COST_WORD.fullmatch(heading) or MEASURE_WORD.fullmatch(heading))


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
        return bool(COST_WORD.fullmatch(self.heading))

    @property
    def is_worded(self) -> bool:
        return names_a_cost(self.heading)

    @property
    def is_id(self) -> bool:
        return self.is_key and not self.repeats and bool(NAME_WORD.fullmatch(self.heading))

    @cached_property
    def counts_lines(self) -> bool:
        """The first line may be a heading of numbers, and the last a total."""
        numbers = self.numbers[np.isnan(self.numbers[0]) * 1 :]
        differences = np.diff(numbers)[: max(len(self.cells) - 2, 1)]
        return len(differences) > 0 and bool((differences == 1).all()) and not self.repeats

    @property
    def is_index(self) -> bool:
        return self.counts_lines and not self.is_worded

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

    def describes(self, keys: tuple["Column", ...]) -> bool:
        """Whether an entry of one of the keys always comes with the same entry of this."""
        often = [key for key in keys if 2 * key.distinct <= len(self.cells)]
        return not self.is_worded and any(self.pairs_with(key) == key.distinct for key in often)


def columns_of(block: Block, headed: bool) -> list[Column]:
    """Those that are not empty."""
    lines = block.kept[ROWS][headed : headed + _MOST_LINES]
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
        heading = block.grid.cells[block.kept[ROWS][0], at] if headed else ""
        columns.append(Column(at, heading, cells, numbers, len(set(cells)), is_text, is_key))
    return columns


def filled_down(cells: list[str]) -> list[str]:
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def is_headed(block: Block, options: ReadOptions) -> bool:
    """A first edge whose cost is mistyped is no heading: its names are numbers, or come again."""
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
    return any(map(names_a_cost, first)) or not comes_again


def named_columns(block: Block, options: ReadOptions) -> tuple[bool, list[int]]:
    """Whether there is a heading, and the columns of --edges. Positions count within any range."""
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
    chosen = []
    by_heading = False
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
    cost = chosen[2]
    is_word = block.values.kind[first, cost] == Kind.TEXT and not quantity(headings[cost])
    headed = options.names != "none" if options.names else by_heading or bool(is_word)
    return headed, chosen
