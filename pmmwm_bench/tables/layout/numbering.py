"""First lines and columns whose numbers are names. A "line" here is a row or a column."""

import numpy as np

from ..cells.values import Kind
from . import words
from .block import COLUMNS, NAMES, ROWS, Block, Evidence
from .certainty import propose
from .words import form_of, says

_SAMPLE = 200
_SHORTEST_COUNT = 3
"""Two numbers in a row follow each other by chance too often."""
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
        self.counts = _counts(self.numbers) and _stands_out(self.numbers, self.others)
        self.is_whole = bool((self.numbers == np.floor(self.numbers)).all())
        self.could_be_ids = self.is_whole and len(set(self.numbers)) == len(self.numbers)
        self.lies_apart = _lies_apart(self.numbers, self.others)
        self.is_nameless = not self.names and all(self.other_names)

    def is_named_alike(self) -> bool:
        """Tell whether its name is one of a series, as W1 is before W2 and W3."""
        forms = {form_of(name) for names in (self.names, *self.other_names) for name in names}
        return len(forms) == 1 and bool(self.names) and "#" in forms.pop()


def _lies_apart(line: np.ndarray, others: np.ndarray) -> bool:
    """Tell whether all its numbers are over twice the others, or under half of them."""
    if np.isnan(line).all() or np.isnan(others).all():
        return False
    return bool(np.nanmin(line) > 2 * np.nanmax(others) or 2 * np.nanmax(line) < np.nanmin(others))


def take_numbered_labels(block: Block) -> None:
    if min(map(len, block.kept)) > 1 and not any(block.labels):
        _take_both_by_the_corner(block)
    for axis in (COLUMNS, ROWS, COLUMNS):
        while min(map(len, block.kept)) > 1:
            evidence = _evidence_of_names(block, _FirstLine(block, axis))
            if evidence:
                propose(block, [block.first(axis)], NAMES, evidence)
            if evidence is not Evidence.FULL:
                break


def _counts(line: np.ndarray) -> bool:
    return len(line) >= _SHORTEST_COUNT and np.allclose(np.diff(line), 1)


def _stands_out(line: np.ndarray, others: np.ndarray) -> bool:
    """Rankings hold the same numbers in every line, and a tariff has even steps in every line."""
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
    corner_says_so = says(words.NAME_WORD, corner) or bool(words.SIDES.fullmatch(corner))
    is_the_only_hole = not corner and Kind.EMPTY not in kinds[1:, 1:]
    corner_makes_way = are_long and (is_the_only_hole or kinds[0, 0] == Kind.TEXT)

    if both_count or (could_be_ids and (corner_says_so or corner_makes_way)):
        stand_out = both_count or all(line.counts or line.lies_apart for line in (top, side))
        # An empty corner may be a missing edge, and a number there may be a cost.
        is_plain = kinds[0, 0] == Kind.TEXT or (kinds[0, 0] != Kind.NUMBER and stand_out)
        propose(block, places, NAMES, Evidence.FULL if is_plain else Evidence.PARTIAL)
    elif could_be_ids and not corner:
        propose(block, places, NAMES, Evidence.SLIGHT)


