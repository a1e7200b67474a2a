"""An edge list: a row, a column and a cost on each line."""

import re
from unicodedata import normalize

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ..cells.values import Kind, numbered
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .columns import filled_down
from .left_out import SIZE
from .lists import (
    as_slice,
    costs_in_column,
    drop_total,
    edge_costs,
    finish_the_roles,
    take_headings,
)
from .readings import Reading

_WHOLE_WITH_DECIMALS = re.compile(r"\d{1,15}[.,]0*|\d(\.\d{1,18})?[eE]\+?\d\d?")


def read_edges(block: Block, reading: Reading, options: ReadOptions) -> CostTable:
    """Read an edge list. Rows and columns come in the order in which they first appear."""
    take_headings(block, reading, options)
    row_word, column_word = ((block.names_of(COLUMNS, at) or [""])[0][:30] for at in reading.keys)
    kind = f"an edge list with rows from {row_word!r}" if reading.headings else "an edge list"
    if not options.range:
        _drop_size_line(block, reading)
        drop_total(block, reading)
    _refuse_short_and_long_lines(block, reading, options)
    finish_the_roles(block, reading, options)

    lines = as_slice(block.kept[ROWS])
    doubts = block.account.doubts
    grid = block.grid.part(lines, slice(reading.cost, reading.cost + 1))
    keys = [block.grid.cells[lines, at] for at in reading.keys]
    if keys[0][0] and 2 * np.count_nonzero(keys[0] == "") >= len(keys[0]) > 3:
        keys[0] = np.array(filled_down(keys[0].tolist()), object)
        block.account.notes.append("a line without a row belongs to the row above it")
    nameless = grid.lines[(keys[0] == "") | (keys[1] == "")]
    if len(nameless):
        raise InputError(f"line {nameless[0]}: the name of the row or column is empty")
    (rows, row_names), (columns, column_names) = (_keys(cells, doubts) for cells in keys)

    def place(at: int, _: int = 0) -> str:
        names = f"row {row_names[rows[at]]!r}, column {column_names[columns[at]]!r}"
        return f"line {grid.lines[at]} ({names})"

    costs = costs_in_column(block, reading.cost, options, place)
    edges = edge_costs((len(row_names), len(column_names)), rows, columns, costs, place)
    heading = " ".join(block.names_of(COLUMNS, reading.cost))
    sides = (row_word, column_word) if row_word and column_word else ("", "")
    return CostTable(kind, edges, row_names, column_names, heading=heading, sides=sides)


def _drop_size_line(block: Block, reading: Reading) -> None:
    """Leave out a first line that counts the edges below it, after the rows and the columns."""
    lines = block.kept[ROWS]
    if reading.headings or len(lines) < 3 or Kind.TEXT in block.values.kind[lines[0]]:
        return
    numbers = block.values.number[lines[0]]
    size = numbers[np.isfinite(numbers)].tolist()
    edges = len(lines) - 1
    if len(size) not in (1, 2) and size[2:] != [edges]:
        return
    rows, columns = (len(set(block.grid.cells[lines[1:], at].tolist())) for at in reading.keys)
    if len(size) < 3 and size[-1] in (rows, columns, edges):
        block.leave_out([block.first(ROWS)], SIZE)
    elif len(size) == 3 and size[0] >= rows and size[1] >= columns:  # it could be an edge too
        block.leave_out([block.first(ROWS)], SIZE, is_doubtful=True)


def _refuse_short_and_long_lines(block: Block, reading: Reading, options: ReadOptions) -> None:
    """Refuse a line with too few or too many cells.

    A cell past the last column may be the other half of a cost with a decimal comma.
    """
    lines = block.kept[ROWS]
    columns = block.kept[COLUMNS]
    grid = block.grid
    first = (block.labels[ROWS] or lines)[0]
    faulty = grid.widths[lines] < grid.columns[max(*reading.keys, reading.cost)]
    beyond = columns[grid.columns[columns] > grid.widths[first]]
    if options.edges is None:
        faulty |= block.values.kind[np.ix_(lines, beyond)].any(axis=1)
    if faulty.any():
        line = lines[faulty.argmax()]
        raise InputError(
            f"line {grid.lines[line]} has {grid.widths[line]} cells; an edge is a row, a column "
            "and a cost"
        )


def _keys(cells: np.ndarray, doubts: list[str]) -> tuple[Ints, list[str]]:
    """Return each cell's number, and the names. Two spellings of one whole number are one name."""
    which, spellings = numbered(cells.tolist())
    numbers: dict[str, int] = {}
    names: list[str] = []
    number_of = []
    merged = None
    for spelling in spellings:
        name = key = normalize("NFC", spelling)
        if _WHOLE_WITH_DECIMALS.fullmatch(name) and float(name.replace(",", ".")).is_integer():
            key = str(int(float(name.replace(",", "."))))
            name = key if len(name) > 20 else name
        number_of.append(numbers.setdefault(key, len(numbers)))
        if len(numbers) > len(names):
            names.append(name)
        elif names[number_of[-1]] != name:
            merged = merged or (names[number_of[-1]], name)
    if merged:
        doubts.append(f"{merged[0]!r} and {merged[1]!r} count as one; if they are two, rename one")
    doubt_lookalikes(names, doubts)
    return np.array(number_of, np.int32)[which], names


def loose(name: str) -> str:
    """Return a key that is equal for names that differ only in case, spaces or needless zeros."""
    key = "".join(normalize("NFKC", name).casefold().split()).rstrip(".")
    if key.replace(".", "", 1).isdecimal():
        return (key.rstrip("0") if "." in key else key).lstrip("0")
    return key


def doubt_lookalikes(names: list[str], doubts: list[str]) -> None:
    spelling: dict[str, str] = {}
    for name in names:
        first = spelling.setdefault(loose(name), name)
        if first != name:
            doubts.append(f"{first!r} and {name!r} count as two; if they are one, spell them alike")
            return
