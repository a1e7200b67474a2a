"""Which lines are headings and which columns are names: by their text, or by their numbers."""

import re

import numpy as np

from ..cells.numbers import quantity
from ..cells.values import Kind
from .block import COLUMNS, ROWS, Block
from .evidence import are_distinct_wholes, numbering
from .rules import ATTRIBUTE_WORD, CLEAR, DOUBT, LIKELY, NAME_WORD, REMARK_WORD, score
from .surroundings import is_heading

_SAMPLE = 200
_NAMES_COMPARED = 20


def take_text_labels(block: Block) -> None:
    """Text where the rest are numbers. Each side is judged without the cell where the two meet."""
    kinds = block.kinds(ROWS)
    corner_is_free = kinds[0, 0] != Kind.NUMBER
    top = is_heading(kinds[0, 1:])
    side = is_heading(kinds[1:, 0])
    if not corner_is_free and not (top and len(kinds[0]) > 3) and not (side and len(kinds) > 3):
        return
    lone_corner = kinds[0, 0] == Kind.TEXT and 1 in kinds.shape
    first = [int(lines[0]) for lines in block.kept]
    corner = block.grid.cells[first[ROWS], first[COLUMNS]]
    for axis, is_label in (
        (ROWS, top or (lone_corner and kinds.shape[1] == 1)),
        (COLUMNS, side or (lone_corner and kinds.shape[0] == 1 and not top)),
    ):
        if is_label:
            own = (kinds if axis == ROWS else kinds.T)[0]
            # Names may be numbers, but so may a first line of costs be mistyped.
            if corner and (Kind.NUMBER in own or quantity(corner)):
                block.unsure.append(
                    f"{block.place(axis, first[axis])} was read as names, though some are numbers"
                )
            block.make_label(axis, first[axis])
    if kinds[0, 0] == Kind.EMPTY and top != side:
        # An empty corner is there to make way for names on both sides.
        axis = COLUMNS if top else ROWS
        block.make_label(axis, block.kept[axis][0])
    take_further_text(block)


def take_further_text(block: Block) -> None:
    """More lines of headings, and columns of names or remarks wherever they stand."""
    while len(block.kept[ROWS]) > 1 and len(block.kept[COLUMNS]) and _is_further_heading(block):
        block.make_label(ROWS, block.kept[ROWS][0])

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
            block.make_label(ROWS, block.kept[ROWS][0])
        block.make_label(COLUMNS, int(columns[0]))
        with_costs = with_costs[1:]
    for at in np.flatnonzero(text > 2 * numbers) if len(with_costs) else []:
        all_text = text[at] == kinds.shape[1]
        # One word among the costs is a mistyped cost. Past them, it is a remark.
        remarks = text[at] > 1 or (at > with_costs[-1] and not costs[at])
        column = int(columns[at])
        is_names = at < with_costs[0] or (all_text and not block.labels[COLUMNS])
        if is_names or all_text or (remarks and block.labels[ROWS]):
            what = "names" if is_names else "remarks"
            if not block.set_aside(
                COLUMNS, column, what, shown=_is_shown_to_be_text(block, COLUMNS, column)
            ):
                continue
            if is_names:
                block.make_label(COLUMNS, column)
            else:
                block.leave_out(COLUMNS, column, what)


def _is_shown_to_be_text(block: Block, axis: int, line: int) -> bool:
    """By its own name, by having none, or by cells that no one would type for a cost."""
    names = block.names_of(axis, line)
    cells = block.texts(axis, line)
    if any(
        word.fullmatch(name) for name in names for word in (NAME_WORD, REMARK_WORD, ATTRIBUTE_WORD)
    ):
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


def _is_further_heading(block: Block) -> bool:
    line = block.kept[ROWS][0]
    kinds = block.kinds(ROWS, slice(1))[0]
    names = block.names_of(ROWS, line)
    if not kinds.any() and block.labels[ROWS]:
        # pandas gives the name of its index a line of its own. In half a table, it is a row.
        heading = block.grid.cells[block.labels[ROWS][-1]].tolist()
        if len(block.labels[ROWS]) == 1 and (
            not heading[block.labels[COLUMNS][0] if names else 0] or set(names) & set(heading)
        ):
            return False
        shown = len(block.labels[ROWS]) > 1 or any(
            NAME_WORD.fullmatch(name) or name.islower() for name in names
        )
        return block.set_aside(ROWS, line, "a heading", shown=shown)
    has_no_costs = np.isin(kinds, (Kind.EMPTY, Kind.TEXT)).all()
    if has_no_costs and all(block.labels) and not names:
        return True  # such as units: every row of costs has a name, and this line has none
    above_numbers = kinds[(block.kinds(ROWS, slice(1, _SAMPLE)) == Kind.NUMBER).any(axis=0)]
    is_text = len(above_numbers) > 1 and is_heading(above_numbers)
    if not is_text or not (block.labels[ROWS] or Kind.NUMBER not in above_numbers):
        return False
    return block.set_aside(ROWS, line, "a heading", shown=_is_shown_to_be_text(block, ROWS, line))


