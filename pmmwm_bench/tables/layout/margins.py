"""Lines beside the costs that may be about them: sums and means, supplies and demands.

A "line" here is a row or a column. We look where a person would hesitate: at the ends of the
table, at subtotals that run through all of it, and at a line that is named as a total.
"""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...kernels.arrays import Ints
from ..cells.values import Kind
from .block import COLUMNS, ROWS, Block, Evidence, along
from .certainty import AMOUNTS, MEANS, REMARK, SUMS, propose
from .words import AMOUNT_WORD, heads_sums, may_head_a_summary, states_a_summary

_FIRST_CELLS = 40
"""So many cells of a line are enough to raise a question. To settle one, all must agree."""
_MOST_LINES = 20_000
_EXTREMES: dict[str, Any] = {"minima": np.nanmin, "maxima": np.nanmax}
_SUMMARIES: dict[str, Any] = {SUMS: np.nansum, MEANS: np.nanmean, **_EXTREMES}
_ENDS = [-4, -3, -2, -1], [-3, -2, -1], [-2, -1], [-1], [-2], [0]
"""Where summaries stand: in a footer of a few lines, just above the last line, or first."""
_COARSEST_ROUNDING = 0.02
"""A total without a name may be rounded, but by no more than this share of its costs' range."""


def propose_margins(block: Block) -> None:
    _lone_number(block)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy remarks on lines without a number
        for rule in (_subtotals, _summaries_at_the_ends, _named_summaries):
            for axis in (ROWS, COLUMNS):
                rule(block, axis)
    _amounts(block)


def _lone_number(block: Block) -> None:
    """Look at a last line with a single number, which may be the sum of all costs or a result."""
    if min(map(len, block.kept)) < 3 or np.count_nonzero(block.kinds(ROWS, slice(-1, None))) != 1:
        return
    place = block.last(ROWS)
    names = block.names_of(*place)
    is_worded = any(map(may_head_a_summary, names))
    last = np.nansum(block.numbers(ROWS, slice(-1, None)))
    # Beside a column of the rows' sums, every cost is counted twice.
    adds_up = np.isclose(np.nansum(block.numbers(ROWS, slice(-1))), [last, 2 * last]).any()
    if adds_up and (is_worded or (block.labels[COLUMNS] and not names)):
        propose(block, [place], SUMS, Evidence.FULL)
    elif is_worded or np.count_nonzero(block.kinds(ROWS, slice(-1)), axis=1).min() > 2:
        propose(block, [place], REMARK, Evidence.PARTIAL)


def _subtotals(block: Block, axis: int) -> None:
    """Look for lines that are each the sums of the group above them."""
    lines = block.kept[axis][:_MOST_LINES]
    cells = np.nan_to_num(block.numbers(axis, slice(_MOST_LINES), slice(-1, None))[:, 0])
    running = np.append(0, np.cumsum(cells))
    found = {}
    start = 0
    for at in range(2, len(lines)):
        if at < start + 2 or not cells[at] or abs(running[at] - running[start] - cells[at]) >= 1:
            continue
        if summary := _summary(block, axis, lines[at], lines[start:at], [SUMS]):
            found[int(lines[at])] = summary
            start = at + 1
    # One sum among the costs is common in a tariff. Subtotals go on to the end, or to a total.
    run_through = len(found) > 1 and start >= len(lines) - 1
    for line, summary in found.items():
        if run_through or _is_marked(block, axis, line):
            propose(block, [(axis, line)], *summary)


def _is_marked(block: Block, axis: int, line: int) -> bool:
    """Tell whether it is named as a summary, or has no name where lines have names."""
    names = block.names_of(axis, line)
    if not names:
        return bool(block.labels[1 - axis])
    return any(heads_sums(name) or states_a_summary(name) for name in names)


def _summaries_at_the_ends(block: Block, axis: int) -> None:
    lines = block.kept[axis]
    if axis == COLUMNS and len(lines) == len(block.kept[ROWS]) == 3:
        return  # the rows need all three columns, and three sums of two are soon met by chance
    for end in (end for end in _ENDS if len(end) + 2 <= len(lines)):
        others = np.delete(lines, end)
        tried = {line: _summary(block, axis, line, others, _SUMMARIES) for line in lines[end]}
        found = {line: summary for line, summary in tried.items() if summary}
        if len(found) == len(end):
            for line, summary in found.items():
                propose(block, [(axis, line)], *summary)
            return


