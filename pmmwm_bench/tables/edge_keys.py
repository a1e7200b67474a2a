"""The evidence for an edge list: two columns that each repeat their entries, with no pair twice."""

import re
from dataclasses import dataclass
from itertools import combinations, islice, pairwise

import numpy as np

from .block import COLUMNS, ROWS, Block
from .evidence import NAME_WORD
from .numbers import quantity
from .values import Kind

SAMPLE_LINES = 20_000
_UNIT = r"(\s*[(\[].*|[ _]\w{1,7})?"
COST_WORD = re.compile(
    rf"(\w+[ _])?(costs?|weights?|price|kosten|co[uû]t|costo|coste|custo){_UNIT}", re.I
)
_MEASURE_WORD = re.compile(
    rf"(\w+[ _])?(time|duration|distance|value|minutes|seconds|hours){_UNIT}", re.I
)
_DISTINCT_PAIRS = 0.95
"""The share of the lines whose pair of keys must be their own."""
_DENSE = 0.6
"""The share of all pairs that two columns of numbers must list, with nothing else to go by."""


def could_name_a_cost(heading: str) -> bool:
    return bool(COST_WORD.fullmatch(heading) or _MEASURE_WORD.fullmatch(heading))


@dataclass(frozen=True, eq=False)
class Column:
    """The first lines of one column of a block, below any heading."""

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
        """Like an index. The last line may be a total, which has none."""
        steps = np.diff(self.numbers)[: max(len(self.cells) - 2, 1)]
        return len(steps) > 0 and bool((steps == 1).all()) and not self.repeats

    @property
    def is_numbered(self) -> bool:
        """Whether its entries count from 0 or 1 without a gap."""
        least, most = np.nanmin(self.numbers, initial=np.inf), np.nanmax(self.numbers, initial=0)
        return bool(least <= 1 and most <= self.distinct)


Keys = tuple[Column, Column]


def columns_of(block: Block, headed: bool) -> list[Column]:
    """Those that are not empty."""
    lines, columns = block.kept[ROWS][headed : headed + SAMPLE_LINES], []
    for at in block.kept[COLUMNS].tolist():
        cells, numbers = block.grid.cells[lines, at].tolist(), block.values.number[lines, at]
        kinds = block.values.kind[lines, at]
        if not kinds.any():
            continue
        sample = [quantity(cell) for cell in islice(filter(None, cells), 50)]
        units = {found.unit for found in sample if found}
        numeric = 2 * sum(map(bool, sample)) >= len(sample) and len(units) < 3
        is_text = not numeric and Kind.TEXT in kinds
        whole = np.count_nonzero((numbers == np.floor(numbers)) | (kinds == Kind.TEXT))
        filled = np.count_nonzero(kinds)
        is_key = bool((filled if is_text else whole) >= len(cells) - 1)
        heading = block.grid.cells[block.kept[ROWS][0], at] if headed else ""
        columns.append(Column(at, heading, cells, numbers, len(set(cells)), is_text, is_key))
    return columns


def distinct_pairs(first: Column, second: Column) -> int:
    return len(set(zip(first.cells, second.cells, strict=True)))


def find_keys(columns: list[Column], *, asked: bool, transposed: bool) -> Keys | None:
    """None for a matrix. If an edge list was `asked` for, the likeliest keys whatever they are."""
    if len(columns) == 3:
        return _keys_of_three(columns, asked)
    if columns[0].counts_lines and not could_name_a_cost(columns[0].heading):
        # The first column is an index, unless it numbers the rows of a matrix.
        keys = find_keys(columns[1:], asked=False, transposed=transposed)
        if keys and all(key.repeats for key in keys):
            return keys
        if keys and all(key.is_text for key in keys) and len(columns) == 4:
            return keys

    costs, measures = _headed_like_costs(columns)
    pairs = list(combinations([own for own in columns if own.is_key and own not in costs], 2))
    scores = [_score(pair, columns, bool(measures), transposed) for pair in pairs]
    if max(scores, default=0) > 0:
        return pairs[scores.index(max(scores))]
    names_then_cost = (
        sum(own.is_text and own.is_key for own in columns) > 1 and columns[2] in measures
    )
    if asked or names_then_cost:
        first, second = [own for own in columns if own not in measures[:1]][:2]
        return first, second
    return None


def _headed_like_costs(columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """Those with a word for cost; and those again, or else those with a word such as "time"."""
    costs = [column for column in columns if COST_WORD.fullmatch(column.heading)]
    return costs, costs or [column for column in columns if could_name_a_cost(column.heading)]


def _keys_of_three(columns: list[Column], asked: bool) -> Keys | None:
    costs, measures = _headed_like_costs(columns)
    cost = measures[0] if len(measures) == 1 and not measures[0].is_text else columns[2]
    if cost.is_text or not (cost.heading or (columns[0].is_key and columns[1].is_key)):
        no_keys = [column for column in columns if not column.is_key]
        numeric = [column for column in reversed(columns) if not column.is_text]
        cost = [*no_keys, *numeric, cost][0]
    first, second = (column for column in columns if column is not cost)
    lines = len(first.cells)

    # Names and two columns of costs make a matrix of two rows at most, whatever the headings.
    could_be_a_matrix = lines <= 2 and first.is_text
    if asked or second.is_text or cost in costs or (cost in measures and not could_be_a_matrix):
        return first, second
    if not all(key.is_key and key.repeats for key in (first, second)):
        return None
    numbered = first.is_numbered and second.is_numbered and distinct_pairs(first, second) == lines
    if lines > 3 or first.is_text or (numbered and cost.heading and lines == 3):
        return first, second
    return None


def _score(keys: Keys, columns: list[Column], worded: bool, transposed: bool) -> float:
    """How much these two look like the keys among more than three columns; 0 if they cannot be."""
    first, second = keys
    lines, texts = len(first.cells), first.is_text + second.is_text
    numeric = [column for column in columns if column not in keys and not column.is_text]
    repeated = first.repeats and (second.repeats or texts == 2)
    if not numeric or not repeated or min(first.distinct, second.distinct) < 2:
        return 0
    if distinct_pairs(first, second) < _DISTINCT_PAIRS * lines:
        return 0

    # A matrix has names that tell its rows apart, or is no taller than it is wide.
    named = sum(bool(NAME_WORD.fullmatch(key.heading)) for key in keys)
    leading = columns[: columns.index(first) + 2]
    if any(own.is_text and not own.repeats for own in leading) and not (worded and texts == 2):
        return 0
    if lines <= len(numeric) + 2 - texts and not (worded and (texts == 2 or named)):
        return 0

    density = lines / (first.distinct * second.distinct)
    runs = 1 + sum(one != other for one, other in pairwise(first.cells))
    grouped = runs == first.distinct and lines >= 1.5 * runs
    if not (texts or worded or named or grouped or (density > _DENSE and not transposed)):
        return 0
    further_left = 1 / (2 + second.at)
    return 2 * texts + named + grouped + density + further_left
