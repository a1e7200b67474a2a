"""A matrix of costs, with or without names for its rows and columns."""

from collections import Counter
from functools import partial

import numpy as np

from ..errors import InputError, counted
from ..problem.costs import check_size
from .layout import find_names, names_hint
from .numbers import decimal_mark, parse_costs
from .options import MAX_TABLE_CELLS, ReadOptions
from .table import Line, Table

_TOTALS = ("total", "totals", "sum", "grand total")


def read_matrix(
    lines: list[Line], margin: int, delimiter: str, options: ReadOptions, notes: list[str]
) -> Table:
    """`margin` is the number of empty columns that the file has to the left of these lines."""
    first, width = lines[0], lines[0].width
    for line in lines:
        if line.width != width:
            raise InputError(
                f"the rows are ragged: line {line.number} has "
                f"{counted(line.width + margin, 'cell')}, but line {first.number} "
                f"has {width + margin}"
            )
    if options.names is None:
        named_rows, named_columns = find_names(lines, notes)
    else:
        named_rows = options.names in ("both", "rows")
        named_columns = options.names in ("both", "columns")
    body, skip = lines[named_columns:], int(named_rows)
    if not body or width == skip:
        raise InputError("it has names but no costs")
    check_size(len(body), width - skip, MAX_TABLE_CELLS)
    row_names = _names("row", [line.cell(0) for line in body], notes) if named_rows else None
    column_names = _names("column", first.cells[skip:], notes) if named_columns else None

    def place(line: Line, at: int) -> str:
        cell = f"line {line.number}, column {margin + skip + at + 1}"
        names = [f"row {line.cell(0)!r}"] if named_rows else []
        names += [f"column {column_names[at]!r}"] if column_names else []
        return (
            cell + (f" ({', '.join(names)})" if names else "") + names_hint(line, skip + at, first)
        )

    mark = options.decimal or decimal_mark(
        (line.part(skip, width) for line in body), delimiter, notes
    )
    costs = np.empty((len(body), width - skip))
    for row, line in enumerate(body):
        costs[row] = parse_costs(line.part(skip, width), mark, partial(place, line))
    named = " and ".join(["row"] * named_rows + ["column"] * named_columns)
    kind = f"a matrix with {named} names" if named else "a matrix without names"
    return Table(kind, costs, row_names, column_names)


def _names(kind: str, cells: list[str], notes: list[str]) -> list[str]:
    names = [cell or f"{kind} {at + 1}" for at, cell in enumerate(cells)]
    if names[-1].lower() in _TOTALS:
        raise InputError(f"the last {kind}, {names[-1]!r}, looks like totals; delete or rename it")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        notes.append(f"{uses} {kind}s are named {name!r}; each counts as a {kind} of its own")
    return names
