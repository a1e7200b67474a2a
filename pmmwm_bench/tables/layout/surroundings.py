"""Roles that the shape of a grid shows: titles, size lines, footers and other blocks."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ..cells.delimited import SPACES
from ..cells.numbers import quantity
from ..cells.ranges import range_of
from ..cells.values import Kind, marks_in
from .block import COLUMNS, ROWS, Block, Evidence, Place, along
from .certainty import REMARK, SIZE, TITLE, propose
from .words import names_a_cost

_MOST_LINES_ABOVE = 200
_MOST_GAPS = 50
_LINES_TO_A_HEADING = 2
"""A second block has its heading within so many lines of the gap, as below a title."""
_LINES_TO_A_HEADING_PAST_EMPTY_CELLS = 6
"""Where a block beside the table fills the gap, the gap's own lines count too."""
_MOST_LINES_MARKED = 20_000
"""A longer table has numbers enough to go by."""
_RULE = re.compile(r"[-–—=_:+| ]+")


def is_heading(kinds: Ints) -> bool:
    """Tell whether these are names.

    Some may be blank, and of three or more a few may be numbers.
    """
    text = np.count_nonzero(kinds == Kind.TEXT)
    return bool(2 * np.count_nonzero(kinds == Kind.NUMBER) < text) and Kind.NO_EDGE not in kinds


def set_aside(block: Block, places: list[Place], what: str, is_shown: bool) -> bool:
    """Propose a role for lines of mostly text, and say if it was proposed.

    Costs can be mistyped. So unless the role `is_shown`, as by a heading, a line that holds any
    number stays, and reading its costs names the faulty cell.
    """
    if not is_shown and any(map(quantity, block.texts(*places[0]))):
        return False
    propose(block, places, what, Evidence.FULL if is_shown else Evidence.PARTIAL)
    return True


def _counts(kinds: Ints) -> tuple[Ints, Ints]:
    """Count for each line the cells that are filled, and those that could be costs."""
    filled = np.count_nonzero(kinds, axis=1)
    return filled, filled - np.count_nonzero(kinds == Kind.TEXT, axis=1)


def drop_titles(block: Block) -> None:
    """Leave out lines without costs that are a single cell, or narrower than the heading below."""
    kinds = block.kinds(ROWS, slice(_MOST_LINES_ABOVE))
    filled, costs = _counts(kinds)
    if filled.max() == 1:  # a single column, whose heading stays
        filled = filled + (np.roll(costs, -1) > 0)
    lines = block.kept[ROWS]
    start = 0
    first_column = np.flatnonzero(kinds.any(axis=0))[0]

    def lacks_only_its_corner(line: int) -> bool:
        """Tell whether the line is a heading without a corner, and so no title."""
        return not kinds[line, first_column] and 1 < filled[line] == filled[line + 1] - 1

    while start + 1 < len(kinds):
        first_cell = block.grid.filled(lines[start])[0]
        if quantity(first_cell):  # a number in another unit is no title
            break
        leftmost = kinds[start, first_column] != Kind.EMPTY
        alone = filled[start] == 1 and (leftmost or filled[start + 1] > 2)
        heading_below = filled[start + 1] > filled[start] and not costs[start + 1]
        heading_below &= not lacks_only_its_corner(start)
        comment = first_cell.startswith("# ") and not costs[start]
        comment |= first_cell == "#" and not costs[start] and block.grid.delimiter == SPACES
        if not comment and (costs[start] or not (alone or heading_below)):
            break
        start += 1
    # Short lines with numbers, such as "Week, 12", are titles too if a wider heading follows them.
    for line in range(start + 1, len(kinds) - 1):
        if filled[start:line].max() > 3 or lacks_only_its_corner(line - 1):
            break
        wider = filled[line] > filled[start:line].max() and filled[line] >= 3
        numbers = block.numbers(ROWS, slice(line, line + 1))[0]
        differences = np.diff(numbers[np.isfinite(numbers)])
        numbered = len(differences) > 1 and (differences == 1).all() and Kind.TEXT in kinds[start]
        if wider and (is_heading(kinds[line]) or numbered) and costs[line + 1]:
            start = line
            break
    for line in lines[:start]:
        block.account.titles.append(" ".join(block.grid.filled(line)))
        propose(block, [(ROWS, line)], TITLE, Evidence.FULL)


def read_marks(block: Block) -> None:
    """Take an x for no edge, unless it is one of the names in the first line or column."""
    kind = block.values.kind
    marks = marks_in(block.grid.cells, kind) if len(block.kept[ROWS]) < _MOST_LINES_MARKED else None
    if marks is None or not marks.any():
        return
    for axis in (ROWS, COLUMNS):
        line = block.kept[axis][0]
        across = block.kept[1 - axis]
        is_mark = along(marks, axis)
        kinds = along(kind, axis)
        cells = block.texts(axis, line)
        words = (kinds[line, across] == Kind.TEXT) & ~is_mark[line, across]
        are_names = words[1:].any() or len(set(cells)) == len(cells)
        if are_names and Kind.NUMBER not in kinds[line, across[1:]]:
            is_mark[line] = False
    kind[marks] = Kind.NOT_AVAILABLE


