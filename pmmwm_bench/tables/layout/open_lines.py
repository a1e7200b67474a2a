"""The question about lines that may be costs or may not, for all three layouts."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ...errors import listing
from ...kernels.arrays import Ints
from ..cells.values import Kind
from ..options import Answer
from .block import COLUMNS, ROWS, Block, Evidence, Proposal, along, lines_in

_MOST_COMBINED = 4
"""Of more open lines than this, each is varied alone, and then all together."""


def ask_about_open_lines(block: Block, answer_for: Callable[[list[Ints]], Answer]) -> None:
    """Offer each choice of roles. `answer_for` states that just the given lines are costs."""
    if not block.open_lines:
        return
    unreadable = [lines for lines in block.open_lines if _cannot_be_costs(block, lines)]
    varied = [lines for lines in block.open_lines if lines not in unreadable]
    choices = (_kept_with(block, varied, flips) for flips in _flips(len(varied)))
    answers = [answer_for(kept) for kept in choices if all(map(len, kept))]
    answers += [{"range": lines.area} for lines in block.open_lines if lines.area]
    causes = []
    for lines in block.open_lines:
        described = listing([block.describe(*place) for place in lines.places], 3, " and ")
        causes.append(f"{described} could be costs, or {lines.role}")
    # Lines of faulty costs would be lost if we took them for text without asking.
    is_pressing = bool(unreadable) or any(one.evidence is Evidence.CONFLICTING for one in varied)
    block.account.ask(listing(causes, 3, "; "), answers, is_pressing=is_pressing)


def _cannot_be_costs(block: Block, lines: Proposal) -> bool:
    """Tell whether lines that were taken out give no table as they stand, if they are put back."""
    if lines.evidence is Evidence.SLIGHT:
        return False
    across = [block.across_the_costs(axis) for axis in (ROWS, COLUMNS)]
    kinds = [along(block.values.kind, axis)[line, across[axis]] for axis, line in lines.places]
    cells = np.concatenate(kinds)
    return lines.area is not None or Kind.TEXT in cells or Kind.NUMBER not in cells


def _flips(count: int) -> list[tuple[bool, ...]]:
    """Return the ways to depart from the likeliest roles, the fewest departures first."""
    if count <= _MOST_COMBINED:
        return sorted(product((False, True), repeat=count), key=sum)
    alone = [tuple(at == flipped for at in range(count)) for flipped in range(count)]
    return [(False,) * count, (True,) * count, *alone]


def _kept_with(block: Block, varied: list[Proposal], flips: tuple[bool, ...]) -> list[Ints]:
    kept = list(block.kept)
    for lines, is_flipped in zip(varied, flips, strict=True):
        are_costs = (lines.evidence is Evidence.SLIGHT) != is_flipped
        change = np.union1d if are_costs else np.setdiff1d
        for axis in (ROWS, COLUMNS):
            kept[axis] = change(kept[axis], lines_in(lines.places, axis)).astype(int)
    return kept
