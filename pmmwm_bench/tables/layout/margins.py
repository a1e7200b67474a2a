"""Lines beside the costs that are about them: sums and means, supplies and demands.

A "line" here is a row or a column. It is left out if its name says what it is, or if its numbers
are exactly the totals of the others. Where that could well be chance, it is left open.
"""

import warnings
from itertools import product
from typing import Any

import numpy as np

from ..cells.values import Kind
from .block import COLUMNS, ROWS, Block, Place
from .words import AMOUNT_WORD, ANY_SUM_WORD, MEAN_WORD, SUM_WORD, TOTAL_WORD

_CELLS_COMPARED = 40
_MOST_LINES = 20_000
_EXTREMES: dict[str, Any] = {"minima": np.nanmin, "maxima": np.nanmax}
_SUMMARIES: dict[str, Any] = {"sums": np.nansum, "means": np.nanmean, **_EXTREMES}
_FEWEST_CELLS = 9
_FEWEST_VALUES = 4
"""In a smaller table, or one of fewer different numbers, a line may be a total by accident."""
_BEYOND_CHANCE = 1e6
"""A line that agrees with a summary against these odds is that summary."""
_WORTH_ASKING = 1e3
"""Against lesser odds, a line of minima or maxima is met in many a small table."""
_COARSEST_ROUNDING = 0.02
"""A total without a name may be rounded, but by no more than this share of its costs' range."""
_MOST_NOISE = 0.01
"""Costs that follow a formula may be rounded, but by no more than this share of their range."""


def drop_margins(block: Block) -> None:
    _drop_lone_total(block)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy remarks on lines without a number
        for rule in (_drop_named_totals, _drop_exact_totals, _drop_last_sums, _ask_of_extremes):
            for axis in (ROWS, COLUMNS):
                rule(block, axis)
    _drop_amounts(block)


def _names_a_total(names: list[str]) -> bool:
    return any(TOTAL_WORD.fullmatch(words) for name in names for words in (name, name.split()[0]))


def _drop_lone_total(block: Block) -> None:
    """Leave out a last line with a single number, if that is the sum of all costs or a result."""
    line = int(block.kept[ROWS][-1])
    if min(map(len, block.kept)) < 3 or np.count_nonzero(block.kinds(ROWS, slice(-1, None))) != 1:
        return
    names = block.names_of(ROWS, line)
    last = np.nansum(block.numbers(ROWS, slice(-1, None)))
    # Beside a column of the rows' sums, every cost is counted twice.
    adds_up = np.isclose(np.nansum(block.numbers(ROWS, slice(-1))), [last, 2 * last]).any()
    if adds_up and (_names_a_total(names) or (block.labels[COLUMNS] and not names)):
        block.leave_out([(ROWS, line)], "the grand total")
    elif _names_a_total(names):
        block.leave_out([(ROWS, line)], "a result", is_certain=False)


def _numbers(block: Block, axis: int) -> np.ndarray:
    return block.numbers(axis, across=slice(_CELLS_COMPARED))


def _rounding(line: np.ndarray) -> float:
    """Return half of the last decimal that any number of the line has."""
    fits = (
        digits for digits in range(9) if np.allclose(line.round(digits), line, 0, equal_nan=True)
    )
    return 0.5 * 0.1 ** next(fits, 9)


def _agrees(line: np.ndarray, others: np.ndarray, what: str, rounding: float) -> bool:
    """Tell whether the line is this summary of the others.

    A total may leave some cells empty. Its first may differ, as below a column of IDs.
    """
    # A sum of rounded costs differs from the rounded sum, by more the more costs there are.
    slack = rounding * {"sums": 1 + len(others) ** 0.5, "means": 1}.get(what, 0)
    equal = np.isclose(line, _SUMMARIES[what](others, axis=0), rtol=1e-9, atol=slack)
    differing = np.isfinite(line) & ~equal
    if equal.sum() > 2 and what not in _EXTREMES:
        differing[0] = False
    return 2 * equal.sum() >= len(line) and not differing.any()


def _odds(line: np.ndarray, others: np.ndarray) -> float:
    """Estimate the odds against a line of costs meeting a given summary of the others."""
    both = np.append(line, others)
    both = both[np.isfinite(both)]
    if not both.size:
        return 1.0
    unit = 2 * _rounding(both)
    step = max(np.gcd.reduce(np.round(both / unit).astype(np.int64)), 1) * unit
    values = np.ptp(both) / step + 1
    return float(min(values, _BEYOND_CHANCE) ** np.count_nonzero(np.isfinite(line)))


