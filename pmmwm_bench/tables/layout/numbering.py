"""First lines and columns whose numbers are names. A "line" here is a row or a column."""

import numpy as np

from ..cells.values import Kind
from .block import COLUMNS, NAMES, ROWS, Block
from .words import (
    ATTRIBUTE_WORD,
    CODE_WORD,
    FACT_WORD,
    ID_WORD,
    NAME_WORD,
    NUMBER_WORD,
    PART_WORD,
    SIDE_WORD,
    SIDES,
    form_of,
    says,
)

_SAMPLE = 200
_SHORTEST_COUNT = 3
"""Two numbers in a row follow each other by chance too often."""
_LONG_COUNT = 5
"""So many numbers that count on from a number other than 1 are no costs, and no ranking."""
_LONGER_THAN_A_RANKING = 8
"""A ranking of so many is next to never in order by chance."""
_MARGIN_CELLS = 3
"""So many cells at the end of a line of numbers may hold a word such as "Total"."""


class _FirstLine:
    """The first line of an axis beside the lines that follow it, without `skip` cells of each."""

    def __init__(self, block: Block, axis: int, skip: int = 0) -> None:
        numbers = block.numbers(axis, slice(_SAMPLE))[:, skip:]
        end = numbers.shape[1]
        while end > max(numbers.shape[1] - _MARGIN_CELLS, 2) and np.isnan(numbers[0, end - 1]):
            end -= 1
        # Where it crosses other labels that are yet to be found, it has text or nothing.
        crosses_labels = any(block.labels) and end > _SHORTEST_COUNT and np.isnan(numbers[0, 0])
        start = 1 if crosses_labels else 0
        self.axis = axis
        self.numbers = numbers[0, start:end]
        self.others = numbers[1:, start:end]
        self.names = block.names_of(*block.first(axis))
        self.other_names = [block.names_of(axis, line) for line in block.kept[axis][1:_SAMPLE]]
        self.counts = _counts(self.numbers, self.others)
        self.is_whole = bool((self.numbers == np.floor(self.numbers)).all())
        self.is_distinct = len(set(self.numbers)) == len(self.numbers)
        self.could_be_ids = self.is_whole and self.is_distinct
        self.is_nameless = not self.names and all(self.other_names)

    @property
    def lies_apart(self) -> bool:
        return _lies_apart(self.numbers, self.others)

    def is_named_alike(self) -> bool:
        """Tell whether its name is one of a series, as W1 is before W2 and W3."""
        forms = {form_of(name) for names in (self.names, *self.other_names) for name in names}
        return len(forms) == 1 and bool(self.names) and "#" in forms.pop()

    def is_a_ranking_in_order(self) -> bool:
        """Tell whether it counts from 0 or 1 above rankings, as a numbered heading would too."""
        line = self.numbers
        if self.axis != ROWS or len(line) < _SHORTEST_COUNT or line[0] not in (0, 1):
            return False
        are_rankings = (np.sort(self.others) == line).all(axis=1)
        return bool((np.diff(line) == 1).all() and are_rankings.any())

    def is_named_apart(self) -> bool:
        """Tell whether the other names have one form, as T1 and T2 do, and this line's has not."""
        forms = {form_of(name) for names in self.other_names for name in names}
        is_a_series = len(forms) == 1 and len(self.other_names) > 1
        return is_a_series and forms.isdisjoint(map(form_of, self.names))


def _lies_apart(line: np.ndarray, others: np.ndarray) -> bool:
    """Tell whether all its numbers are over twice the others, or under half of them."""
    if np.isnan(line).all() or np.isnan(others).all():
        return False
    return bool(np.nanmin(line) > 2 * np.nanmax(others) or 2 * np.nanmax(line) < np.nanmin(others))


def take_numbered_labels(block: Block) -> None:
    if _has_lines_to_spare(block) and not any(block.labels):
        _take_both_by_the_corner(block)
    for axis in (COLUMNS, ROWS, COLUMNS):
        while _has_lines_to_spare(block):
            first = _FirstLine(block, axis)
            if not _holds_names(block, first):
                if _may_hold_names(block, first):
                    is_likely = first.counts or first.lies_apart or first.is_nameless
                    block.leave_open([block.first(axis)], NAMES, is_likely=is_likely)
                break
            block.make_labels([block.first(axis)], is_certain=_plainly_holds_names(block, first))


def _has_lines_to_spare(block: Block) -> bool:
    return all(len(lines) > 1 for lines in block.kept)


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
    """In a table of numbers, take the first line and the first column for names together."""
    places = [block.first(ROWS), block.first(COLUMNS)]
    top = _FirstLine(block, ROWS, skip=1)
    side = _FirstLine(block, COLUMNS, skip=1)
    kinds = block.kinds(ROWS)
    corner = block.texts(*places[ROWS])[0]

    are_long = min(len(top.numbers), len(side.numbers)) >= _SHORTEST_COUNT
    both_count = top.counts and side.counts
    if not are_long and kinds[0, 0] != Kind.NUMBER and len(side.numbers) > 1:
        both_count = all((np.diff(line.numbers) == 1).all() for line in (top, side))
    could_be_ids = top.could_be_ids and side.could_be_ids
    corner_says_so = says(NAME_WORD, corner) or bool(SIDES.fullmatch(corner))
    is_the_only_hole = not corner and Kind.EMPTY not in kinds[1:, 1:]
    corner_makes_way = are_long and (is_the_only_hole or kinds[0, 0] == Kind.TEXT)

    if both_count or (could_be_ids and (corner_says_so or corner_makes_way)):
        stand_out = all(line.counts or line.lies_apart for line in (top, side))
        count_from_the_start = both_count and {top.numbers[0], side.numbers[0]} <= {0, 1}
        # An empty corner may be a missing edge, and a number there may be a cost.
        is_certain = kinds[0, 0] == Kind.TEXT or (
            kinds[0, 0] != Kind.NUMBER and (stand_out or count_from_the_start)
        )
        block.make_labels(places, is_certain=bool(is_certain))
    elif could_be_ids and not corner:
        block.leave_open(places, NAMES, is_likely=False)


