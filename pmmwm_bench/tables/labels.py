"""Which lines are headings and which columns are names: by their text, or by their numbers."""

import re

import numpy as np

from .block import COLUMNS, ROWS, Block
from .evidence import CLEAR, DOUBT, LIKELY, NAME_WORD, WORD, are_distinct_wholes, numbering
from .surroundings import is_heading
from .values import Kind

_SAMPLE, _NAMES_COMPARED = 200, 20
_UNLABELLED = 6
"""Tables that name one side mostly name the other, so a first line there needs fewer bits."""
_NUDGE = 2
"""For a hint that is weak on its own, such as standing first and counting from 0 or 1."""


def take_text_labels(block: Block) -> None:
    """Text where the rest are numbers. Each side is judged without the cell where the two meet."""
    kinds = block.kinds(ROWS)
    corner_is_free = kinds[0, 0] != Kind.NUMBER
    top, side = is_heading(kinds[0, 1:]), is_heading(kinds[1:, 0])
    if not corner_is_free and not (top and len(kinds[0]) > 3) and not (side and len(kinds) > 3):
        return
    lone_corner = kinds[0, 0] == Kind.TEXT and 1 in kinds.shape
    if top or (lone_corner and kinds.shape[1] == 1):
        block.make_label(ROWS, block.kept[ROWS][0])
    if side or (lone_corner and kinds.shape[0] == 1 and not top):
        block.make_label(COLUMNS, block.kept[COLUMNS][0])
    if kinds[0, 0] == Kind.EMPTY and top != side:
        # An empty corner is there to make way for names on both sides.
        axis = COLUMNS if top else ROWS
        block.make_label(axis, block.kept[axis][0])
    take_further_text(block)


def take_further_text(block: Block) -> None:
    """More lines of headings, and columns of names or remarks wherever they stand."""
    while len(block.kept[ROWS]) > 1 and len(block.kept[COLUMNS]) and _is_further_heading(block):
        block.make_label(ROWS, block.kept[ROWS][0])

    kinds, columns = block.kinds(COLUMNS), block.kept[COLUMNS]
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
        if at < with_costs[0] or (all_text and not block.labels[COLUMNS]):
            block.make_label(COLUMNS, int(columns[at]))
        elif all_text or (remarks and block.labels[ROWS]):
            block.leave_out(COLUMNS, int(columns[at]), "remarks")


def _is_further_heading(block: Block) -> bool:
    line, kinds = block.kept[ROWS][0], block.kinds(ROWS, slice(1))[0]
    if not kinds.any() and len(block.labels[ROWS]) > 1:
        return True  # pandas writes a line for the name of its index, below several headings
    has_no_costs = np.isin(kinds, (Kind.EMPTY, Kind.TEXT)).all()
    if has_no_costs and all(block.labels) and not block.names_of(ROWS, line):
        return True  # such as units
    above_numbers = kinds[(block.kinds(ROWS, slice(1, _SAMPLE)) == Kind.NUMBER).any(axis=0)]
    is_text = len(above_numbers) > 1 and is_heading(above_numbers)
    return is_text and bool(block.labels[ROWS] or Kind.NUMBER not in above_numbers)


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
        bits = bits + WORD + _UNLABELLED if distinct or min(both) > 0 else 0
    elif kinds[0, 0] != Kind.NUMBER and distinct:
        counted = len(side) > 1 and all((np.diff(line) == 1).all() for line in (top, side))
        lone_hole = kinds[0, 0] == Kind.EMPTY and Kind.EMPTY not in kinds[1:, 1:]
        if counted or (lone_hole and min(len(top), len(side)) > 2):
            bits = LIKELY + bits / 3
        elif kinds[0, 0] == Kind.EMPTY:
            bits += DOUBT
    elif min(both) < DOUBT:
        bits = 0
    places = [(axis, int(block.kept[axis][0])) for axis in (ROWS, COLUMNS)]
    if block.decide(places, "names", bits):
        for axis, line in places:
            block.make_label(axis, line)


def _bits_for_names(block: Block, axis: int) -> float:
    line = int(block.kept[axis][0])
    numbers, others = _label_numbers(block, axis)
    bits, distinct = numbering(numbers, others), are_distinct_wholes(numbers)
    if not (bits or distinct):
        return 0.0
    own_names, across = block.names_of(axis, line), block.labels[1 - axis]
    if any(map(NAME_WORD.fullmatch, own_names)):
        bits += WORD + (_NUDGE if block.labels[axis] else _UNLABELLED + _NUDGE)
    elif across and not own_names:  # every row of costs has a name, and this line has none
        bits += (
            WORD
            if all(block.names_of(axis, other) for other in block.kept[axis][1:_NAMES_COMPARED])
            else 0
        )
    elif own_names and _stands_out(own_names[0], block, axis):
        bits += 2 * _NUDGE
    if across and not block.labels[axis]:
        bits = max(bits + _UNLABELLED, DOUBT)
    elif not any(block.labels) and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all():
        bits = max(bits + _NUDGE, DOUBT) if len(numbers) > 2 else bits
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
