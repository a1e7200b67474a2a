"""A matrix: from the roles of a block's lines and columns to its costs and names."""

from collections import Counter

import numpy as np

from ...errors import InputError, counted
from ..cells.values import Kind, costs_of
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, ROWS, Block
from .labels import take_further_text, take_text_labels
from .margins import drop_margins
from .numbering import doubt_facts, take_numbered_labels
from .surroundings import align_short_heading, is_heading, range_below_a_size
from .words import SIDES


def read_matrix(block: Block, options: ReadOptions) -> CostTable:
    """Read a matrix. Within a range, every line but the names holds costs."""
    if not options.range:
        align_short_heading(block)
    if not (options.range or options.same_places):
        _refuse_ragged(block)
    _take_labels(block, options)
    if not all(map(len, block.kept)):
        raise InputError("it has names but no costs")
    if not options.range:
        # A total breaks the count of a numbered line, which in turn is no part of any total.
        for _ in range(2):
            drop_margins(block)
            if options.names is None:
                take_numbered_labels(block)
        doubt_facts(block)
        block.write_doubts()

    rows, columns = block.kept
    row_names, column_names = (_names(block, axis) for axis in (ROWS, COLUMNS))
    grid = block.grid.part(rows, columns)
    values = block.values.part(rows, columns)

    def place(row: int, column: int) -> str:
        names = [f"row {row_names[row]!r}"] if row_names else []
        names += [f"column {column_names[column]!r}"] if column_names else []
        cell = f"line {grid.lines[row]}, column {grid.columns[column]}"
        hint = _hint(block, row, column) if values.kind[row, column] == Kind.TEXT else ""
        return cell + (f" ({', '.join(names)})" if names else "") + hint

    costs = costs_of(grid, values, options.decimal, place, block.account)
    named = " and ".join(["row"] * bool(row_names) + ["column"] * bool(column_names))
    kind = f"a matrix with {named} names" if named else "a matrix without names"
    corner = block.grid.cells[np.ix_(*(np.array(own, int) for own in block.labels))].ravel()
    table = CostTable(kind, costs, row_names, column_names, heading=" ".join(corner))
    if sides := SIDES.fullmatch(table.heading):
        table = table._replace(sides=(sides[1], sides[2]))
    if len(rows) > len(columns) and block.has_numbered_rows() and not options.transpose:
        block.account.doubts.append(
            "there are more numbered rows than named columns, so each column gets a row of its "
            f"own; if that is right, give --transpose{block.account.other_readings}"
        )
        return table.transposed()
    return table


def _take_labels(block: Block, options: ReadOptions) -> None:
    if options.names is not None:
        for axis, side in ((ROWS, "columns"), (COLUMNS, "rows")):
            if options.names in ("both", side):
                block.make_label(axis, block.kept[axis][0])
        if options.names == "both" and all(map(len, block.kept)):
            take_further_text(block)
        return
    kinds = block.kinds(ROWS)
    take_text_labels(block)
    has_names = Kind.TEXT in kinds or kinds[0, 0] == Kind.EMPTY
    if all(map(len, block.kept)) and (has_names or not options.range):
        take_numbered_labels(block)
        take_further_text(block)
    if options.range:
        block.write_doubts()


def _refuse_ragged(block: Block) -> None:
    """Refuse a line that stops short, which would pass for one with missing edges."""
    lines = block.kept[ROWS]
    kinds = block.kinds(COLUMNS, slice(-1, None))[0]
    last = int(block.grid.columns[block.kept[COLUMNS][-1]])
    # A last column of remarks is often written only on the lines that have one.
    last -= Kind.NUMBER not in kinds and Kind.TEXT in kinds[1:] and kinds[0] == Kind.TEXT
    widths = np.minimum(block.grid.widths[lines], last)
    if (widths != widths[0]).any():
        first = lines[0]
        line = lines[np.argmax(widths != widths[0])]
        steps = set(np.diff(widths[1:]).tolist()) - {0}
        is_half = len(lines) > 3 and len(steps) == 1 < np.ptp(widths)
        half = "; if it is half a table of distances, give --same-places" * bool(is_half)
        raise InputError(
            f"the rows are ragged: line {block.grid.lines[line]} has "
            f"{counted(block.grid.widths[line], 'cell')}, but line {block.grid.lines[first]} has "
            f"{block.grid.widths[first]}{half}{range_below_a_size(block)}"
        )


def _hint(block: Block, row: int, column: int) -> str:
    """For a word among the costs, offer the flag that takes its line or its column for names."""
    if (row, column) == (0, 0) and not any(block.labels):
        return " (if it is a name, give --names both, rows or columns)"
    for axis, at in ((COLUMNS, column), (ROWS, row)):
        place = axis, int(block.kept[axis][at])
        is_outer = at == 0 and not any(block.labels)
        is_text = is_outer or is_heading(block.kinds(axis, slice(at, at + 1))[0])
        if is_text and (flag := block.flag_with_other_role([place])):
            return f" (if {block.place(*place)} holds no costs, give {flag})"
    return ""


def _names(block: Block, axis: int) -> list[str] | None:
    """Choose the first heading, or column of names, that tells all lines apart by text."""
    labels = block.labels[1 - axis]
    noun = ("row", "column")[axis]
    if not labels:
        return None
    choices = [block.texts(1 - axis, label) for label in labels]
    kinds = block.values.kind.T if axis == ROWS else block.values.kind

    def merit(at: int) -> tuple[bool, bool]:
        distinct = len(set(choices[at]) - {""}) == len(choices[at])
        return distinct, Kind.TEXT in kinds[labels[at], block.kept[axis]]

    left_out = block.account.left_out
    best = max(range(len(labels)), key=merit)
    cells = choices[best]
    if merit(best)[0]:
        for label in labels[:best] + labels[best + 1 :]:
            left_out.append(f"{block.describe(1 - axis, label)}, other names")
    elif len(labels) > 1:
        cells = [" ".join(filter(None, parts)) for parts in zip(*choices, strict=True)]
    if len(labels) == 1 and not merit(0)[1]:
        left_out.append(f"{block.describe(1 - axis, labels[0])}, which names the {noun}s")
    names = [cell or f"{noun} {at + 1}" for at, cell in enumerate(cells)]
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        block.account.notes.append(
            f"{uses} {noun}s are named {name!r}; each counts as a {noun} of its own"
        )
    return names
