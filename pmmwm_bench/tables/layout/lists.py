"""What edge lists and lists of jobs share: headings, totals, unused columns, and their costs."""

from collections.abc import Callable

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import LongCosts
from ...problem.edges import EdgeCosts
from ...problem.scaling import Costs, as_given
from ..cells.values import Kind, costs_of, values_of
from ..options import Answer, ReadOptions
from .arrangement import Arrangement, answer_for
from .block import COLUMNS, ROWS, Block
from .columns import names_a_cost
from .open_lines import ask_about_open_lines
from .words import ANY_SUM_WORD, MEAN_WORD, SUM_WORD, TOTAL_WORD

_ROUNDING_OF_A_MEAN = 0.05


def take_headings(block: Block, arrangement: Arrangement, options: ReadOptions) -> None:
    # What was open about lines that are still here was open only for a matrix.
    block.open_lines = [
        lines
        for lines in block.open_lines
        if not any(line in block.kept[axis] for axis, line in lines.places)
    ]
    headings = block.kept[ROWS][: arrangement.headings].tolist()
    block.make_labels([(ROWS, line) for line in headings])
    block.labels[COLUMNS].extend(arrangement.keys)
    if not len(block.kept[ROWS]):
        raise InputError("it has a heading and nothing below it")
    if options.range or options.names:
        return
    # A first entry with a mistyped cost looks like a heading too, unless its words tell.
    for line in headings if len(block.kept[ROWS]) < 3 else headings[1:]:
        cells = block.grid.cells[line]
        if not names_a_cost(cells[arrangement.cost]) and any(cells[list(arrangement.keys)]):
            block.leave_open([(ROWS, line)], "a heading")


def drop_total(block: Block, arrangement: Arrangement) -> None:
    """Leave out a first or last line with the costs' sum or mean, if no edge has its names."""
    cells = block.grid.cells
    costs = block.values.number[:, arrangement.cost]
    if np.count_nonzero(costs > 0) < 2:  # they may have a unit that the keys lack
        costs = values_of(cells[:, arrangement.cost, None], block.values.mark).number[:, 0]
    for end in (-1, -1, 0):
        lines = block.kept[ROWS]
        if len(lines) < 3 or not arrangement.keys:
            return
        line = int(lines[end])
        others = as_slice(np.delete(lines, end))
        finite = costs[others][np.isfinite(costs[others])]
        adds_up = np.isclose(costs[line], finite.sum(), 1e-6) and np.count_nonzero(finite) > 1
        is_mean = abs(costs[line] - finite.sum() / max(len(finite), 1)) <= _ROUNDING_OF_A_MEAN
        names = [cells[line, at] for at in arrangement.keys]
        is_worded = any(map(TOTAL_WORD.fullmatch, names))
        is_named_a_mean = any(map(MEAN_WORD.fullmatch, names))
        is_plainly_worded = is_named_a_mean or any(map(SUM_WORD.fullmatch, names))
        come_again = (cells[line, at] in cells[others, at] for at in arrangement.keys)
        if not (adds_up or is_mean or is_worded) or any(come_again):
            continue
        if adds_up and (any(map(ANY_SUM_WORD.fullmatch, names)) or not all(names)):
            block.leave_out([(ROWS, line)], "the total")
        elif is_mean and is_named_a_mean:
            block.leave_out([(ROWS, line)], "the mean")
        elif not all(names) or is_plainly_worded or (is_worded and (adds_up or is_mean)):
            block.leave_out([(ROWS, line)], "a summary", is_certain=False)
        elif adds_up and end == -1:  # one sum may well be chance
            block.leave_open([(ROWS, line)], "the total")


def finish_the_roles(block: Block, arrangement: Arrangement, options: ReadOptions) -> None:
    """Ask about any open lines, and leave out the columns that the list does not use."""

    def stating(kept: list[Ints]) -> Answer:
        lines = np.union1d(kept[ROWS], block.labels[ROWS]).astype(int)
        return answer_for(block, arrangement, options, lines)

    ask_about_open_lines(block, stating, np.array([arrangement.cost]))
    block.account.confirmation = answer_for(block, arrangement, options)
    block.account.whole_confirmation = stating(block.kept)
    unused = np.setdiff1d(block.kept[COLUMNS], [*arrangement.keys, arrangement.cost]).tolist()
    places = [(COLUMNS, at) for at in unused if block.values.kind[block.kept[ROWS], at].any()]
    block.account.left_out += [block.describe(*place) for place in places]
    block.remove(places)


def costs_in_column(
    block: Block, column: int, options: ReadOptions, place: Callable[[int, int], str]
) -> Costs | LongCosts:
    area = as_slice(block.kept[ROWS]), slice(column, column + 1)
    grid = block.grid.part(*area)
    values = block.values.part(*area)
    if values.unit or Kind.TEXT in values.kind:  # the other columns have no say in the costs' unit
        values = values_of(grid.cells, values.mark)
    return costs_of(grid, values, options.decimal, place, block.account)


def as_slice(lines: Ints) -> Ints | slice:
    """Return the lines as a slice if they are in one piece, because that copies no text."""
    return slice(lines[0], lines[-1] + 1) if lines[-1] - lines[0] < len(lines) else lines


def edge_costs(
    shape: tuple[int, int],
    rows: Ints,
    columns: Ints,
    costs: Costs | LongCosts,
    place: Callable[[int], str],
) -> EdgeCosts:
    """Sort the edges. One may be listed twice, but only with one cost."""
    doubles = (costs.doubles if isinstance(costs, LongCosts) else costs).reshape(-1)
    given = costs.given.reshape(-1) if isinstance(costs, LongCosts) else None
    keys = rows.astype(np.int64) * shape[1] + columns
    order = np.argsort(keys, kind="stable")
    again = np.flatnonzero(np.diff(keys[order]) == 0)
    first = order[again]
    second = order[again + 1]
    differs = doubles[first] != doubles[second]
    if given is not None:
        same = np.flatnonzero(~differs & (doubles[first] < np.inf))
        differs[same] = [as_given(given[first[at]]) != as_given(given[second[at]]) for at in same]
    if differs.any():
        both = first[differs.argmax()], second[differs.argmax()]
        where = " and ".join(f"{doubles[at]:g} on {place(at).partition(' (')[0]}" for at in both)
        names = place(both[0]).partition(" (")[2].removesuffix(")")
        raise InputError(f"the edge of {names} is listed twice with different costs: {where}")
    order = np.delete(order, again + 1)
    return EdgeCosts(
        shape, rows[order], columns[order], doubles[order], None if given is None else given[order]
    )
