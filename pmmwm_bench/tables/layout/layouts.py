"""Whether a block is a matrix, an edge list or a list of jobs."""

from itertools import combinations
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..options import ReadOptions
from .arrangement import DESCRIBED, EDGES, JOBS, MATRIX, Arrangement, answer_for
from .block import COLUMNS, Block
from .columns import Column, columns_of, heading_lines, named_column, named_edges
from .words import PLAIN_DURATION

_MOST_COLUMNS = 24
"""A wider block is a matrix, unless a flag says otherwise."""
_MOST_KEYS = 8
_MARGIN_LINES = 3
"""A matrix may have so many lines of totals or numbered headings besides its rows."""
_DISTINCT_PAIRS = 0.95
_MOST_PAIRS = 0.6
_DISTINCT_JOBS = 0.75
"""Jobs may share a name now and then, but at least this share of their names are distinct."""


class _Shape(NamedTuple):
    columns: list[Column]
    names: list[Column]
    """The columns that tell all lines apart: by text, or in first place as an ID or by counting."""
    numbers: list[Column]
    """The other columns of numbers."""
    lines: int
    cost: Column | None
    """The column that --cost names."""

    @property
    def is_tall(self) -> bool:
        """Tell whether it has too many lines for a matrix, whose rows need a column each."""
        margins = _MARGIN_LINES if len(self.numbers) > _MARGIN_LINES else 0
        return self.lines > len(self.numbers) + margins

    @property
    def texts(self) -> list[Column]:
        return [one for one in self.columns if one.is_text]

    @property
    def has_a_duration(self) -> bool:
        return any(one.is_duration for one in self.numbers)


class _Keys(NamedTuple):
    """Two columns that could name the row and the column of each edge."""

    first: Column
    second: Column

    @property
    def are_text(self) -> bool:
        return self.first.is_text and self.second.is_text

    @property
    def are_text_or_grouped(self) -> bool:
        return self.are_text or self.first.is_grouped

    @property
    def repeat(self) -> bool:
        return self.first.repeats and self.second.repeats

    @property
    def are_headed(self) -> bool:
        return self.first.is_headed_as_key and self.second.is_headed_as_key

    @property
    def are_adjacent(self) -> bool:
        return self.second.at == self.first.at + 1

    @property
    def list_most_pairs(self) -> bool:
        first, second = self
        is_a_grid = self.repeat and min(first.distinct, second.distinct, len(first.cells) - 2) > 1
        pairs = first.distinct * second.distinct
        return is_a_grid and first.pairs_with(second) > _MOST_PAIRS * pairs


def choose_arrangement(block: Block, options: ReadOptions) -> Arrangement:
    """Return the arrangement to take. Any others that the structure allows go into the account."""
    if options.edges is not None:
        return named_edges(block, options)
    # --names describes a matrix, unless another layout is asked for as well.
    is_like_a_matrix = options.names or len(block.kept[COLUMNS]) > _MOST_COLUMNS
    if options.layout == MATRIX or (is_like_a_matrix and not options.states_a_layout):
        return Arrangement(MATRIX)
    headings = heading_lines(block, options)
    cost = None if options.cost is None else named_column(block, options.cost, "--cost", options)
    shape = _shape_of(columns_of(block, headings), cost)
    keys = _best_keys(shape, is_asked_for=options.layout == EDGES)
    has_more_lines = shape.lines > len(shape.numbers)
    by_layout = {
        EDGES: _as_edges(shape, keys, headings, options.transpose) if keys else [],
        JOBS: _as_jobs(shape, headings),
        MATRIX: [Arrangement(MATRIX, is_transposed=has_more_lines and not options.transpose)],
    }
    layout, is_clear = (options.layout, True) if options.layout else _layout(shape, keys, options)
    if not by_layout[layout]:
        need = "a row, a column and a cost" if layout == EDGES else "a duration"
        raise InputError(f"it is not {DESCRIBED[layout]}: each line needs {need}")
    own = by_layout[layout]
    others = _by_likelihood(by_layout, shape, keys)
    others = [one for one in others if one.layout != layout or layout == MATRIX]
    account = block.account
    answers = [answer_for(block, one, options) for one in (*own, *others)]
    if not is_clear:
        rivals = dict.fromkeys(DESCRIBED[one.layout] for one in (*own, *others))
        account.ask(f"it could be {' or '.join(rivals)}", answers)
    elif len(own) > 1:
        account.ask(
            "several of its columns could be the costs",
            answers[: len(own)] if options.states_a_layout else answers,
        )
    elif not options.states_a_layout or layout == MATRIX:
        # A faulty cell is no reason to offer another layout, but a pair that is listed twice is.
        is_whole = not any(np.isnan(one.numbers).any() for one in shape.numbers)
        if (layout == MATRIX and shape.is_tall) or (has_more_lines and is_whole):
            account.remedies = answers[1:]
    return own[0]