def _named_summaries(block: Block, axis: int) -> None:
    marked = [line for line in block.kept[axis].tolist() if _is_marked(block, axis, line)]
    others = np.setdiff1d(block.kept[axis], marked)
    for line in marked if len(others) else ():
        if summary := _summary(block, axis, line, others, (SUMS, MEANS)):
            propose(block, [(axis, line)], *summary)
        elif any(map(states_a_summary, block.names_of(axis, line))):
            propose(block, [(axis, line)], "a total that does not add up", Evidence.CONFLICTING)


def _summary(
    block: Block, axis: int, line: int, others: Ints, roles: Iterable[str]
) -> tuple[str, Evidence] | None:
    """Return the first of these summaries of the `others` that the line is, if any."""
    numbers = along(block.values.number, axis)
    across = block.kept[1 - axis]
    cells = numbers[line, across[:_FIRST_CELLS]]
    costs = numbers[np.ix_(others, across[:_FIRST_CELLS])]
    is_marked = _is_marked(block, axis, line)
    is_worded = any(map(may_head_a_summary, block.names_of(axis, line)))
    rounding = _rounding(cells)
    is_fine = rounding < 0.5 and rounding <= _COARSEST_ROUNDING * np.ptp(np.nan_to_num(costs))
    for role in roles:
        if role in _EXTREMES and line < others[-1] and not is_worded:
            continue  # small tables have many such lines, so only a footer is worth a question
        # A sum of rounded costs differs from the rounded sum, by more the more costs there are.
        spread = {SUMS: 1 + len(others) ** 0.5, MEANS: 1}.get(role, 0)
        slack = spread * rounding if is_worded or is_fine else 0
        differing = _differing(cells, _SUMMARIES[role](costs, axis=0), slack)
        agreeing = np.count_nonzero(np.isfinite(cells) & ~differing)
        # A total may leave some cells empty, and its first may differ, as below a column of IDs.
        may_differ = role == SUMS and agreeing > 2
        agrees = 2 * agreeing >= len(cells) and not differing[int(may_differ) :].any()
        is_amid = others[0] < line < others[-1]
        is_suspect = is_marked or (is_worded and not is_amid)
        if not (agrees and (is_suspect or _is_striking(cells, costs, role))):
            continue
        whole = _SUMMARIES[role](numbers[np.ix_(others, across)], axis=0)
        if role in _EXTREMES or _differing(numbers[line, across], whole, min(slack, 0.5)).any():
            return role, Evidence.PARTIAL
        # "Average" may stand between "Slow" and "Fast".
        is_full = (role == SUMS or not is_amid) and (is_marked or _are_unrelated(costs))
        return role, Evidence.FULL if is_full else Evidence.PARTIAL
    return None


def _differing(cells: np.ndarray, summary: np.ndarray, slack: float) -> np.ndarray:
    return np.isfinite(cells) & ~np.isclose(cells, summary, rtol=1e-9, atol=slack)


def _rounding(cells: np.ndarray) -> float:
    """Return half of the last decimal that any of the numbers has."""
    fits = (
        digits for digits in range(9) if np.allclose(cells.round(digits), cells, 0, equal_nan=True)
    )
    return 0.5 * 0.1 ** next(fits, 9)


def _is_striking(cells: np.ndarray, costs: np.ndarray, role: str) -> bool:
    """Tell whether a person would hesitate over this summary, although it has a plain name."""
    if len(cells) < 2 or (np.nan_to_num(costs) == np.nan_to_num(cells)).all(axis=1).any():
        return False
    # Of costs in even steps, the middle line is the mean of the others, and their median too.
    is_the_middle = np.allclose(cells, np.nanmedian(costs, axis=0))
    return role == SUMS or (len(set(cells)) > (1 if role == MEANS else 2) and not is_the_middle)


def _are_unrelated(costs: np.ndarray) -> bool:
    """Tell whether the lines are no mixtures of just two, among which a sum is nothing new."""
    noise = _rounding(costs) * costs.size**0.5
    return bool(np.linalg.matrix_rank(np.nan_to_num(costs, posinf=0, neginf=0), noise) > 2)


def _amounts(block: Block) -> None:
    """Look for the supplies and demands of a transportation table, in its last column and line.

    They show by their names, or by having the same total. We give each row one column, so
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
    if all(((demand, supply)[axis][:-1] == 1).all() for axis, _ in places):
        propose(block, places, AMOUNTS, Evidence.FULL)
    else:
        propose(block, places, "amounts, which we cannot honour", Evidence.CONFLICTING)
