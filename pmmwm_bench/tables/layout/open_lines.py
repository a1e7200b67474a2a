"""The question about lines that may be costs or may not, for all three layouts."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ...errors import listing
from ...kernels.arrays import Ints
from ..cells.values import Kind
from ..options import Answer
from .block import COLUMNS, ROWS, Block, OpenLines, Place, along, lines_in

_MOST_COMBINED = 4
"""Of more open lines than this, each is varied alone, and then all together."""


def ask_about_open_lines(
    block: Block, answer_for: Callable[[list[Ints]], Answer], cost_columns: Ints
) -> None:
    """Offer each choice of roles. `answer_for` states that just the given lines are costs."""
    if not block.open_lines:
        return
    unreadable = [
        lines for lines in block.open_lines if _cannot_be_costs(block, lines, cost_columns)
    ]
    varied = [lines for lines in block.open_lines if lines not in unreadable]
    choices = (_kept_with(block, varied, flips) for flips in _flips(len(varied)))
    answers = [answer_for(kept) for kept in choices if all(map(len, kept))]
    answers += [lines.instead for lines in block.open_lines if lines.instead]
    causes = [
        f"{_in_words(block, lines.places)} could be costs, or {lines.role}"
        for lines in block.open_lines
    ]
    # Lines of faulty costs would be lost if we took them for text without asking.
    is_pressing = bool(unreadable) or any(lines.is_pressing for lines in varied)
    block.account.ask(listing(causes, 3, "; "), answers, is_pressing=is_pressing)


def _in_words(block: Block, places: list[Place]) -> str:
    described = [block.describe(*place).replace(", ", " (", 1) for place in places]
    return listing([f"{text})" if "(" in text else text for text in described], 3, " and ")


def _cannot_be_costs(block: Block, lines: OpenLines, cost_columns: Ints) -> bool:
    """Tell whether lines that were taken out give no table as they stand, if they are put back."""
    if all(line in block.kept[axis] for axis, line in lines.places):
        return False
    across = cost_columns, block.kept[ROWS]
    kinds = [along(block.values.kind, axis)[line, across[axis]] for axis, line in lines.places]
    cells = np.concatenate(kinds)
    return lines.instead is not None or Kind.TEXT in cells or Kind.NUMBER not in cells


def _flips(count: int) -> list[tuple[bool, ...]]:
    """Return the ways to depart from the likeliest roles, the fewest departures first."""
    if count <= _MOST_COMBINED:
        return sorted(product((False, True), repeat=count), key=sum)
    alone = [tuple(at == flipped for at in range(count)) for flipped in range(count)]
    return [(False,) * count, (True,) * count, *alone]


def _kept_with(block: Block, varied: list[OpenLines], flips: tuple[bool, ...]) -> list[Ints]:
    kept = list(block.kept)
    for lines, is_flipped in zip(varied, flips, strict=True):
        change = np.union1d if lines.is_likely == is_flipped else np.setdiff1d
        for axis in (ROWS, COLUMNS):
            kept[axis] = change(kept[axis], lines_in(lines.places, axis)).astype(int)
    return kept
