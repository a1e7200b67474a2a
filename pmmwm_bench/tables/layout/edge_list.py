"""An edge list: a row, a column and a cost on each line."""

import re
from unicodedata import normalize

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ..cells.numbers import FULL_WIDTH
from ..cells.values import Kind, numbered
from ..options import ReadOptions
from ..table import CostTable
from .arrangement import Arrangement
from .block import COLUMNS, ROWS, Block, Evidence
from .certainty import SIZE, propose
from .columns import filled_down
from .lists import (
    as_slice,
    costs_in_column,
    drop_total,
    edge_costs,
    finish_the_roles,
    take_headings,
)

_WHOLE = re.compile(r"[1-9]\d{0,14}|0|\d{1,15}[.,]0*|\d(\.\d{1,18})?[eE]\+?\d\d?")


def read_edges(block: Block, arrangement: Arrangement, options: ReadOptions) -> CostTable:
    """Read an edge list. Rows and columns come in the order in which they first appear."""
    take_headings(block, arrangement, options)
    row_word, column_word = (
        (block.names_of(COLUMNS, at) or [""])[0][:30] for at in arrangement.keys
    )
    kind = f"an edge list with rows from {row_word!r}" if arrangement.headings else "an edge list"
    if not options.range:
        _drop_size_line(block, arrangement)
        drop_total(block, arrangement)
    _refuse_short_and_long_lines(block, arrangement, options)
    finish_the_roles(block, arrangement, options)

    lines = as_slice(block.kept[ROWS])
    grid = block.grid.part(lines, slice(arrangement.cost, arrangement.cost + 1))
    keys = [block.grid.cells[lines, at] for at in arrangement.keys]
    if keys[0][0] and 2 * np.count_nonzero(keys[0] == "") >= len(keys[0]) > 3:
        keys[0] = np.array(filled_down(keys[0].tolist()), object)
        block.account.notes.append("a line without a row belongs to the row above it")
    nameless = grid.lines[(keys[0] == "") | (keys[1] == "")]
    if len(nameless):
        raise InputError(f"line {nameless[0]}: the name of the row or column is empty")
    (rows, row_names), (columns, column_names) = map(_keys, keys)
    if not options.states_a_layout:
        _ask_about_lookalikes(block, row_names, rows, columns)
        _ask_about_lookalikes(block, column_names, columns, rows)

    def place(at: int, _: int = 0) -> str:
        names = f"row {row_names[rows[at]]!r}, column {column_names[columns[at]]!r}"
        return f"line {grid.lines[at]} ({names})"

    costs = costs_in_column(block, arrangement.cost, options, place)
    edges = edge_costs((len(row_names), len(column_names)), rows, columns, costs, place)
    heading = " ".join(block.names_of(COLUMNS, arrangement.cost))
    sides = (row_word, column_word) if row_word and column_word else ("", "")
    return CostTable(kind, edges, row_names, column_names, heading=heading, sides=sides)


def _drop_size_line(block: Block, arrangement: Arrangement) -> None:
    """Leave out a first line that counts the edges below it, after the rows and the columns."""
    lines = block.kept[ROWS]
    if arrangement.headings or len(lines) < 3 or Kind.TEXT in block.values.kind[lines[0]]:
        return
    numbers = block.values.number[lines[0]]
    size = numbers[np.isfinite(numbers)].tolist()
    edges = len(lines) - 1
    if len(size) not in (1, 2) and size[2:] != [edges]:
        return
    rows, columns = (len(set(block.grid.cells[lines[1:], at].tolist())) for at in arrangement.keys)
    if len(size) < 3 and size[-1] in (rows, columns, edges):
        propose(block, [block.first(ROWS)], SIZE, Evidence.FULL)
    elif len(size) == 3 and size[0] >= rows and size[1] >= columns:  # it could be an edge too
        evidence = Evidence.FULL if size[:2] == [rows, columns] else Evidence.PARTIAL
        propose(block, [block.first(ROWS)], SIZE, evidence)


def _refuse_short_and_long_lines(
    block: Block, arrangement: Arrangement, options: ReadOptions
) -> None:
    """Refuse a line with too few or too many cells.

    A cell past the last column may be the other half of a cost with a decimal comma.
    """
    lines = block.kept[ROWS]
    columns = block.kept[COLUMNS]
    grid = block.grid
    first = (block.labels[ROWS] or lines)[0]
    faulty = grid.widths[lines] < grid.columns[max(*arrangement.keys, arrangement.cost)]
    beyond = columns[grid.columns[columns] > grid.widths[first]]
    if options.edges is None:
        faulty |= block.values.kind[np.ix_(lines, beyond)].any(axis=1)
    if faulty.any():
        line = lines[faulty.argmax()]
        raise InputError(
            f"line {grid.lines[line]} has {grid.widths[line]} cells; an edge is a row, a column "
            "and a cost"
        )


def _keys(cells: np.ndarray) -> tuple[Ints, list[str]]:
    """Return each cell's number, and the names. 1 and 1.0 are one name, as pandas writes both."""
    which, spellings = numbered(cells.tolist())
    numbers: dict[str, int] = {}
    names: list[str] = []
    number_of = []
    for spelling in spellings:
        name = key = normalize("NFC", spelling)
        digits = name.translate(FULL_WIDTH)
        if _WHOLE.fullmatch(digits) and float(digits.replace(",", ".")).is_integer():
            key = str(int(float(digits.replace(",", "."))))
            name = key if len(name) > 20 else name
        number_of.append(numbers.setdefault(key, len(numbers)))
        if len(numbers) > len(names):
            names.append(name)
    return np.array(number_of, np.int32)[which], names


def loose(name: str) -> str:
    """Return a key that is equal for names that differ only in case, spaces or needless zeros."""
    key = "".join(normalize("NFKC", name).casefold().split()).rstrip(".")
    if key.replace(".", "", 1).isdecimal():
        return (key.rstrip("0") if "." in key else key).lstrip("0")
    return key


def lookalikes(names: list[str]) -> tuple[int, int] | None:
    """Return the places of the first two names that are loosely the same."""
    places: dict[str, int] = {}
    for at, name in enumerate(names):
        if places.setdefault(loose(name), at) != at:
            return places[loose(name)], at
    return None


def _ask_about_lookalikes(block: Block, names: list[str], ends: Ints, other_ends: Ints) -> None:
    """Two names are plainly two only if both have an edge to the same third."""
    pair = lookalikes(names)
    if pair and not np.intersect1d(*(other_ends[ends == at] for at in pair)).size:
        first, second = (names[at] for at in pair)
        cause = (
            f"{first!r} and {second!r} may be one name or two; if they are one, spell them alike"
        )
        block.account.ask(cause, [block.account.confirmation], is_pressing=True)