def _by_likelihood(
    by_layout: dict[str, list[Arrangement]], shape: _Shape, keys: _Keys | None
) -> list[Arrangement]:
    """Order the arrangements of a block whose layout is open, and leave out the far-fetched."""
    has_edges = keys is not None and (keys.first.repeats or keys.second.repeats)
    edges = by_layout[EDGES] if has_edges else []
    matrix = by_layout[MATRIX] if len(shape.numbers) > 1 else []
    if keys and keys.repeat and keys.are_text_or_grouped and not shape.has_a_duration:
        return [*edges, *by_layout[JOBS], *matrix]
    lists = [*by_layout[JOBS], *edges]
    # On its side, a long list would be a matrix that leaves most of its columns unused.
    is_long = shape.lines > 2 * len(shape.numbers)
    is_headed_as_a_list = any(one.is_worded or one.is_fact for one in shape.numbers)
    return [*lists, *matrix] if is_long or is_headed_as_a_list else [*matrix, *lists]


def _shape_of(columns: list[Column], cost_at: int | None) -> _Shape:
    cost = next((one for one in columns if one.at == cost_at), None)
    if cost is None and cost_at is not None:
        raise InputError("the column that --cost names is empty")
    names = [one for one in columns if one.is_text and one.is_key and not one.repeats]
    if len(columns) > 1 and (columns[0].is_index or columns[0].is_id):
        names.append(columns[0])
    names = [one for one in names if one is not cost]
    numbers = [one for one in columns if not one.is_text and one not in names]
    return _Shape(columns, names, numbers, len(columns[0].cells) if columns else 0, cost)


def _layout(shape: _Shape, keys: _Keys | None, options: ReadOptions) -> tuple[str, bool]:
    """Return the layout by the first rule that applies, and whether no other fits."""
    may_be_jobs = not options.transpose  # a list of jobs has no sides to swap
    if keys and _are_plainly_edges(shape, keys):
        return EDGES, True
    if may_be_jobs and _is_headed_as_jobs(shape):
        return JOBS, shape.is_tall or _has_a_plain_duration(shape)
    if _fits_a_matrix(shape):
        if may_be_jobs and shape.lines > 1 and _has_a_plain_duration(shape):
            return JOBS, False
        could_be_edges = keys is not None and keys.repeat and len(shape.columns) == 3
        return MATRIX, not could_be_edges
    if keys and _may_be_edges(shape, keys, options.transpose):
        return JOBS if may_be_jobs and shape.has_a_duration else EDGES, False
    if shape.cost:
        return JOBS, True
    if may_be_jobs and len(shape.numbers) == 1:
        is_named_and_timed = bool(shape.names) and shape.has_a_duration
        return JOBS, is_named_and_timed or keys is None or len(shape.texts) < 2
    if may_be_jobs and len(_durations(shape)) == 1:
        return JOBS, _durations(shape)[0].is_duration
    return MATRIX, True  # whether it is too tall shows once its totals and headings are gone


def _fits_a_matrix(shape: _Shape) -> bool:
    has_several_numbers = len(shape.numbers) > 1 or shape.lines < 2
    return shape.cost is None and has_several_numbers and not shape.is_tall


def _are_plainly_edges(shape: _Shape, keys: _Keys) -> bool:
    if not _is_shaped_like_a_list(shape, keys):
        return False
    if not (keys.first.repeats or keys.second.repeats):
        return keys.are_text and len(shape.columns) == 3
    if _has_other_names(shape, keys):  # as the lines of a list of jobs have, so it takes more
        lists_most_pairs = keys.list_most_pairs and keys.are_text_or_grouped
        return keys.repeat and (keys.are_headed or lists_most_pairs)
    names_jobs = max(one.distinct for one in keys) >= _DISTINCT_JOBS * shape.lines
    if names_jobs and shape.has_a_duration and not (keys.are_headed or keys.list_most_pairs):
        return False
    repeat_as_in_edges = keys.repeat and (keys.are_text_or_grouped or keys.list_most_pairs)
    is_headed_as_a_cost = _costs(shape, keys)[0].is_cost and len(shape.names) < 2
    return repeat_as_in_edges or (keys.first.repeats and (keys.are_headed or is_headed_as_a_cost))


