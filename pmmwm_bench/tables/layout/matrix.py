"""A matrix: from the roles of a block's lines and columns to its costs and names."""

from collections import Counter
from functools import partial

import numpy as np

from ...errors import InputError, counted
from ...kernels.arrays import Ints
from ..cells.values import Kind, costs_of
from ..options import Answer, ReadOptions
from ..table import CostTable
from .block import COLUMNS, NAMES, ROWS, Block, along
from .labels import take_further_text, take_text_labels
from .margins import propose_margins
from .numbering import take_columns_about_the_rows, take_numbered_labels
from .open_lines import ask_about_open_lines
from .ragged import tables_among_the_lines
from .surroundings import align_short_heading, is_heading
from .words import GAIN_WORD, SIDES, names_a_cost

_LONGEST_NOUN = 30


def read_matrix(block: Block, options: ReadOptions) -> CostTable:
    """Read a matrix. Within a range, every line but the names holds costs."""
    if not options.range:
        align_short_heading(block)
    if not (options.range or options.same_places):
        _refuse_ragged(block)
    _take_labels(block, options)
    if not all(map(len, block.kept)):
        raise InputError("it has names but no costs")
    if not (options.range or block.is_sized):
        # A total breaks the count of a numbered line, which in turn is no part of any total.
        for _ in range(2):
            propose_margins(block)
            if options.names is None:
                take_numbered_labels(block)
        take_columns_about_the_rows(block)
    ask_about_open_lines(block, partial(_answer_for, block, options))

    rows, columns = block.kept
    row_names, column_names = (_names(block, axis) for axis in (ROWS, COLUMNS))
    grid = block.grid.part(rows, columns)
    values = block.values.part(rows, columns)

    def place(row: int, column: int) -> str:
        names = [f"row {row_names[row]!r}"] if row_names else []
        names += [f"column {column_names[column]!r}"] if column_names else []
        cell = f"line {grid.lines[row]}, column {grid.columns[column]}"
        if values.kind[row, column] == Kind.TEXT:
            block.account.remedies += _without_its_line(block, options, row, column)
        return cell + (f" ({', '.join(names)})" if names else "")

    costs = costs_of(grid, values, options.decimal, place, block.account)
    sides = [side for side, names in (("row", row_names), ("column", column_names)) if names]
    kind = f"a matrix with {' and '.join(sides)} names" if sides else "a matrix without names"
    corner = block.grid.cells[np.ix_(*(np.array(lines, int) for lines in block.labels))].ravel()
    heading = " ".join(corner)
    return CostTable(kind, costs, row_names, column_names, None, heading, _sides(block, heading))


def _take_labels(block: Block, options: ReadOptions) -> None:
    if options.names is not None:
        for axis, side in ((ROWS, "columns"), (COLUMNS, "rows")):
            if options.names in ("both", side):
                block.make_labels([block.first(axis)])
        if options.names == "both" and all(map(len, block.kept)):
            take_further_text(block)
        return
    kinds = block.kinds(ROWS)
    take_text_labels(block)
    has_names = Kind.TEXT in kinds or kinds[0, 0] == Kind.EMPTY
    if all(map(len, block.kept)) and (has_names or not options.range) and not block.is_sized:
        take_numbered_labels(block)
        take_further_text(block)


def _answer_for(block: Block, options: ReadOptions, kept: list[Ints]) -> Answer:
    """State that just these lines are costs: by `--names` where that says it all."""
    starts = int(kept[ROWS][0]), int(kept[COLUMNS][0])
    to_the_end = all(
        len(lines) + lines[0] == size
        for lines, size in zip(kept, block.grid.cells.shape, strict=True)
    )
    names = {(0, 0): "none", (1, 0): "columns", (0, 1): "rows", (1, 1): "both"}.get(starts)
    roles = {(lines.role, lines.places[0][0]) for lines in block.open_lines}
    answer: Answer = {"names": names}
    # That flag leaves all other lines to the rules, so it serves only if they took none.
    is_about_names = all(role == NAMES for role, _ in roles) and not block.account.left_out
    if not (names and to_the_end and is_about_names) or names == options.names:
        # An empty corner would make names of a range's first line and column.
        has_a_corner = block.values.kind[starts] == Kind.NUMBER
        answer = {"range": block.area(*kept), "names": None if has_a_corner else "none"}
    # A first line may have been taken for a heading just because it is one row too many.
    if (NAMES, ROWS) in roles and len(kept[ROWS]) > len(kept[COLUMNS]):
        answer["transpose"] = True
    return answer


