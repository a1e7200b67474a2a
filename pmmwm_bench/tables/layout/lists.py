"""What edge lists and lists of jobs share: headings, totals, unused columns, and their costs."""

from collections.abc import Callable
from copy import copy

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import LongCosts
from ...problem.edges import EdgeCosts
from ...problem.scaling import Costs, as_given
from ..cells.values import Kind, costs_of, values_of
from ..options import ReadOptions
from .block import COLUMNS, NAMES, ROWS, Block, Place, Role
from .columns import names_a_cost
from .left_out import (
    LISTED_TOTALS,
    UNUSED,
    Flags,
    doubt_a_suspect,
    doubt_what_is_left_out,
    is_named,
)
from .readings import JOBS, Reading, choices_of, flag_for
from .words import TOTAL_WORD

COUNTS = "the counts of jobs or parts"
_A_TOTAL = "a total"
_FEWEST_LINES_FOR_A_TOTAL = 6
"""In a shorter list, one line is too often the sum of the others by accident."""
_ROUNDING_OF_A_MEAN = 0.05


def take_headings(block: Block, reading: Reading, options: ReadOptions) -> None:
    headings = block.kept[ROWS][: reading.headings].tolist()
    block.make_labels([(ROWS, line) for line in headings], is_stated=options.names is not None)
    block.labels[COLUMNS].extend(reading.keys)
    if not len(block.kept[ROWS]):
        raise InputError("it has a heading and nothing below it")
    # A first entry with a mistyped cost looks like a heading too, unless its words tell.
    for line in headings if len(block.kept[ROWS]) < 3 else headings[1:]:
        cells = block.grid.cells[line]
        if not names_a_cost(cells[reading.cost]) and any(cells[list(reading.keys)]):
            block.account.doubts.append(
                f"{block.place(ROWS, line)} was read as a heading; if it is none, correct its cost"
            )


def drop_total(block: Block, reading: Reading) -> None:
    """Leave out a first or last line with the costs' sum or mean, if no edge has its names."""
    cells = block.grid.cells
    costs = block.values.number[:, reading.cost]
    if np.count_nonzero(costs > 0) < 2:  # they may have a unit that the keys lack
        costs = values_of(cells[:, reading.cost, None], block.values.mark).number[:, 0]
    for end in (-1, -1, 0):
        lines = block.kept[ROWS]
        if len(lines) < 3 or not reading.keys:
            return
        line = int(lines[end])
        others = as_slice(np.delete(lines, end))
        finite = costs[others][np.isfinite(costs[others])]
        adds_up = np.isclose(costs[line], finite.sum(), 1e-6) and np.count_nonzero(finite) > 1
        is_mean = abs(costs[line] - finite.sum() / max(len(finite), 1)) <= _ROUNDING_OF_A_MEAN
        names = [cells[line, at] for at in reading.keys]
        is_worded = any(map(TOTAL_WORD.fullmatch, names))
        come_again = (cells[line, at] in cells[others, at] for at in reading.keys)
        if not (adds_up or is_mean or is_worded) or any(come_again):
            continue
        ends_a_long_list = end == -1 and len(lines) >= _FEWEST_LINES_FOR_A_TOTAL
        if adds_up and (is_worded or ends_a_long_list or not all(names)):
            block.leave_out([(ROWS, line)], "the total")
        elif not all(names) or (is_mean and is_named(names, LISTED_TOTALS)):
            block.leave_out([(ROWS, line)], "a summary", is_doubtful=not is_mean)
        elif adds_up or is_worded:
            block.suspect([(ROWS, line)], _A_TOTAL)


def flag_for_lines(block: Block, reading: Reading, lines: Ints) -> str:
    """Return the flags that read these lines of the list, below its headings."""
    rows = np.union1d(lines, block.labels[ROWS]).astype(int)
    return f"--layout {reading.layout} {block.range_flag(rows, block.kept[COLUMNS])}"


def finish_the_roles(block: Block, reading: Reading, options: ReadOptions) -> None:
    """Leave out the columns that hold no costs, and answer for all that was left out."""
    whole = copy(block)  # the flags are about the list with all its columns
    is_stated = options.edges is not None or options.cost is not None
    unused = np.setdiff1d(block.kept[COLUMNS], [*reading.keys, reading.cost]).tolist()
    places = [(COLUMNS, at) for at in unused if block.values.kind[block.kept[ROWS], at].any()]
    block.account.left_out += [block.describe(*place) for place in places]
    block.remove(Role(places, UNUSED, is_stated=is_stated))
    if reading.layout == JOBS:  # an edge needs its two keys, but a job can do without a name
        block.remove(Role([(COLUMNS, at) for at in reading.keys], NAMES, is_stated=is_stated))

    def flags_for(places: list[Place]) -> Flags:
        if places[0][0] == COLUMNS:
            others = [reading._replace(cost=at) for axis, at in places if axis == COLUMNS]
            return Flags(choices_of(whole, others, options), flag_for(whole, reading, options))
        with_them = block.with_other_role(places)[ROWS]
        return Flags(*(flag_for_lines(whole, reading, at) for at in (with_them, block.kept[ROWS])))

    doubt_what_is_left_out(block, flags_for)
    for role in block.suspects:
        if role.what in (_A_TOTAL, COUNTS):  # the other suspicions are about a matrix
            flag = flag_for_lines(whole, reading, block.with_other_role(role.places)[ROWS])
            doubt_a_suspect(block, role, flag)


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