def _evidence_of_names(block: Block, first: _FirstLine) -> Evidence | None:
    has_other_names = bool(block.labels[first.axis])
    if _has_the_word(first):
        is_numbers_word = any(says(words.NUMBER_WORD, name) for name in first.names)
        is_in_the_corner = not has_other_names and first.axis == COLUMNS
        # "Check ID" may be a quick task, so small numbers under it must count from the start.
        is_unlike_costs = first.counts and first.numbers[0] <= 1
        if first.numbers.min() > np.nanmax(first.others, initial=0):
            is_unlike_costs |= first.counts or (first.could_be_ids and first.lies_apart)
        is_plain = is_numbers_word or is_in_the_corner or is_unlike_costs
        return Evidence.FULL if is_plain else Evidence.PARTIAL
    if first.counts:
        # 1, 2, 3 may be a ranking, and in a table of nothing but numbers so may 1, 2, 3, 4.
        has_a_twin = ((first.others == first.numbers).mean(axis=1) > 0.5).any()
        is_long = len(first.numbers) >= _LONGER_THAN_A_RANKING and not has_a_twin
        is_needed = first.axis == COLUMNS and len(block.kept[ROWS]) == len(block.kept[COLUMNS])
        if is_needed and has_other_names and first.names and not is_long:
            return Evidence.SLIGHT  # without it, some row would have no column
        is_the_other_side = any(block.labels) and not has_other_names
        is_plain = is_long or is_the_other_side or (any(block.labels) and first.is_nameless)
        return Evidence.FULL if is_plain else Evidence.PARTIAL
    if has_other_names:
        return Evidence.PARTIAL if first.could_be_ids and first.is_nameless else None
    # Above rankings, 1, 2, 3 does not stand out, but may still be a heading.
    are_rankings = _counts(first.numbers) and (np.sort(first.others) == first.numbers).all(1).any()
    may_be_a_heading = first.axis == ROWS and are_rankings
    if not any(block.labels):
        return Evidence.SLIGHT if may_be_a_heading else None
    # A table that names one side mostly names the other.
    if first.could_be_ids and words.SIDES.fullmatch(" ".join(first.names)):
        return Evidence.FULL if first.lies_apart else Evidence.PARTIAL
    may_be_names = (first.axis == ROWS or first.could_be_ids) and not first.is_named_alike()
    if not (may_be_names or may_be_a_heading):
        return None
    is_worded = any(map(words.PART_WORD.fullmatch, first.names))
    is_one_too_many = len(block.kept[ROWS]) == len(block.kept[COLUMNS]) + 1
    is_likely = first.lies_apart or first.is_nameless or is_worded or is_one_too_many
    return Evidence.PARTIAL if is_likely else Evidence.SLIGHT


def _has_the_word(first: _FirstLine) -> bool:
    """Tell whether the line's name plainly says that its numbers are names."""

    def any_says_id(names: list[str]) -> bool:
        return any(says(words.ID_WORD, name) for name in names)

    # Of costs headed "Check ID", "Print ID" and so on, none is an ID.
    if 2 * sum(map(any_says_id, first.other_names)) >= len(first.other_names):
        return False
    if any_says_id(first.names):  # a truck may have several lines, but a bay has one column
        return first.is_whole if first.axis == COLUMNS else first.could_be_ids
    return first.could_be_ids and any(map(words.SIDE_WORD.fullmatch, first.names))


def take_columns_about_the_rows(block: Block) -> None:
    """Take further columns of IDs for names, and ask about facts such as coordinates."""
    columns = block.kept[COLUMNS].tolist()
    sampled = columns[:_SAMPLE] + columns[_SAMPLE:][-_MARGIN_CELLS:]
    numbers = block.values.number[np.ix_(block.kept[ROWS], sampled)].T
    ids: list[int] = []
    facts: list[int] = []
    for at, column in enumerate(sampled):
        name = "".join(block.names_of(COLUMNS, column)[:1])
        line = numbers[at]
        # Such as "Release".
        may_be_a_task = says(words.ATTRIBUTE_WORD, name) or says(words.NAME_WORD, name)
        if says(words.FACT_WORD, name):
            facts.append(column)
        elif says(words.NUMBER_WORD, name):
            are_ids = (line == np.floor(line)).all() and len(set(line)) == len(line)
            (ids if are_ids else facts).append(column)
        elif may_be_a_task and _lies_apart(line, np.delete(numbers, at, axis=0)):
            facts.append(column)
    if 2 * len(ids) < len(columns):  # of costs that are all headed so, none is an ID
        propose(block, [(COLUMNS, column) for column in ids], NAMES, Evidence.FULL)
    if 0 < len(facts) < len(columns):
        # Facts come before the costs, so what stands before one of them is a fact too.
        leading = [column for column in columns if column <= facts[-1] and column not in ids]
        facts = leading if 2 * len(leading) <= len(columns) and len(facts) > 1 else facts
        places = [(COLUMNS, column) for column in facts]
        propose(block, places, "facts about the rows", Evidence.CONFLICTING)