def doubt_attributes(block: Block) -> None:
    """Columns that describe the rows, such as coordinates, look like costs but for small things."""
    columns = block.kept[COLUMNS].tolist()
    named = [
        column
        for column in columns[:_NAMES_COMPARED] + columns[_NAMES_COMPARED:][-3:]
        if any(
            ATTRIBUTE_WORD.fullmatch(name) or NAME_WORD.fullmatch(name)
            for name in block.names_of(COLUMNS, column)
        )
    ]
    numbers = np.nan_to_num(block.numbers(ROWS, slice(_SAMPLE)))
    hundredths = 100 * np.clip(numbers, -1e15, 1e15)  # a larger double has no decimals
    fine = (np.abs(hundredths - np.rint(hundredths)) > 1e-4).mean(axis=0)
    if len(numbers) > 2 and len(columns) > 4 and fine[:2].min() > 0.5 and not fine[2:].any():
        named = sorted({*named, *columns[:2]})  # two leading columns with many more decimals
    places = [(COLUMNS, column) for column in named]
    if 0 < 2 * len(named) <= len(columns) and all(doubt.places != places for doubt in block.doubts):
        block.decide(places, "facts about the rows", DOUBT)


def take_numbered_labels(block: Block) -> None:
    """First lines and columns whose numbers are names."""
    if not all(len(lines) > 1 for lines in block.kept):
        _doubt_a_lone_line(block)
        return
    if not any(block.labels):
        _take_both_by_corner(block)
    for axis in (COLUMNS, ROWS, COLUMNS):
        while len(block.kept[axis]) > 1:
            line = int(block.kept[axis][0])
            if not block.decide([(axis, line)], "names", _bits_for_names(block, axis)):
                break
            block.make_label(axis, line)
    take_further_text(block)


def _doubt_a_lone_line(block: Block) -> None:
    """With a single row, a heading that says "ID" is all there is to go by."""
    if len(block.kept[ROWS]) == 1 and len(block.kept[COLUMNS]) > 1:
        column = int(block.kept[COLUMNS][0])
        if any(map(NAME_WORD.fullmatch, block.names_of(COLUMNS, column))):
            block.decide([(COLUMNS, column)], "names", DOUBT)


def _label_numbers(block: Block, axis: int, skip: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The first line, without a word such as "Total" at its end, and the lines beside it."""
    numbers = block.numbers(axis, slice(skip + _SAMPLE))[:, skip:]
    end = numbers.shape[1]
    while end > max(numbers.shape[1] - 3, 2) and np.isnan(numbers[0, end - 1]):
        end -= 1
    # Where it crosses other labels that are yet to be found, it has text or nothing.
    start = int(any(block.labels) and end > 3 and np.isnan(numbers[0, 0]))
    return numbers[0, start:end], numbers[1:, start:end]


def _take_both_by_corner(block: Block) -> None:
    """A table of nothing but numbers, whose first line and first column may both be names."""
    kinds = block.kinds(ROWS)
    (top, below), (side, beside) = (_label_numbers(block, axis, 1) for axis in (ROWS, COLUMNS))
    both = [numbering(top, below), numbering(side, beside)]
    distinct = are_distinct_wholes(top) and are_distinct_wholes(side)
    bits = sum(both) if min(both) > 0 or kinds[0, 0] != Kind.NUMBER else 0.0
    if kinds[0, 0] == Kind.TEXT:
        # Text cannot be a cost, so the only question is which of the two it belongs to.
        bits = (
            bits + score(telling_word=True, other_side_named=True)
            if distinct or min(both) > 0
            else 0
        )
    elif kinds[0, 0] != Kind.NUMBER and distinct:
        counted = len(side) > 1 and all((np.diff(line) == 1).all() for line in (top, side))
        lone_hole = kinds[0, 0] == Kind.EMPTY and Kind.EMPTY not in kinds[1:, 1:]
        if counted or (lone_hole and min(len(top), len(side)) > 2):
            bits = LIKELY + bits / 3
        elif kinds[0, 0] == Kind.EMPTY:
            bits += score(empty_corner=True)
    elif min(both) < DOUBT:
        bits = 0
    places = [(axis, int(block.kept[axis][0])) for axis in (ROWS, COLUMNS)]
    if block.decide(places, "names", bits):
        for axis, line in places:
            block.make_label(axis, line)


def _bits_for_names(block: Block, axis: int) -> float:
    line = int(block.kept[axis][0])
    numbers, others = _label_numbers(block, axis)
    bits = numbering(numbers, others)
    distinct = are_distinct_wholes(numbers)
    if not (bits or distinct):
        return 0.0
    own_names = block.names_of(axis, line)
    across = block.labels[1 - axis]
    worded = any(map(NAME_WORD.fullmatch, own_names))
    others_named = (block.names_of(axis, other) for other in block.kept[axis][1:_NAMES_COMPARED])
    counts_up = numbers[0] in (0, 1) and (np.diff(numbers) == 1).all() and len(numbers) > 2
    is_first = not block.labels[axis]
    bits += score(
        telling_word=worded,
        stands_first=worded or (counts_up and not any(block.labels)),
        has_no_name=bool(across) and not own_names and all(others_named),
        name_stands_out=not worded and bool(own_names) and _stands_out(own_names[0], block, axis),
        other_side_named=is_first * (worded + bool(across)),
    )
    if is_first and (across or counts_up):
        bits = max(bits, DOUBT)
    # One line of names is enough, so only the strongest evidence takes a second.
    return min(bits, LIKELY - 1) if block.labels[axis] and bits < CLEAR else bits


def form_of(name: str) -> str:
    """What names such as "T1" and "T2", or "Crane A" and "Crane B", have in common."""
    return re.sub(r"\d+|\b\w$", "#", name)


def _stands_out(name: str, block: Block, axis: int) -> bool:
    """Whether the other lines' names share a form that this one lacks."""
    others = [block.names_of(axis, line)[:1] for line in block.kept[axis][1:_NAMES_COMPARED]]
    forms = {form_of(names[0]) for names in others if names}
    return len(others) > 1 and len(forms) == 1 and form_of(name) not in forms
