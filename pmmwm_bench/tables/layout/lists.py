"""What edge lists and lists of jobs share: headings, totals, unused columns, and their costs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...kernels.arrays import Ints
from ...problem.costs import LongCosts
from ...problem.edges import EdgeCosts
from ...problem.scaling import Costs, as_given
from ..cells.values import Kind, costs_of, values_of
from ..options import Answer, ReadOptions
from .arrangement import Arrangement, answer_for
from .block import COLUMNS, NAMES, ROWS, Block, Evidence
from .certainty import MEANS, SUMS, propose
from .open_lines import ask_about_open_lines
from .words import SUMMARY_WORD, names_a_cost, states_a_summary

_ROUNDING_OF_A_MEAN = 0.05


def take_headings(block: Block, arrangement: Arrangement, options: ReadOptions) -> None:
    # What was open about lines that are still here was open only for a matrix.
    block.open_lines = [one for one in block.open_lines if one.evidence is not Evidence.SLIGHT]
    block.labels[COLUMNS].extend(arrangement.keys)
    block.cost_column = column = arrangement.cost
    values = block.values
    if np.count_nonzero(values.number[:, column] > 0) < 2:  # they have a unit that the keys lack
        own = values_of(block.grid.cells[:, column, None], values.mark)
        values.kind[:, column] = own.kind[:, 0]
        values.number[:, column] = own.number[:, 0]
        block.values = replace(values, unit=values.unit or own.unit)
    headings = block.kept[ROWS][: arrangement.headings].tolist()
    below = len(block.kept[ROWS]) - len(headings)
    if not below:
        raise InputError("it has a heading and nothing below it")
    if options.range or options.names:
        block.make_labels([(ROWS, line) for line in headings])
        return
    for line in headings:
        # An entry with a mistyped cost looks like a heading too, unless its words tell.
        is_an_entry = block.names_of(ROWS, line) and (below < 3 or line != headings[0])
        is_open = is_an_entry and not names_a_cost(block.grid.cells[line, column])
        propose(block, [(ROWS, line)], NAMES, Evidence.PARTIAL if is_open else Evidence.FULL)


def drop_total(block: Block, arrangement: Arrangement) -> None:
    """Leave out a first or last line with the costs' sum or mean, if no edge has its names."""
    cells = block.grid.cells
    costs = block.values.number[:, arrangement.cost]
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
        is_worded = any(map(SUMMARY_WORD.fullmatch, names))
        is_stated = any(map(states_a_summary, names))
        come_again = (cells[line, at] in cells[others, at] for at in arrangement.keys)
        if not (adds_up or is_mean or is_worded) or any(come_again):
            continue
        if adds_up and (end == -1 or is_worded or not all(names)):
            propose(block, [(ROWS, line)], SUMS, Evidence.FULL)
        elif is_mean and is_stated:
            propose(block, [(ROWS, line)], MEANS, Evidence.FULL)
        elif not all(names) or is_stated or (is_worded and is_mean):
            propose(block, [(ROWS, line)], "a summary", Evidence.PARTIAL)


def finish_the_roles(block: Block, arrangement: Arrangement, options: ReadOptions) -> None:
    """Ask about any open lines, and leave out the columns that the list does not use."""

    def stating(kept: list[Ints]) -> Answer:
        lines = np.union1d(kept[ROWS], block.labels[ROWS]).astype(int)
        names = {"names": "none"} if set(block.labels[ROWS][:1]) & set(kept[ROWS][:1]) else {}
        return answer_for(block, arrangement, options, lines) | names

    ask_about_open_lines(block, stating)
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
