"""First lines and columns whose numbers are names. A "line" here is a row or a column."""

import numpy as np

from ..cells.values import Kind
from .block import COLUMNS, ROWS, Block
from .words import ATTRIBUTE_WORD, NAME_WORD, PART_WORD, SIDES, form_of, says

_SAMPLE = 200
_SHORTEST_COUNT = 3
"""Two numbers in a row follow each other by chance too often."""
_LONG_COUNT = 5
"""So many numbers that count on from a number other than 1 are no costs, and no ranking."""
_MARGIN_CELLS = 3
"""So many cells at the end of a line of numbers may hold a word such as "Total"."""


def take_numbered_labels(block: Block) -> None:
    if not all(len(lines) > 1 for lines in block.kept):
        return
    if not any(block.labels):
        _take_both_by_the_corner(block)
    for axis in (COLUMNS, ROWS, COLUMNS):
        while all(len(lines) > 1 for lines in block.kept) and _holds_names(block, axis):
            block.make_label(axis, int(block.kept[axis][0]))


def _first_line(block: Block, axis: int, skip: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Return the first line's numbers, and the lines beside it, without `skip` cells of each."""
    numbers = block.numbers(axis, slice(_SAMPLE))[:, skip:]
    end = numbers.shape[1]
    while end > max(numbers.shape[1] - _MARGIN_CELLS, 2) and np.isnan(numbers[0, end - 1]):
        end -= 1
    # Where it crosses other labels that are yet to be found, it has text or nothing.
    start = int(any(block.labels) and end > _SHORTEST_COUNT and np.isnan(numbers[0, 0]))
    return numbers[0, start:end], numbers[1:, start:end]


def _are_distinct_wholes(line: np.ndarray) -> bool:
    return bool((line == np.floor(line)).all()) and len(set(line)) == len(line)


def _counts(line: np.ndarray, others: np.ndarray, step: float = 1) -> bool:
    """Tell whether the line counts up, while most others neither count nor hold the same numbers.

    Rankings hold the same numbers in every line, and a table made by a formula counts everywhere.
    """
    if len(line) < _SHORTEST_COUNT or not step > 0 or not np.allclose(np.diff(line), step):
        return False
    steps = np.abs(np.diff(others))
    alike = (np.isclose(steps[:, 1:], steps[:, :-1]) & (steps[:, 1:] > 0)).mean(axis=1) >= 0.5
    alike |= (np.sort(others) == line).all(axis=1)
    return 2 * alike.sum() <= len(others)


def _take_both_by_the_corner(block: Block) -> None:
    """Take both the first line and the first column for names, if the corner shows that."""
    kinds = block.kinds(ROWS)
    places = [(axis, int(block.kept[axis][0])) for axis in (ROWS, COLUMNS)]
    lines = [_first_line(block, axis, skip=1) for axis in (ROWS, COLUMNS)]
    are_distinct = all(_are_distinct_wholes(line) for line, _ in lines)
    is_long = min(len(line) for line, _ in lines) >= _SHORTEST_COUNT
    count = all(_counts(*line) for line in lines)
    corner = block.grid.cells[places[ROWS][1], places[COLUMNS][1]]
    is_lone_hole = not corner and Kind.EMPTY not in kinds[1:, 1:]
    if kinds[0, 0] != Kind.NUMBER and not is_long and len(lines[COLUMNS][0]) > 1:
        count = all((np.diff(line) == 1).all() for line, _ in lines)
    is_worded = are_distinct and (says(NAME_WORD, corner) or bool(SIDES.fullmatch(corner)))
    is_certain = is_worded or (count and (kinds[0, 0] == Kind.TEXT or not corner))
    is_likely = count or (are_distinct and is_long and (is_lone_hole or kinds[0, 0] == Kind.TEXT))
    if not is_certain and (is_likely or (are_distinct and not corner)):
        block.doubt(places, "names", left_out=is_likely)
    for axis, line in places if is_certain or is_likely else ():
        block.make_label(axis, line)


def _holds_names(block: Block, axis: int) -> bool:
    """Tell whether the first line holds names. Where the rules leave that open, raise a doubt."""
    place = axis, int(block.kept[axis][0])
    line, others = _first_line(block, axis)
    counts = _counts(line, others)
    own_names = block.names_of(*place)
    other_names = [block.names_of(axis, other) for other in block.kept[axis][1:_SAMPLE]]
    is_nameless = not own_names and all(other_names)
    # Of costs headed "Early slot", "Late slot" and so on, none is an ID.
    is_named_so = _are_distinct_wholes(line) and _has_the_word(own_names)
    is_named_so &= 2 * sum(map(_has_the_word, other_names)) < len(other_names)
    forms = {form_of(name) for names in other_names for name in names}
    stands_out = len(forms) == 1 < len(other_names) and not forms & set(map(form_of, own_names))
    if is_named_so or (counts and (is_nameless or stands_out)):
        return True
    if block.labels[axis]:  # that side has its names already
        is_open = counts or (is_nameless and _are_distinct_wholes(line))
        # 1, 2, 3 may be a ranking, but costs do not count on from 0 or from 101 for long.
        left_out = counts and line[0] != 1 and len(line) >= _LONG_COUNT
    elif block.labels[1 - axis]:  # a table that names one side mostly names the other
        if counts or SIDES.fullmatch(" ".join(own_names)):
            return True
        is_open = axis == ROWS or _are_distinct_wholes(line)
        is_a_noun = [any(map(PART_WORD.fullmatch, own)) for own in (own_names, *other_names)]
        is_headed = is_a_noun[0] and not any(is_a_noun[1:])
        left_out = is_open and (is_headed or _is_unlikely_to_be_costs(block, axis))
    else:
        is_open = counts
        left_out = counts and len(line) > _SHORTEST_COUNT
    if is_open:
        block.doubt([place], "names", left_out=left_out)
    return left_out


def _is_unlikely_to_be_costs(block: Block, axis: int) -> bool:
    """Tell whether the first line is one row too many, or counts in equal steps of any size."""
    line, others = _first_line(block, axis)
    has_a_row_too_many = axis == ROWS and len(block.kept[ROWS]) == len(block.kept[COLUMNS]) + 1
    if has_a_row_too_many and len(set(line)) == len(line):
        return True
    return len(line) > _SHORTEST_COUNT and _counts(line, others, line[1] - line[0])


def _has_the_word(names: list[str]) -> bool:
    return any(says(NAME_WORD, name) for name in names)


def doubt_facts(block: Block) -> None:
    """Doubt the columns whose headings say that they describe the rows, as coordinates do."""
    columns = block.kept[COLUMNS].tolist()
    facts = [
        column
        for column in columns[:_SAMPLE] + columns[_SAMPLE:][-_MARGIN_CELLS:]
        for name in block.names_of(COLUMNS, column)[:1]
        if says(ATTRIBUTE_WORD, name) or says(NAME_WORD, name)
    ]
    if 0 < 2 * len(facts) <= len(columns):
        # Facts come before the costs, so what stands before one of them is a fact too.
        leading = columns[: columns.index(facts[-1]) + 1]
        facts = leading if 2 * len(leading) <= len(columns) and len(facts) > 1 else facts
        block.doubt([(COLUMNS, column) for column in facts], "facts about the rows", left_out=False)
