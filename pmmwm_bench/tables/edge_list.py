"""An edge list: a row, a column and a cost on each line."""

from unicodedata import normalize

import numpy as np

from ..errors import InputError, listing
from ..problem.costs import check_size
from .layout import cost_position
from .numbers import decimal_mark, is_cost, parse_costs
from .options import MAX_TABLE_CELLS, ReadOptions
from .table import SEPARATOR, Line, Table


def read_edges(lines: list[Line], delimiter: str, options: ReadOptions, notes: list[str]) -> Table:
    """Rows and columns come in the order in which they first appear."""
    cost_at, width, kind = 2, 3, "an edge list"
    if options.names != "none" and (options.names or _is_heading(lines)):
        named, heading = cost_position(lines[0]), lines[0].cells
        cost_at, lines = 2 if named is None else named, lines[1:]
        if not lines:
            raise InputError("it has a heading but no edges")
        kind += f" with rows from {heading[cost_at == 0][:30]!r}"
        width = max(len(heading), 3)
        if named is None and not options.names:
            notes.append("the first line was read as a heading; if it is an edge, mend its cost")
        if any(heading[3:]):
            notes.append(f"the columns after the third were ignored: {listing(heading[3:])}")
    row_index: dict[str, int] = {}
    column_index: dict[str, int] = {}
    rows, columns, cost_cells = [], [], []
    for line in lines:
        cells = normalize("NFC", line.text).split(SEPARATOR)
        if len(cells) < 3 or any(cells[width:]):
            raise InputError(
                f"line {line.number} has {len(cells)} cells; an edge is a row, a column and a cost"
            )
        cost_cells.append(cells.pop(cost_at))
        if not (cells[0] and cells[1]):
            raise InputError(f"line {line.number}: the name of the row or column is empty")
        rows.append(row_index.setdefault(cells[0], len(row_index)))
        columns.append(column_index.setdefault(cells[1], len(column_index)))
    check_size(len(row_index), len(column_index), MAX_TABLE_CELLS)
    row_names, column_names = list(row_index), list(column_index)
    _note_lookalikes(row_names, notes)
    _note_lookalikes(column_names, notes)

    def edge(at: int) -> str:
        return f"row {row_names[rows[at]]!r}, column {column_names[columns[at]]!r}"

    numbered = (Line(line.number, cell) for line, cell in zip(lines, cost_cells, strict=True))
    mark = options.decimal or decimal_mark(numbered, delimiter, notes)
    values = parse_costs(
        Line(0, SEPARATOR.join(cost_cells)),
        mark,
        lambda at: f"line {lines[at].number} ({edge(at)})",
    )
    costs = np.full((len(row_names), len(column_names)), np.inf)
    costs[rows, columns] = values
    differs = costs[rows, columns] != values
    if differs.any():
        at = int(differs.argmax())
        same_edge = (np.array(rows) == rows[at]) & (np.array(columns) == columns[at])
        other = int((same_edge & (values != values[at])).argmax())
        raise InputError(
            f"the edge of {edge(at)} is listed twice with different costs: {cost_cells[at]!r} on "
            f"line {lines[at].number} and {cost_cells[other]!r} on line {lines[other].number}"
        )
    return Table(kind, costs, row_names, column_names)


def _is_heading(lines: list[Line]) -> bool:
    """A first edge whose cost is mistyped is no heading: its names are numbers, or come again."""
    first = lines[0].cells[:3]
    if any(cell and is_cost(cell) for cell in first) or not lines[0].cell(2):
        return False
    if cost_position(lines[0]) is not None:
        return True
    return not any(line.cell(0) == first[0] or line.cell(1) == first[1] for line in lines[1:])


def _note_lookalikes(names: list[str], notes: list[str]) -> None:
    spelling: dict[str, str] = {}
    for name in names:
        first = spelling.setdefault(
            "".join(normalize("NFKC", name).casefold().split()).rstrip("."), name
        )
        if first != name:
            notes.append(f"{first!r} and {name!r} count as two; if they are one, spell them alike")
            return