def _is_shaped_like_a_list(shape: _Shape, keys: _Keys) -> bool:
    if shape.is_tall:
        return True
    is_a_matrix_with_names = bool(shape.names) and len(shape.numbers) > 1
    costs = _costs(shape, keys)
    has_evident_costs = costs[0].is_worded or (keys.second.is_text and len(costs) == 1)
    return has_evident_costs and not is_a_matrix_with_names


def _has_other_names(shape: _Shape, keys: _Keys) -> bool:
    return any(one not in keys for one in shape.names)


def _may_be_edges(shape: _Shape, keys: _Keys, is_transposed: bool) -> bool:
    if is_transposed:
        return keys.second.is_text
    if _has_other_names(shape, keys):
        return keys.repeat and keys.are_text and keys.are_adjacent
    return keys.first.repeats and (keys.second.is_text or len(shape.numbers) < 4 or keys.repeat)


def _durations(shape: _Shape) -> list[Column]:
    """Return the columns that are headed as times. Beside a time, a weight is a priority."""
    worded = [one for one in shape.numbers if one.is_worded]
    times = [one for one in worded if one.is_duration]
    return times or [one for one in worded if not one.is_cost] or worded


def _has_a_plain_duration(shape: _Shape) -> bool:
    """Tell whether one column is headed as no task and no worker would be, such as "minutes"."""
    durations = _durations(shape)
    return len(durations) == 1 and bool(PLAIN_DURATION.fullmatch(durations[0].heading))


def _is_headed_as_jobs(shape: _Shape) -> bool:
    has_facts = any(one.is_fact for one in shape.numbers)
    return has_facts and len(_durations(shape)) == 1 and bool(shape.names) and shape.lines > 1


def _best_keys(shape: _Shape, *, is_asked_for: bool) -> _Keys | None:
    """Choose two columns in which no pair comes twice, unless nothing else names the lines."""
    columns = [one for one in shape.columns if one.could_be_a_key and one is not shape.cost]
    pairs = [_Keys(*pair) for pair in combinations(columns[:_MOST_KEYS], 2)]
    pairs.sort(key=attrgetter("repeat", "are_text", "are_headed", "are_adjacent"), reverse=True)
    pairs = [keys for keys in pairs if _costs(shape, keys)]
    for keys in pairs:
        is_distinct = keys.first.pairs_with(keys.second) >= _DISTINCT_PAIRS * shape.lines
        if is_distinct or (not shape.names and (keys.are_text or keys.are_headed)):
            return keys
    return pairs[0] if pairs and is_asked_for else None


def _costs(shape: _Shape, keys: tuple[Column, ...]) -> list[Column]:
    """Return the columns that could be the costs beside these keys, those headed so first."""
    if shape.cost:
        return [shape.cost]
    rest = [one for one in shape.columns if one not in keys]
    numeric = [one for one in rest if not one.is_text]
    likely = [one for one in numeric if one.could_be_costs]
    likely.sort(key=lambda one: (not one.is_cost, not one.is_worded, not one.varies))
    # A lone third column of text is taken, so that the refusal names a cell of it.
    return likely or numeric[-1:] or (rest if len(keys) == 2 and len(rest) == 1 else [])


def _as_edges(shape: _Shape, keys: _Keys, headings: int, is_transposed: bool) -> list[Arrangement]:
    costs = _costs(shape, keys)
    # Beside "cost", a distance or a time is no rival, and beside those no other number is.
    headed = [one for one in costs if one.is_cost] or [one for one in costs if one.is_worded]
    costs = headed or costs
    row, column = keys
    # Each row needs a column of its own. Where the cost comes first, the keys' order says little.
    may_be_swapped = not is_transposed and (costs[0].at < row.at or not row.repeats)
    if may_be_swapped and row.distinct > column.distinct:
        row, column = column, row
    return [Arrangement(EDGES, headings, (row.at, column.at), cost.at) for cost in costs]


def _as_jobs(shape: _Shape, headings: int) -> list[Arrangement]:
    names = (shape.names or sorted(shape.texts, key=lambda one: -one.distinct))[:1]
    costs = _costs(shape._replace(columns=shape.numbers), ())
    durations = [one for one in costs if one in _durations(shape)]
    if len(durations) == 1 and durations[0].is_duration:
        costs = durations
    costs.sort(key=lambda one: (one not in durations, one.is_fact))
    if costs and not (shape.cost or costs[0].is_worded):  # a first column that counts may be it too
        costs += [one for one in shape.names if one.could_be_costs]
    return [
        Arrangement(JOBS, headings, tuple(one.at for one in names if one is not cost), cost.at)
        for cost in costs
    ]
