"""A matrix: from the roles of a block's lines and columns to its costs and names."""

from collections import Counter
from functools import partial

import numpy as np

from ...errors import InputError, counted
from ...kernels.arrays import Ints
from ..cells.values import Kind, costs_of
from ..offers import Choice, Offer, offers_in_words
from ..options import ReadOptions
from ..table import CostTable
from .block import COLUMNS, NAMES, ROWS, Block, Place, along
from .columns import names_a_cost
from .labels import take_further_text, take_text_labels
from .left_out import Flags, doubt_a_suspect, doubt_what_is_left_out
from .margins import drop_margins
from .numbering import doubt_facts, take_numbered_labels
from .ragged import offers_of_even_parts
from .surroundings import align_short_heading, is_heading, range_below_a_size
from .words import GAIN_WORD, SIDES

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
    if not options.range:
        # A total breaks the count of a numbered line, which in turn is no part of any total.
        for _ in range(2):
            drop_margins(block)
            if options.names is None:
                take_numbered_labels(block)
        doubt_facts(block)
    doubt_what_is_left_out(block, partial(_flags_for, block))
    _doubt_the_suspects(block)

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
    sides = [side for side, names in (("row", row_names), ("column", column_names)) if names]
    kind = f"a matrix with {' and '.join(sides)} names" if sides else "a matrix without names"
    corner = block.grid.cells[np.ix_(*(np.array(lines, int) for lines in block.labels))].ravel()
    heading = " ".join(corner)
    table = CostTable(kind, costs, row_names, column_names, None, heading, _sides(block, heading))
    if len(rows) > len(columns) and block.has_numbered_rows() and not options.transpose:
        block.account.doubts.append(
            "there are more numbered rows than named columns, so each column gets a row of its "
            f"own; if that is right, give --transpose{offers_in_words(block.account.offers)}"
        )
        return table.transposed()
    return table


def _take_labels(block: Block, options: ReadOptions) -> None:
    if options.names is not None:
        for axis, side in ((ROWS, "columns"), (COLUMNS, "rows")):
            if options.names in ("both", side):
                block.make_labels([block.first(axis)], is_stated=True)
        if options.names == "both" and all(map(len, block.kept)):
            take_further_text(block)
        return
    kinds = block.kinds(ROWS)
    take_text_labels(block)
    has_names = Kind.TEXT in kinds or kinds[0, 0] == Kind.EMPTY
    if all(map(len, block.kept)) and (has_names or not options.range):
        take_numbered_labels(block)
        take_further_text(block)


def _flags_for(block: Block, places: list[Place]) -> Flags:
    return Flags(_flag(block, block.with_other_role(places)), _flag(block, block.kept))


def _flag(block: Block, kept: list[Ints]) -> str:
    """Return the flag that reads just these lines: `--names` where that says it all."""
    starts = int(kept[ROWS][0]), int(kept[COLUMNS][0])
    to_the_end = all(
        len(lines) + lines[0] == size
        for lines, size in zip(kept, block.grid.cells.shape, strict=True)
    )
    names = {(0, 0): "none", (1, 0): "columns", (0, 1): "rows", (1, 1): "both"}.get(starts)
    # That flag leaves all other lines to the rules, so it serves only if none was left out.
    only_names = all(role.what == NAMES for role in block.removed if role.places)
    if names and to_the_end and only_names:
        return f"--names {names}"
    flag = block.range_flag(*kept)
    if len(kept[ROWS]) > len(kept[COLUMNS]) and block.has_numbered_rows():
        flag += " --transpose"
    # An empty corner would make names of a range's first line and column.
    return flag if block.values.kind[starts] == Kind.NUMBER else f"{flag} --names none"


def _flag_without(block: Block, places: list[Place]) -> str | None:
    """Return None if leaving these lines out changes nothing, or leaves nothing."""
    rest = block.with_other_role(places)
    return _flag(block, rest) if places and all(map(len, rest)) else None


def _doubt_the_suspects(block: Block) -> None:
    """Raise a doubt for the lines that were read as costs, and may be something else."""
    doubted: list[list[Place]] = []
    for role in block.suspects:
        places = [(axis, line) for axis, line in role.places if line in block.kept[axis]]
        if flag := _flag_without(block, places):
            doubt_a_suspect(block, role._replace(places=places), flag)
            doubted.append(places)
    if len(doubted) > 1 and (flag := _flag_without(block, sorted(set().union(*doubted)))):
        block.account.doubts.append(f"if none of these holds costs, give {flag}")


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
        half = "; if it is half a table of distances, give --same-places" if is_half else ""
        remedy = half + range_below_a_size(block)
        if not remedy:
            remedy = _remedy_for_ragged(block, are_short=widths[0] == widths.max())
        raise InputError(
            f"the rows are ragged: line {block.grid.lines[line]} has "
            f"{counted(block.grid.widths[line], 'cell')}, but line {block.grid.lines[first]} has "
            f"{block.grid.widths[first]}{remedy}"
        )


def _remedy_for_ragged(block: Block, *, are_short: bool) -> str:
    if of_parts := offers_in_words(offers_of_even_parts(block), block.account.works):
        block.account.offers = []  # those would take all the lines for one table
        return of_parts
    if not are_short:
        return "; give each line as many cells as the longest, with empty ones for missing edges"
    what = "reading the absent cells as empty"
    whole = Offer(what, what, [Choice(block.range_flag(*block.kept))])
    remedy = "; if the absent cells are missing edges, write them as empty cells or as -"
    return remedy + offers_in_words([whole], block.account.works)


def _hint(block: Block, row: int, column: int) -> str:
    """For a word among the costs, offer the flag that takes its line or its column for names."""
    if (row, column) == (0, 0) and not any(block.labels):
        return " (if it is a name, give --names both, rows or columns)"
    for axis, at in ((COLUMNS, column), (ROWS, row)):
        place = axis, int(block.kept[axis][at])
        is_outer = at == 0 and not any(block.labels)
        is_text = is_outer or is_heading(block.kinds(axis, slice(at, at + 1))[0])
        if is_text and (flag := _flag_without(block, [place])):
            return f" (if {block.place(*place)} holds no costs, give {flag})"
    return ""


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