def _drop_named_totals(block: Block, axis: int) -> None:
    """Look at the lines that have a word for a total, or that alone have no name."""
    lines = block.kept[axis]
    names = [block.names_of(axis, line) for line in lines] if block.labels[1 - axis] else []
    may_be_total = np.array([_names_a_total(words) or not words for words in names], bool)
    if may_be_total.all():
        return
    numbers = _numbers(block, axis)
    others = numbers[~may_be_total]
    for at in np.flatnonzero(may_be_total)[:_CELLS_COMPARED]:
        rounding = _rounding(numbers[at]) if names[at] else 0
        meant = _summaries_meant_by(names[at])
        found = [what for what in meant if _agrees(numbers[at], others, what, rounding)]
        place = axis, int(lines[at])
        is_a_sum = any(map(SUM_WORD.fullmatch, names[at]))
        is_a_mean = any(map(MEAN_WORD.fullmatch, names[at]))
        is_beyond_chance = _odds(numbers[at, 1:], others) >= _BEYOND_CHANCE
        says_sum = not names[at] or any(map(ANY_SUM_WORD.fullmatch, names[at]))
        is_exact = np.allclose(numbers[at], np.nansum(others, axis=0), rtol=1e-9)
        are_sums = "sums" in found and (says_sum or is_exact or is_beyond_chance)
        if (are_sums and not is_a_mean) or ("means" in found and is_a_mean):
            block.leave_out([place], "means" if is_a_mean else "sums")
        elif is_a_sum or is_a_mean:
            block.leave_out([place], "a total that does not add up")
            block.leave_open([place], "a total that does not add up", is_pressing=True)
        elif found and (found[0] not in _EXTREMES or any(map(TOTAL_WORD.fullmatch, names[at]))):
            is_certain = found[0] == "means" and is_beyond_chance
            block.leave_out([place], found[0], is_certain=is_certain)


def _summaries_meant_by(names: list[str]) -> list[str]:
    """Return what a line of this name may hold. "Max" is no line of minima, but a worker."""
    if not names:
        return ["sums"]
    extremes = [what for what in _EXTREMES if what[:3] == names[-1][:3].lower()]
    return extremes or list(_SUMMARIES)


def _drop_exact_totals(block: Block, axis: int) -> None:
    """Leave out the sums of the groups above them, and then sums or means of all other lines."""
    lines = block.kept[axis]
    numbers = _numbers(block, axis)
    running = np.append(0, np.nancumsum(numbers[:, -1]))
    start = 0
    for at in range(2, min(len(lines), _MOST_LINES)):
        is_near = abs(numbers[at, -1] - running[at] + running[start]) < 1
        if is_near and _is_total(numbers[at], numbers[start:at], "sums"):
            _drop_total(block, (axis, int(lines[at])), numbers[at], numbers[start:at], "sums")
            start = at + 1
    # A first line that may hold IDs is no part of any total.
    is_first_open = any(one.places == [(axis, lines[0])] for one in block.open_lines)
    for what, skip in product(("sums", "means"), (0, 1) if is_first_open else (0,)):
        lines = block.kept[axis][skip:]
        numbers = _numbers(block, axis)[skip:]
        if len(numbers) < 2:
            continue
        # Such a line is half the sum of all lines, or the mean of them all.
        whole = np.nansum(numbers, axis=0) / 2 if what == "sums" else np.nanmean(numbers, axis=0)
        at = np.nan_to_num(np.nanmean(np.abs(numbers - whole)[:, 1:], axis=1), nan=np.inf).argmin()
        others = np.delete(numbers, at, axis=0)
        if _is_total(numbers[at], others, what):
            _drop_total(block, (axis, int(lines[at])), numbers[at], others, what)


def _drop_total(
    block: Block, place: Place, line: np.ndarray, others: np.ndarray, what: str
) -> None:
    """Leave out an exact total, except in the kinds of table that make one by themselves."""
    if _follow_a_formula(np.nan_to_num(others), what):
        if place == block.last(place[0]):
            block.leave_open([place], what)
    elif np.ptp(line) == 0:  # in rankings, a line of the middle rank or of the ranks' sum
        block.leave_open([place], what, is_likely=what == "sums")
    else:
        # A sum of three or more lines is far above any of them, which no cost is by chance.
        is_a_plain_sum = what == "sums" and (len(others) > 2 or place == block.last(place[0]))
        is_certain = is_a_plain_sum or _odds(line, others) >= _BEYOND_CHANCE
        block.leave_out([place], what, is_certain=is_certain)