def _refuse_ragged(block: Block) -> None:
    """Refuse a line that stops short, which would pass for one with missing edges."""
    lines = block.kept[ROWS]
    kinds = block.kinds(COLUMNS, slice(-1, None))[0]
    last = int(block.grid.columns[block.kept[COLUMNS][-1]])
    # A last column of remarks is often written only on the lines that have one.
    if Kind.NUMBER not in kinds and Kind.TEXT in kinds[1:] and kinds[0] == Kind.TEXT:
        last -= 1
    widths = np.minimum(block.grid.widths[lines], last)
    if (widths != widths[0]).any():
        first = lines[0]
        line = lines[np.argmax(widths != widths[0])]
        steps = set(np.diff(widths[1:]).tolist()) - {0}
        is_half = len(lines) > 3 and len(steps) == 1 < np.ptp(widths)
        block.account.remedies = (
            [{"same_places": True}] if is_half else tables_among_the_lines(block)
        )
        if not block.account.remedies and widths[0] == widths.max():  # the absent cells as empty
            block.account.remedies = [{"range": block.area(*block.kept)}]
        raise InputError(
            f"the rows are ragged: line {block.grid.lines[line]} has "
            f"{counted(block.grid.widths[line], 'cell')}, but line {block.grid.lines[first]} has "
            f"{block.grid.widths[first]}; write a missing edge as an empty cell or as -"
        )


def _without_its_line(block: Block, options: ReadOptions, row: int, column: int) -> list[Answer]:
    """For a word among the costs, try its line or its column as names."""
    if (row, column) == (0, 0) and not any(block.labels):
        return [{"names": names} for names in ("both", "rows", "columns")]
    answers = []
    for axis, at in ((COLUMNS, column), (ROWS, row)):
        is_outer = at == 0 and not any(block.labels)
        is_text = is_outer or is_heading(block.kinds(axis, slice(at, at + 1))[0])
        kept = list(block.kept)
        kept[axis] = np.delete(kept[axis], at)
        if is_text and len(kept[axis]):
            answers.append(_answer_for(block, options, kept))
    return answers


def _merit(block: Block, axis: int, label: int) -> tuple[bool, bool]:
    """Tell whether a label tells all lines of this axis apart, and whether it has text."""
    cells = block.texts(1 - axis, label)
    kinds = along(block.values.kind, 1 - axis)[label, block.kept[axis]]
    return len(set(cells) - {""}) == len(cells), Kind.TEXT in kinds


def _best_label(block: Block, axis: int) -> int:
    return max(block.labels[1 - axis], key=partial(_merit, block, axis))


def _sides(block: Block, heading: str) -> tuple[str, str]:
    """Return what the corner calls a row and a column. One word, such as "Truck", is the row."""
    if both := SIDES.fullmatch(heading):
        return both[1], both[2]
    if not all(block.labels):
        return "", ""
    # pandas writes the name of the columns first, and that of the rows below it.
    word = "".join(block.names_of(COLUMNS, _best_label(block, ROWS))[-1:])
    is_of_the_numbers = names_a_cost(word) or GAIN_WORD.search(word)
    is_taken = word.lower() in ("column", "part")  # a plan has these headings besides
    is_a_noun = word.isalpha() and len(word) <= _LONGEST_NOUN and not is_of_the_numbers
    return word if is_a_noun and not is_taken else "", ""


def _names(block: Block, axis: int) -> list[str] | None:
    """Choose the first heading, or column of names, that tells all lines apart by text."""
    labels = block.labels[1 - axis]
    noun = ("row", "column")[axis]
    if not labels:
        return None
    left_out = block.account.left_out
    best = _best_label(block, axis)
    is_distinct, has_text = _merit(block, axis, best)
    cells = block.texts(1 - axis, best)
    if is_distinct:
        others = (label for label in labels if label != best)
        left_out += [f"{block.describe(1 - axis, label)}, other names" for label in others]
    else:
        pieces = zip(*(block.texts(1 - axis, label) for label in labels), strict=True)
        cells = [" ".join(filter(None, of_a_line)) for of_a_line in pieces]
    if len(labels) == 1 and not has_text:
        left_out.append(f"{block.describe(1 - axis, best)}, which names the {noun}s")
    names = [cell or f"{noun} {at + 1}" for at, cell in enumerate(cells)]
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        block.account.notes.append(
            f"{uses} {noun}s are named {name!r}; each counts as a {noun} of its own"
        )
    return names