def _holds_names(block: Block, first: _FirstLine) -> bool:
    if _has_the_word(first):
        return True
    if first.counts and (first.is_nameless or first.is_named_apart()):
        return True
    if block.labels[first.axis]:
        # That side has names. 1, 2, 3 may be a ranking, but costs seldom count on from 0 or 101.
        if not first.counts:
            return False
        enough = _LONGER_THAN_A_RANKING if first.numbers[0] == 1 else _LONG_COUNT
        return len(first.numbers) >= enough or (first.numbers[0] != 1 and first.lies_apart)
    if block.labels[1 - first.axis]:  # a table that names one side mostly names the other
        if first.counts or SIDES.fullmatch(" ".join(first.names)):
            return True
        return _may_hold_names(block, first) and _is_unlikely_to_be_costs(block, first)
    return first.counts and len(first.numbers) > _SHORTEST_COUNT


def _plainly_holds_names(block: Block, first: _FirstLine) -> bool:
    """Tell whether a line that was taken for names could not well be costs."""
    if not any(block.labels):  # in a table of nothing but numbers, even 1, 2, 3, 4 may be costs
        return first.counts and len(first.numbers) >= _LONGER_THAN_A_RANKING
    is_the_only_one = not block.labels[first.axis]
    if _has_the_word(first):
        is_numbers_word = any(says(NUMBER_WORD, name) for name in first.names)
        is_in_the_corner = is_the_only_one and first.axis == COLUMNS
        return is_numbers_word or is_in_the_corner or first.counts or first.lies_apart
    if not first.counts:
        return bool(SIDES.fullmatch(" ".join(first.names)))
    is_long = len(first.numbers) > _SHORTEST_COUNT
    is_unlike_the_rest = first.is_nameless or first.is_named_apart() or first.lies_apart
    return is_long or is_unlike_the_rest or first.numbers[0] in (0, 1)


def _may_hold_names(block: Block, first: _FirstLine) -> bool:
    if first.counts or (first.is_a_ranking_in_order() and not block.labels[first.axis]):
        return True
    if block.labels[first.axis]:
        is_a_code = any(says(CODE_WORD, name) for name in first.names)
        return first.could_be_ids and (first.is_nameless or (is_a_code and first.lies_apart))
    if not block.labels[1 - first.axis] or first.is_named_alike():
        return False
    return first.axis == ROWS or first.could_be_ids


def _has_the_word(first: _FirstLine) -> bool:
    """Tell whether the line's name plainly says that its numbers are names."""

    def any_says_id(names: list[str]) -> bool:
        return any(says(ID_WORD, name) for name in names)

    # Of costs headed "Check ID", "Print ID" and so on, none is an ID.
    if 2 * sum(map(any_says_id, first.other_names)) >= len(first.other_names):
        return False
    if any_says_id(first.names):  # a truck may have several lines, but a bay has one column
        return first.is_whole if first.axis == COLUMNS else first.could_be_ids
    return first.could_be_ids and any(map(SIDE_WORD.fullmatch, first.names))


def _is_unlikely_to_be_costs(block: Block, first: _FirstLine) -> bool:
    """Tell whether the line alone is headed like "Crew", is a row too many, or has equal steps."""
    others = (name for names in first.other_names for name in names)
    if any(map(PART_WORD.fullmatch, first.names)) and not any(map(PART_WORD.fullmatch, others)):
        return True
    has_a_row_too_many = len(block.kept[ROWS]) == len(block.kept[COLUMNS]) + 1
    if first.axis == ROWS and has_a_row_too_many and first.is_distinct:
        return True
    line = first.numbers
    return len(line) > _SHORTEST_COUNT and _counts(line, first.others, line[1] - line[0])


def take_columns_about_the_rows(block: Block) -> None:
    """Take further columns of IDs for names, and ask about facts such as coordinates."""
    columns = block.kept[COLUMNS].tolist()
    sampled = columns[:_SAMPLE] + columns[_SAMPLE:][-_MARGIN_CELLS:]
    numbers = block.values.number[np.ix_(block.kept[ROWS][:_SAMPLE], sampled)].T
    ids: list[int] = []
    facts: list[int] = []
    for at, column in enumerate(sampled):
        name = "".join(block.names_of(COLUMNS, column)[:1])
        line = numbers[at]
        may_be_a_task = says(ATTRIBUTE_WORD, name) or says(NAME_WORD, name)  # such as "Release"
        if says(FACT_WORD, name):
            facts.append(column)
        elif says(NUMBER_WORD, name):
            are_ids = (line == np.floor(line)).all() and len(set(line)) == len(line)
            (ids if are_ids else facts).append(column)
        elif may_be_a_task and _lies_apart(line, np.delete(numbers, at, axis=0)):
            facts.append(column)
    if 2 * len(ids) < len(columns):  # of costs that are all headed so, none is an ID
        block.make_labels([(COLUMNS, column) for column in ids])
    if 0 < len(facts) < len(columns):
        # Facts come before the costs, so what stands before one of them is a fact too.
        leading = [column for column in columns if column <= facts[-1] and column not in ids]
        facts = leading if 2 * len(leading) <= len(columns) and len(facts) > 1 else facts
        places = [(COLUMNS, column) for column in facts]
        block.leave_open(places, "facts about the rows", is_pressing=True)