def drop_rules(block: Block) -> None:
    """Leave out lines of dashes near the ends. One with a name is a row without edges."""
    lines = block.kept[ROWS]
    if Kind.TEXT in block.kinds(ROWS, slice(2)):
        for line in np.union1d(lines[:4], lines[-4:]).tolist():
            is_rule = all(_RULE.fullmatch(cell) for cell in block.grid.filled(line))
            named = block.values.kind[lines[:50], block.kept[COLUMNS][0]] == Kind.TEXT
            if is_rule and (named.sum() > 1 or len(block.grid.filled(line)[0]) > 2):
                propose(block, [(ROWS, line)], "a line of dashes", Evidence.FULL)


def drop_spare_labels(block: Block) -> None:
    """Leave out numbers that go on along the heading and the first column, past the last cost."""
    kinds = block.kinds(ROWS)
    if kinds[0, 0] != Kind.TEXT or not kinds[1:, 1:].any():
        return
    ends = [np.flatnonzero(kinds[1:, 1:].any(axis=1 - axis))[-1] + 2 for axis in (ROWS, COLUMNS)]
    spare = kinds[ends[ROWS] :, 0], kinds[0, ends[COLUMNS] :]
    if all(len(cells) and (cells == Kind.NUMBER).all() for cells in spare):
        places = [(axis, line) for axis, end in enumerate(ends) for line in block.kept[axis][end:]]
        propose(block, places, "spare names", Evidence.PARTIAL)


def drop_size_line(block: Block) -> None:
    """Leave out a first line of one or two whole numbers that give the size of the rest."""
    kinds = block.kinds(ROWS, slice(3))
    line = int(block.kept[ROWS][0])
    size = block.numbers(ROWS, slice(1))[0, :2]
    count = np.count_nonzero(kinds[0])
    if len(kinds) < 2 or count > 2 or not (kinds[0, :count] == Kind.NUMBER).all():
        return
    below = block.kinds(ROWS, slice(1, None))
    costs = (below != Kind.EMPTY) & (below != Kind.TEXT)
    shape = sorted([costs.any(axis=1).sum(), costs.any(axis=0).sum()])
    if shape[0] < 2 and block.grid.widths[line] == block.grid.widths[line + 1]:
        return  # 1, 2 above one more line is a table of two rows
    if sorted(size[:count]) != shape and not (count == 1 and shape == [size[0]] * 2):
        return
    shorter = block.grid.widths[line] < block.grid.widths[line + 1]
    sparse = (below == Kind.EMPTY).mean() > 0.3
    # Padded with empty cells, it could also be a row with one or two edges.
    block.is_sized = bool(shorter or not (sparse or shape[1] <= count))
    propose(block, [(ROWS, line)], SIZE, Evidence.FULL if block.is_sized else Evidence.PARTIAL)


def align_short_heading(block: Block) -> None:
    """Shift a heading that is one cell shorter than the lines below, as R leaves out the corner."""
    lines = block.kept[ROWS]
    grid = block.grid
    widths = grid.widths[lines]
    kinds = block.values.kind[lines[0]]
    if len(lines) < 2 or (widths[1:] != widths[0] + 1).any() or block.kept[COLUMNS][0] != 0:
        return
    if Kind.TEXT not in kinds and Kind.TEXT not in block.values.kind[lines[1:], 0]:
        return
    if block.kept[COLUMNS][-1] != widths[0] or not grid.cells[lines[1:], widths[0]].any():
        return
    _refuse_split_decimals(block, lines, int(widths[0]))
    values = block.values
    texts = [grid.cells] if values.digits is grid.cells else [grid.cells, values.digits]
    for array in (*texts, values.kind, values.number):
        array[lines[0]] = np.roll(array[lines[0]], 1)
    shifted = grid.widths.copy()
    shifted[lines[0]] += 1
    block.grid = replace(grid, widths=shifted)


def _refuse_split_decimals(block: Block, lines: Ints, headings: int) -> None:
    """Refuse a list whose extra cell on each line is rather the half of a decimal number."""
    cells = block.grid.cells
    below = cells[lines[1:_MOST_LINES_ABOVE]]
    is_a_list = names_a_cost(cells[lines[0], headings - 1]) or (headings == 2 < len(below))
    are_halves = all(map(str.isdecimal, below[:, headings - 1 : headings + 1].flat))
    is_indexed = below[:, 0].tolist() == [str(at + 1) for at in range(len(below))]
    if block.grid.delimiter == "," and is_a_list and are_halves and not is_indexed:
        raise InputError(
            "each line has one cell more than the heading; if the costs have decimal commas, save "
            "the file with semicolons, and if not, give the first column a heading"
        )