def _drop_last_sums(block: Block, axis: int) -> None:
    """Leave out a last line of sums in a table that is too small for the rule above."""
    numbers = _numbers(block, axis)
    line = numbers[-1]
    others = numbers[:-1]
    if len(others) < 2 or len(line) < 2 or others.size >= _FEWEST_CELLS:
        return
    is_exact = np.allclose(line, np.nansum(others, axis=0), rtol=1e-9)
    if is_exact and line.all() and not _follow_a_formula(np.nan_to_num(others), "sums"):
        if _odds(line, others) >= _WORTH_ASKING * len(others) ** len(line):
            block.leave_out([block.last(axis)], "sums", is_certain=len(line) > 2)
        else:
            block.leave_open([block.last(axis)], "sums")


def _follow_a_formula(costs: np.ndarray, what: str) -> bool:
    """Tell whether each cost is a pace times a size, or for means also a pace plus a size."""
    paces = costs.mean(axis=1, keepdims=True)
    sizes = costs.mean(axis=0)
    rounding = min(2 * _rounding(costs), _MOST_NOISE * np.ptp(costs))
    if np.allclose(costs, paces * sizes / costs.mean(), atol=rounding):
        return True
    return what == "means" and np.allclose(costs, paces + sizes - costs.mean())


def _is_total(line: np.ndarray, others: np.ndarray, what: str) -> bool:
    """Tell whether the line is the sums or the means of enough others to be no accident."""
    filled = np.nan_to_num(others)
    if len(line) < 3 or others.size < _FEWEST_CELLS or len(np.unique(filled)) < _FEWEST_VALUES:
        return False
    if what == "means" and len(others) < 3:
        return False
    rounding = _rounding(line)
    is_fine = rounding < 0.5 and rounding <= _COARSEST_ROUNDING * np.median(np.ptp(filled, axis=0))
    return _agrees(line, others, what, rounding if is_fine else 0)


def _ask_of_extremes(block: Block, axis: int) -> None:
    """Ask about a last line that is exactly the minima or the maxima of the others."""
    numbers = _numbers(block, axis)
    if min(numbers.shape) < 3:
        return
    for what, extreme in _EXTREMES.items():
        is_extreme = np.array_equal(numbers[-1], extreme(numbers[:-1], axis=0), equal_nan=True)
        # By a formula, one line is the least everywhere, and so is any line of the same pace.
        is_telling = is_extreme and _odds(numbers[-1], numbers[:-1]) >= _WORTH_ASKING
        if is_telling and not _follow_a_formula(np.nan_to_num(numbers), "means"):
            block.leave_open([block.last(axis)], what)


def _drop_amounts(block: Block) -> None:
    """Leave out the supplies and demands of a transportation table, in its last column and line.

    They are known by their names, or by having the same total. We give each row one column, so
    unless all amounts are 1, the user must say that this is meant.
    """
    if min(map(len, block.kept)) < 3:
        return
    places = [block.last(ROWS), block.last(COLUMNS)]
    demand, supply = (block.numbers(axis, slice(-1, None))[0] for axis in (ROWS, COLUMNS))
    total = demand[:-1].sum()
    is_lone_hole = np.isnan(demand[-1]) and Kind.EMPTY not in block.kinds(ROWS, slice(-1))
    is_lone_hole &= block.values.kind[places[ROWS][1], places[COLUMNS][1]] == Kind.EMPTY
    balance = total == supply[:-1].sum() and not np.array_equal(demand[:-1], supply[:-1])
    if not (balance and (is_lone_hole or (total == demand[-1] and len(set(demand)) > 2))):
        places = [at for at in places if any(map(AMOUNT_WORD.fullmatch, block.names_of(*at)))]
    amounts = [(demand, supply)[axis][:-1] for axis, _ in places]
    block.leave_out(places, "amounts")
    if not all((of_a_side == 1).all() for of_a_side in amounts):
        block.leave_open(places, "amounts, which we cannot honour", is_pressing=True)
