"""Lines beside the costs that are about them: sums and means, supplies and demands."""

import numpy as np
from numpy.dtypes import StringDType

from ..cells.values import Kind
from .block import COLUMNS, ROWS, Block
from .evidence import margins
from .rules import AMOUNT_WORD, DOUBT, LIKELY, TOTAL_WORD, score

_CELLS_COMPARED = 40
"""So many cells of a line are evidence enough."""
_CERTAIN_WORDS = ("total", "totals", "sum", "grand total")


def drop_margins(block: Block) -> None:
    _drop_lone_total(block)
    for axis in (ROWS, COLUMNS):
        for _ in range(3):  # totals of subtotals show only once those are gone
            if not _drop_summaries(block, axis):
                break
    _drop_amounts(block)


def _drop_lone_total(block: Block) -> None:
    """A last line with a single number: the sum of all costs, or some other result."""
    line = int(block.kept[ROWS][-1])
    last = block.numbers(ROWS, slice(-1, None))[0]
    if (
        len(block.kept[ROWS]) < 3
        or len(last) < 3
        or np.count_nonzero(block.kinds(ROWS, slice(-1, None))) != 1
    ):
        return
    names = block.names_of(ROWS, line)
    others = block.numbers(ROWS, slice(-1))
    # Beside a column of the rows' sums, every cost is counted twice.
    adds_up = np.isclose(np.nansum(others), np.nansum(last) * np.array([1, 2])).any()
    worded = any(TOTAL_WORD.fullmatch(name.split()[0]) for name in names)
    if adds_up and (worded or (block.labels[COLUMNS] and not names)):
        block.leave_out(ROWS, line, "the grand total")
    elif worded and block.decide([(ROWS, line)], "a result", LIKELY):
        block.leave_out(ROWS, line, "a result")


def _drop_summaries(block: Block, axis: int) -> bool:
    lines = block.kept[axis]
    across = block.kept[1 - axis][:_CELLS_COMPARED]
    cells = np.ix_(lines, across) if axis == ROWS else np.ix_(across, lines)
    numbers = block.values.number[cells]
    digits = block.values.digits[cells].astype(StringDType())
    point = np.strings.find(digits, ".")
    decimals = np.where(point < 0, 0, np.strings.str_len(digits) - point - 1)
    if axis == COLUMNS:
        numbers = numbers.T
        decimals = decimals.T
    # A line shows as many decimals as its longest cell; the others may have dropped their zeros.
    tolerance = np.broadcast_to(
        0.5 * 0.1 ** decimals.max(axis=1, initial=0)[:, None], numbers.shape
    )

    found: dict[int, tuple[float, str]] = {}
    for at, what, bits in margins(numbers, tolerance):
        if bits > 0:
            found[at] = max(found.get(at, (0.0, "")), (bits, what))
    dropped = False
    for at in dict.fromkeys([*found, len(lines) - 1]) if len(lines) > 1 else []:
        line = int(lines[at])
        (bits, what) = found.get(at, (0.0, "sums"))
        names = block.names_of(axis, line)
        if any(TOTAL_WORD.fullmatch(part) for name in names for part in (name, *name.split()[:1])):
            bits += score(telling_word=bits > 0)
            if names[0].lower() in _CERTAIN_WORDS:
                bits = max(bits, LIKELY)
        elif bits and block.labels[1 - axis] and not names:
            bits += score(margin_has_no_name=True)
        if bits and len(block.kept[axis]) > 1 and block.decide([(axis, line)], what, bits):
            block.leave_out(axis, line, what)
            dropped = True
    return dropped


def _drop_amounts(block: Block) -> None:
    """The supplies and demands of a transportation table, in its last column and line."""
    if not all(len(lines) > 2 for lines in block.kept):
        return
    numbers = block.numbers(ROWS)
    kinds = block.kinds(ROWS)
    places = [(axis, int(block.kept[axis][-1])) for axis in (ROWS, COLUMNS)]
    demand = numbers[-1, :-1]
    supply = numbers[:-1, -1]
    costs = numbers[:-1, :-1]
    worded = [any(map(AMOUNT_WORD.fullmatch, block.names_of(*place))) for place in places]
    if np.isfinite(demand).all() and np.isfinite(supply).all():
        lone_hole = kinds[-1, -1] == Kind.EMPTY and Kind.EMPTY not in kinds[:-1, :-1]
        balanced = demand.sum() == supply.sum() and not np.array_equal(demand, supply)
        bits = (
            _apart(demand, costs)
            + _apart(supply, costs)
            + score(
                lone_hole=lone_hole,
                amounts_balance=balanced,
                corner_is_their_total=demand.sum() == supply.sum() == numbers[-1, -1],
                telling_word=sum(worded),
            )
        )
        if (lone_hole or balanced or all(worded)) and block.decide(
            places, "amounts", min(bits, LIKELY)
        ):
            for axis, line in places:
                block.leave_out(axis, line, "amounts")
            return
    for (axis, line), word in zip(places, worded, strict=True):
        lines = block.numbers(axis)
        bits = _apart(lines[-1], lines[:-1]) + score(telling_word=word)
        if bits >= DOUBT and block.decide([(axis, line)], "amounts", min(bits, LIKELY)):
            block.leave_out(axis, line, "amounts")


def _apart(line: np.ndarray, others: np.ndarray) -> int:
    """Whole numbers that are all alike or on another scale, where the costs are not."""
    costs = others[np.isfinite(others)]
    if not len(costs) or not np.isfinite(line).all() or (line != np.floor(line)).any():
        return 0
    outside = line.max() < costs.min() or line.min() > costs.max()
    far = 2 * line.max() < costs.min() or line.min() > 2 * costs.max()
    alike = np.ptp(line) == 0 and line[0] > 0 and np.ptp(others[0]) != 0
    apart = far or (alike and (outside or line[0] == 1))
    return score(on_another_scale=apart, outside_the_costs=outside and not apart)