def drop_empty_margins(block: Block) -> None:
    """Leave out the empty columns on both sides.

    In a table of nothing but costs, empty columns may be columns without edges.

    Those on the left then stay, so that the others keep their numbers, and those on the right stay
    if the rows need them.
    """
    kinds = block.kinds(ROWS)
    filled = np.flatnonzero(kinds.any(axis=0))
    start = filled[0]
    stop = filled[-1] + 1
    if Kind.TEXT not in kinds[:2]:
        start = 0
        stop = max(stop, min(len(kinds), int(block.grid.widths[block.kept[ROWS]].max())))
    block.kept[COLUMNS] = block.kept[COLUMNS][start:stop]


def drop_footers(block: Block) -> None:
    """Leave out what follows the table: another block, or lines emptier than a row of costs."""
    kinds = block.kinds(ROWS)
    if _counts(kinds)[1].any() and not _drop_below_a_gap(block, kinds):
        _drop_last_lines(block, kinds)


def _drop_below_a_gap(block: Block, kinds: Ints) -> bool:
    lines = block.kept[ROWS]
    filled, costs = _counts(kinds)
    first = np.flatnonzero(costs)[0]
    gaps = np.flatnonzero(block.grid.after_blank[lines] | (filled == 0))
    gaps = gaps[gaps > first][:_MOST_GAPS]
    for gap in gaps:
        reach = _LINES_TO_A_HEADING_PAST_EMPTY_CELLS if filled[gap] == 0 else _LINES_TO_A_HEADING
        near = range(gap, min(gap + reach, len(lines) - 1))
        has_a_heading = any(filled[at] > 1 and is_heading(kinds[at, 1:]) for at in near)
        if has_a_heading and costs[gap:].any() and gap - first > 1:
            _drop_block(block, ROWS, lines[gap:])
            return True
        usual = np.median(filled[first:gap]) + int(filled[first:gap].min() > 2)
        if gap == gaps[0] and 2 * filled[gap:].max() <= usual:
            # Where rows lack edges, a short line with a number may be one more of them.
            is_complete = costs[first + 1 : gap].min(initial=costs[gap - 1]) == costs[gap - 1] > 2
            are_sparse = is_complete and costs[gap:].sum() < gap - first
            evidence = Evidence.FULL if are_sparse or not costs[gap:].any() else Evidence.PARTIAL
            propose(block, [(ROWS, line) for line in lines[gap:]], REMARK, evidence)
            return True
    return False


def _drop_last_lines(block: Block, kinds: Ints) -> None:
    lines = block.kept[ROWS]
    grid = block.grid
    filled, costs = _counts(kinds)
    first, last = np.flatnonzero(costs)[[0, -1]]
    below = lines[last + 1 :]
    if len(below) and filled[last + 1 :].max() <= max(filled[first] // 2, 1):
        # A name like the others, with nothing beside it, is more likely a row that has no edge.
        names = grid.cells[lines[first : last + 1][:_MOST_LINES_ABOVE], block.kept[COLUMNS][0]]
        text = " ".join(grid.filled(below[0]))
        is_a_sentence = ":" in text or len(text.split()) > max(len(name.split()) for name in names)
        is_short = grid.widths[below[0]] < grid.widths[lines[last]]
        in_line = kinds[last, 0] == Kind.TEXT and not is_short
        shown = is_a_sentence or grid.after_blank[below[0]]
        if shown or not in_line:
            set_aside(block, [(ROWS, line) for line in below], REMARK, shown or is_short)


def drop_block_beside(block: Block) -> None:
    """Leave out a second table beyond an empty column, which may also part the columns of one."""
    kinds = block.kinds(COLUMNS)
    columns = block.kept[COLUMNS]
    empty = np.flatnonzero(~kinds.any(axis=1))
    if not len(empty) or Kind.TEXT not in kinds[:, :2] or empty[0] < 2:
        return
    gap = empty[0]
    left, right = kinds[:gap], kinds[gap:][kinds[gap:].any(axis=1)]
    if not len(right) or Kind.NUMBER not in left[1:]:
        return
    top = block.texts(ROWS, block.kept[ROWS][0])
    repeated = len(set(top[gap:]) & set(top[:gap]) - {""}) > 1
    shorter = not right[:, -1].any() and left[:, -1].any() and right.shape[1] > 3
    has_its_names = is_heading(right[0, 1:])
    if repeated or has_its_names or (shorter and not right[:, -2].any()):
        _drop_block(block, COLUMNS, columns[gap:])
    elif np.count_nonzero(left[:, -1]) > 1:
        places = [(COLUMNS, int(line)) for line in columns[gap:]]
        propose(block, places, "a second block", Evidence.SLIGHT)


def _drop_block(block: Block, axis: int, lines: Ints) -> None:
    """Leave out a second block, and if it has numbers, ask which of the two is meant."""
    across = block.kept[1 - axis]
    kinds = along(block.values.kind, axis)[np.ix_(lines, across)]
    filled = lines[kinds.any(axis=1)]
    filled_across = across[kinds.any(axis=0)]
    rows, columns = (filled, filled_across) if axis == ROWS else (filled_across, filled)
    evidence = Evidence.PARTIAL if Kind.NUMBER in kinds else Evidence.FULL
    places = [(axis, line) for line in lines]
    propose(block, places, "a second block", evidence, range_of(block.grid, rows, columns))
