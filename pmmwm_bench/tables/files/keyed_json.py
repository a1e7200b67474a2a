"""JSON objects under names, which may be the rows of a matrix, or records with a few fields."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import InputError
from ..cells.grid import Grid
from ..cells.numbers import could_be_cost
from ..cells.values import first_reading
from ..layout.arrangement import EDGES, JOBS, MATRIX
from ..layout.block import Block
from ..layout.layouts import choose_arrangement
from ..layout.words import DURATION_WORD, FACT_WORD, names_a_cost, says
from ..options import ReadOptions, as_layout
from ..table import Account

_MOST_FIELDS = 8
"""More inner keys than this are rather the names of a matrix than the fields of records."""
_OTHER_SCALE = 5
"""Fields measure different things, so one may be this many times another. Costs seldom are."""


def are_records(grid: Grid, fields: dict[str, Any] | list[Any], options: ReadOptions) -> bool:
    """Tell whether they are records, by a flag, a word, or being a list as CSV too."""
    if any(isinstance(value, str) and not could_be_cost(value) for value in fields):
        return True
    if options.states_a_reading or options.transpose:
        return options.states_a_layout and options.layout != MATRIX
    block = Block(grid, first_reading(grid, options.decimal), Account())
    with suppress(InputError):
        chosen = choose_arrangement(block, options)
        is_headed = bool(fields) and names_a_cost(grid.cells[0, chosen.cost])
        return chosen.layout == JOBS or (chosen.layout == EDGES and is_headed)
    return False


def ask_if_records(grid: Grid, options: ReadOptions, account: Account, *, is_headed: bool) -> None:
    """Ask about a matrix that could be records. The grid has the outer keys in its first column."""
    numbers = first_reading(grid, options.decimal).number[int(is_headed) :, 1:]
    records, fields = numbers.shape
    if not 1 < fields <= _MOST_FIELDS or records < 2 or np.isnan(numbers).all(axis=0).any():
        return
    headings = grid.cells[0, 1:].tolist() if is_headed else [""] * fields
    is_tall = records > fields
    is_long = records >= 2 * fields
    do_overlap = np.nanmax(np.nanmin(numbers, 0)) <= np.nanmin(np.nanmax(numbers, 0))
    medians = np.nanmedian(numbers, axis=0)
    differ_in_scale = medians.max() > _OTHER_SCALE * medians.min()
    has_a_worded_field = any(names_a_cost(word) or says(FACT_WORD, word) for word in headings)
    # Programs name fields in lower case, and people name rows and columns in capitals.
    has_field_names = all(
        word.isidentifier() and word[0].islower() and word[2:] for word in headings
    )
    look_like_fields = has_a_worded_field or (
        not do_overlap and (is_tall or differ_in_scale or has_field_names)
    )
    if not (look_like_fields or is_long or (is_tall and fields == 2)):
        return
    order = sorted(range(fields), key=lambda at: not says(DURATION_WORD, headings[at]))
    words = [word if word.isidentifier() else str(at) for at, word in enumerate(headings, 2)]
    as_jobs = [as_layout(JOBS, cost=words[at]) for at in order]
    as_a_matrix = [{"transpose": True} if is_tall else as_layout(MATRIX)]
    account.ask(
        "its objects may be records of jobs, or the lines of a matrix",
        as_jobs + as_a_matrix if look_like_fields or is_long else as_a_matrix + as_jobs,
    )
