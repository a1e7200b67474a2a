"""Which lines are headings and which columns are names, as their text shows."""

import re

import numpy as np

from ..cells.numbers import quantity
from ..cells.values import Kind
from .block import COLUMNS, NAMES, ROWS, Block, Evidence
from .certainty import propose
from .surroundings import is_heading, set_aside
from .words import ATTRIBUTE_WORD, NAME_WORD, REMARK_WORD, form_of, says

_SAMPLE = 200
_NAMES_COMPARED = 20


def take_text_labels(block: Block) -> None:
    """Take text for names where the rest are numbers. Each side is judged without the corner."""
    kinds = block.kinds(ROWS)
    corner_is_free = kinds[0, 0] != Kind.NUMBER
    top = is_heading(kinds[0, 1:])
    side = is_heading(kinds[1:, 0])
    if not corner_is_free and not (top and len(kinds[0]) > 3) and not (side and len(kinds) > 3):
        return
    lone_corner = kinds[0, 0] == Kind.TEXT and 1 in kinds.shape
    corner = block.texts(*block.first(ROWS))[0]
    is_label = {
        ROWS: top or (lone_corner and kinds.shape[1] == 1),
        COLUMNS: side or (lone_corner and kinds.shape[0] == 1 and not top),
    }
    if kinds[0, 0] == Kind.EMPTY and (top or side):  # it makes way for names on both sides
        is_label = {ROWS: True, COLUMNS: True}
    # A number in the corner may start a first line of costs that are mistyped.
    evidence = Evidence.PARTIAL if quantity(corner) else Evidence.FULL
    for axis in filter(is_label.get, (ROWS, COLUMNS)):
        propose(block, [block.first(axis)], NAMES, evidence)
    take_further_text(block)


def take_further_text(block: Block) -> None:
    """Take more lines of headings, and columns of names or remarks wherever they stand."""
    while len(block.kept[ROWS]) > 1 and len(block.kept[COLUMNS]):
        if not _take_a_further_heading(block):
            break

    kinds = block.kinds(COLUMNS)
    columns = block.kept[COLUMNS]
    text = (kinds == Kind.TEXT).sum(axis=1)
    costs = np.count_nonzero(kinds, axis=1) - text
    numbers = (kinds == Kind.NUMBER).sum(axis=1)
    if not numbers.any() or kinds.shape[1] < 2:
        return
    with_costs = np.flatnonzero(numbers >= np.maximum(text, 1))
    if len(columns) > 3 and 0 in with_costs and text[1] > 1 and not costs[1] and numbers[2]:
        # One column of numbers to the left of the names, such as IDs, is no part of the costs.
        if kinds[0, 0] == Kind.TEXT and not block.labels[ROWS]:
            propose(block, [block.first(ROWS)], NAMES, Evidence.FULL)
        propose(block, [block.first(COLUMNS)], NAMES, Evidence.FULL)
        with_costs = with_costs[1:]
    for at in np.flatnonzero(text > 2 * numbers) if len(with_costs) else []:
        all_text = text[at] == kinds.shape[1]
        # One word among the costs is a mistyped cost. Past them, it is a remark.
        remarks = text[at] > 1 or (at > with_costs[-1] and not costs[at])
        column = int(columns[at])
        is_names = at < with_costs[0] or (all_text and not block.labels[COLUMNS])
        if is_names or all_text or (remarks and block.labels[ROWS]):
            is_shown = _is_shown_to_be_text(block, COLUMNS, column)
            set_aside(block, [(COLUMNS, column)], NAMES if is_names else "remarks", is_shown)


def _is_shown_to_be_text(block: Block, axis: int, line: int) -> bool:
    """Judge by its own name, by its having none, or by cells that no one would type as costs."""
    names = block.names_of(axis, line)
    cells = block.texts(axis, line)
    if any(says(word, name) for name in names for word in (NAME_WORD, REMARK_WORD, ATTRIBUTE_WORD)):
        return True
    others = [other for other in block.kept[axis][:_NAMES_COMPARED] if other != line]
    forms = {form_of(name) for other in others for name in block.names_of(axis, other)}
    if not names and forms:
        return True
    if any(form_of(name) in forms for name in names) or any(map(quantity, cells)):
        return False
    filled = set(cells) - {""}
    proper = len(filled) > 1 and all(
        re.match(r"[^\W\d_][^A-Z]|[A-Z]+\W?\d", cell) and not cell.islower() for cell in filled
    )
    return "" in cells or proper or all(" " in cell for cell in filled)


def _take_a_further_heading(block: Block) -> bool:
    """Take the first line for a heading if it is one, and say whether it was."""
    place = block.first(ROWS)
    kinds = block.kinds(ROWS, slice(1))[0]
    names = block.names_of(*place)
    if not kinds.any() and block.labels[ROWS]:
        # pandas gives the name of its index a line of its own. In half a table, it is a row.
        headings = block.grid.cells[block.labels[ROWS]].tolist()
        corner = headings[0][block.labels[COLUMNS][0] if names else 0]
        if len(headings) == 1 and (not corner or set(names) & set(headings[0])):
            return False
        is_a_word = any(says(NAME_WORD, name) or name.islower() for name in names)
        return set_aside(block, [place], NAMES, is_shown=is_a_word or len(headings) > 1)
    has_no_costs = np.isin(kinds, (Kind.EMPTY, Kind.TEXT)).all()
    if has_no_costs and all(block.labels) and not names:
        # Such as units: every row of costs has a name, and this line has none.
        return set_aside(block, [place], NAMES, is_shown=True)
    above_numbers = kinds[(block.kinds(ROWS, slice(1, _SAMPLE)) == Kind.NUMBER).any(axis=0)]
    is_text = len(above_numbers) > 1 and is_heading(above_numbers)
    if not is_text or not (block.labels[ROWS] or Kind.NUMBER not in above_numbers):
        return False
    return set_aside(block, [place], NAMES, _is_shown_to_be_text(block, *place))
