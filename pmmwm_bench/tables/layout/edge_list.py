"""An edge list: a row, a column and a cost on each line."""

import re
from collections.abc import Callable
from unicodedata import normalize

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import LongCosts
from ...problem.edges import EdgeCosts
from ...problem.scaling import Costs, as_given
from ..cells.values import Kind, costs_of, numbered, values_of
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .columns import filled_down, names_a_cost
from .readings import Reading
from .words import TOTAL_WORD

_WHOLE_WITH_DECIMALS = re.compile(r"\d{1,15}[.,]0*|\d(\.\d{1,18})?[eE]\+?\d\d?")


def read_edges(block: Block, reading: Reading, options: ReadOptions) -> CostTable:
    """Read an edge list. Rows and columns come in the order in which they first appear."""
    take_headings(block, reading)
    row_word, column_word = ((block.names_of(COLUMNS, at) or [""])[0][:30] for at in reading.keys)
    kind = "an edge list" + f" with rows from {row_word!r}" * bool(reading.headings)
    if not options.range:
        _drop_size_line(block, reading)
        drop_total(block, reading)
    _refuse_short_and_long_lines(block, reading, options)

    lines = _as_slice(block.kept[ROWS])
    doubts = block.account.doubts
    grid = block.grid.part(lines, slice(reading.cost, reading.cost + 1))
    keys = [block.grid.cells[lines, at] for at in reading.keys]
    if keys[0][0] and 2 * np.count_nonzero(keys[0] == "") >= len(keys[0]) > 3:
        keys[0] = np.array(filled_down(keys[0].tolist()), object)
        block.account.notes.append("a line without a row belongs to the row above it")
    for line in grid.lines[(keys[0] == "") | (keys[1] == "")]:
        raise InputError(f"line {line}: the name of the row or column is empty")
    (rows, row_names), (columns, column_names) = (_keys(cells, doubts) for cells in keys)

    def place(at: int, _: int = 0) -> str:
        names = f"row {row_names[rows[at]]!r}, column {column_names[columns[at]]!r}"
        return f"line {grid.lines[at]} ({names})"

    costs = costs_in_column(block, reading.cost, options, place)
    edges = edge_costs((len(row_names), len(column_names)), rows, columns, costs, place)
    heading = " ".join(block.names_of(COLUMNS, reading.cost))
    sides = (row_word, column_word) if row_word and column_word else None
    return CostTable(kind, edges, row_names, column_names, heading=heading, sides=sides)


def take_headings(block: Block, reading: Reading) -> None:
    """Set aside a list's headings, and the columns that this reading does not use."""
    headings = block.kept[ROWS][: reading.headings].tolist()
    for line in headings:
        block.make_label(ROWS, line)
    if not len(block.kept[ROWS]):
        raise InputError("it has a heading and nothing below it")
    # A first entry with a mistyped cost looks like a heading too, unless its words tell.
    for line in headings if len(block.kept[ROWS]) < 3 else headings[1:]:
        cells = block.grid.cells[line]
        if not names_a_cost(cells[reading.cost]) and any(cells[list(reading.keys)]):
            block.account.doubts.append(
                f"{block.place(ROWS, line)} was read as a heading; if it is none, correct its cost"
            )
    for column in np.setdiff1d(block.kept[COLUMNS], [*reading.keys, reading.cost]).tolist():
        if block.values.kind[:, column].any():
            block.account.left_out.append(block.describe(COLUMNS, column))


def costs_in_column(
    block: Block, column: int, options: ReadOptions, place: Callable[[int, int], str]
) -> Costs | LongCosts:
    area = _as_slice(block.kept[ROWS]), slice(column, column + 1)
    grid = block.grid.part(*area)
    values = block.values.part(*area)
    if values.unit or Kind.TEXT in values.kind:  # the other columns have no say in the costs' unit
        values = values_of(grid.cells, values.mark)
    return costs_of(grid, values, options.decimal, place, block.account)


def _as_slice(lines: Ints) -> Ints | slice:
    """Return the lines as a slice if they are in one piece, because that copies no text."""
    return slice(lines[0], lines[-1] + 1) if lines[-1] - lines[0] < len(lines) else lines


def edge_costs(
    shape: tuple[int, int],
    rows: Ints,
    columns: Ints,
    costs: Costs | LongCosts,
    place: Callable[[int], str],
) -> EdgeCosts:
    """Sort the edges. One may be listed twice, but only with one cost."""
    doubles = (costs.doubles if isinstance(costs, LongCosts) else costs).reshape(-1)
    given = costs.given.reshape(-1) if isinstance(costs, LongCosts) else None
    keys = rows.astype(np.int64) * shape[1] + columns
    order = np.argsort(keys, kind="stable")
    again = np.flatnonzero(np.diff(keys[order]) == 0)
    first = order[again]
    second = order[again + 1]
    differs = doubles[first] != doubles[second]
    if given is not None:
        same = np.flatnonzero(~differs & (doubles[first] < np.inf))
        differs[same] = [as_given(given[first[at]]) != as_given(given[second[at]]) for at in same]
    if differs.any():
        both = first[differs.argmax()], second[differs.argmax()]
        where = " and ".join(f"{doubles[at]:g} on {place(at).partition(' (')[0]}" for at in both)
        names = place(both[0]).partition(" (")[2].removesuffix(")")
        raise InputError(f"the edge of {names} is listed twice with different costs: {where}")
    order = np.delete(order, again + 1)
    return EdgeCosts(
        shape, rows[order], columns[order], doubles[order], None if given is None else given[order]
    )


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
        block.leave_out(ROWS, lines[0], "the table's size")
    elif len(size) == 3 and size[0] >= rows and size[1] >= columns:
        flag = f"--layout edges {block.range_flag(*block.kept)}"
        done = f"{block.place(ROWS, lines[0])} was read as the table's size"
        block.account.doubt(done, "it is an edge", flag)
        block.leave_out(ROWS, lines[0], "the table's size")


def drop_total(block: Block, reading: Reading) -> None:
    """Leave out a first or last line with the costs' sum or mean, if no edge has its names."""
    cells = block.grid.cells
    costs = block.values.number[:, reading.cost]
    if np.count_nonzero(costs > 0) < 2:  # they may have a unit that the keys lack
        costs = values_of(cells[:, reading.cost, None], block.values.mark).number[:, 0]
    for end in (-1, -1, 0):
        lines = block.kept[ROWS]
        if len(lines) < 3 or not reading.keys:
            return
        line = lines[end]
        others = _as_slice(np.delete(lines, end))
        finite = costs[others][np.isfinite(costs[others])]
        adds_up = np.isclose(costs[line], finite.sum(), 1e-6) and np.count_nonzero(finite) > 1
        is_mean = abs(costs[line] - finite.sum() / max(len(finite), 1)) <= 0.05
        names = [cells[line, at] for at in reading.keys]
        is_worded = any(map(TOTAL_WORD.fullmatch, names))
        come_again = (cells[line, at] in cells[others, at] for at in reading.keys)
        if not (adds_up or is_mean or is_worded) or any(come_again):
            continue
        if not all(names) or (adds_up and (is_worded or len(lines) > 5)):
            block.leave_out(ROWS, line, "the total" if adds_up else "a summary")
        elif adds_up or is_worded:
            rest = np.union1d(np.delete(lines, end), block.labels[ROWS]).astype(int)
            flag = block.range_flag(rest, block.kept[COLUMNS])
            block.account.doubt(
                f"{block.place(ROWS, line)} was read as costs", "it is a total", flag
            )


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
    for line in lines[faulty]:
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
