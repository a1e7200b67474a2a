"""Matrix, edge list or list of jobs: the readings of a block compete, by the scores of `rules`."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ...errors import InputError
from ..options import ReadOptions
from .block import COLUMNS, ROWS, Block
from .columns import Column, columns_of, is_headed, named_columns
from .labels import form_of
from .rules import ATTRIBUTE_WORD, CLOSE_SECOND, COST_WORD, JOB_WORD, KEY_WORD, NAME_WORD, score

MATRIX = "matrix"
EDGES = "edges"
JOBS = "jobs"
DESCRIBED = {MATRIX: "a matrix", EDGES: "an edge list", JOBS: "a list of jobs"}
_MOST_COLUMNS = 24
"""A wider block is a matrix, unless a flag says otherwise."""
_MOST_FLAGS = 6
_WIDE = 5
_DISTINCT_PAIRS = 0.95
_DENSE = 0.6


class Reading(NamedTuple):
    layout: str
    headed: bool = False
    keys: tuple[int, ...] = ()
    """The grid's columns that name an edge's row and column, or a job."""
    cost: int = 0


@dataclass(frozen=True)
class _Candidate:
    layout: str
    points: int
    keys: tuple[Column, ...] = ()
    costs: tuple[Column, ...] = ()
    """The columns that could hold them, with the likeliest first."""


def choose_reading(block: Block, options: ReadOptions) -> Reading:
    """The best reading. A close second is a doubt."""
    if options.edges is not None:
        headed, (row, column, cost) = named_columns(block, options)
        return Reading(EDGES, headed, (row, column), cost)
    # --names describes a matrix, unless another layout is asked for as well.
    only_matrix = options.names or len(block.kept[COLUMNS]) > _MOST_COLUMNS
    if options.layout == MATRIX or (only_matrix and not options.layout):
        return Reading(MATRIX)
    headed = is_headed(block, options)
    columns = columns_of(block, headed)
    keys = [one for one in columns if one.could_be_a_key]
    # In a wide block, only runs or a heading can show that numbers are keys.
    if len(columns) >= _WIDE and len(columns[0].cells) <= len(columns) + 2 and not options.layout:
        keys = [
            one
            for one in keys
            if one.is_text or (one.is_grouped and one.heading) or NAME_WORD.fullmatch(one.heading)
        ]
    pairs = combinations(
        [one for one in keys if one.repeats or one.is_text or len(columns) < 5][:8], 2
    )
    candidates = [
        _matrix(columns, options.transpose),
        *(_edges(pair, columns) for pair in pairs),
        None if options.transpose and not options.layout else _jobs(columns, bool(options.layout)),
    ]
    allowed = [one for one in candidates if one and options.layout in (None, one.layout)]
    if not allowed:
        need = "a row, a column and a cost" if options.layout == EDGES else "a duration"
        raise InputError(f"it is not {DESCRIBED[str(options.layout)]}: each line needs {need}")
    best, *others = sorted(allowed, key=lambda one: -one.points)
    if best.layout == EDGES:
        best = _oriented(best, block, options)
    close = [one for one in others if one.points >= best.points - CLOSE_SECOND][:2]
    if close:
        choices = "; ".join(f"for {_what(block, one)}, give {_flag(block, one)}" for one in close)
        block.account.doubts.append(
            f"read as {_what(block, best)}, which {_flag(block, best)} confirms; {choices}"
        )
    if best.layout == MATRIX:
        return Reading(MATRIX)
    _doubt_the_other_costs(block, best, options)
    if headed and not options.names and not best.costs[0].is_worded and len(columns[0].cells) < 3:
        block.account.doubts.append(
            "the first line was read as a heading, which --names columns confirms with "
            f"--layout {best.layout}; if it is none, mend its cost"
        )
    return Reading(best.layout, headed, tuple(key.at for key in best.keys), best.costs[0].at)


def _matrix(columns: list[Column], transposed: bool) -> _Candidate:
    numbered = bool(columns) and columns[0].counts_lines
    costs = [one for one in columns[numbered:] if not one.is_text]
    texts = [one for one in columns[: 2 + numbered] if one.is_text and one.is_key]
    named = any(not one.repeats for one in texts) or (numbered and not texts)
    text_second = len(columns) == 3 and columns[1].is_text
    named &= not (text_second and columns[0].repeats)
    lines = len(columns[0].cells) if columns else 0
    # Numbered rows under named columns are read transposed, where that gives them a matching.
    turns = transposed or (numbered and not texts and len(costs) > 1 and columns[0].cells[0] != "")
    points = score(
        usual_layout=True,
        rows_are_named=named,
        names_repeat=bool(texts) and not named,
        text_among_costs=text_second,
        costs_in_runs=lines > max(len(costs), 5)
        and any(one.is_grouped for one in costs[:1])
        and not transposed,
        too_tall=lines > len(costs) and not turns,
    )
    return _Candidate(MATRIX, points)


def _costs_among(rest: list[Column]) -> tuple[Column, ...]:
    """An index, and a column that is the same throughout, are the last to be taken."""
    numeric = [one for one in rest if not one.is_text]
    plausible = [one for one in numeric if one.distinct > 1 and not one.is_index]
    plausible += [one for one in numeric if one.is_worded and one not in plausible]
    ranked = sorted(plausible, key=lambda one: (not one.is_cost, not one.is_worded))
    return tuple(ranked or numeric[-1:])


def _heading_facts(costs: tuple[Column, ...], columns: list[Column]) -> dict[str, object]:
    cost = costs[0]
    forms = [form_of(one.heading) for one in columns if one.heading and not one.is_text]
    return {
        "headed_as_cost": cost.is_cost,
        "headed_as_measure": cost.is_worded and not cost.is_cost,
        "headings_alike": forms.count(form_of(cost.heading)) > 1,
        "numbers_unused": min(len(costs) - 1, 4),
    }


def _edges(keys: tuple[Column, Column], columns: list[Column]) -> _Candidate | None:
    rest = [one for one in columns if one not in keys]
    # What goes with one key, such as a town's size, is no cost of a pair.
    costs = _costs_among([one for one in rest if not one.describes(keys)]) or _costs_among(rest)
    if not costs and len(rest) == 1 and keys[1].is_text:
        costs = tuple(rest)  # so that the refusal names a cell of it
    if not costs:
        return None
    first, second = keys
    lines = len(first.cells)
    pairs = first.pairs_with(second)
    repeating = first.repeats + second.repeats
    texts = first.is_text + second.is_text
    has_names = any(one.is_text and not one.repeats for one in rest if one.at < second.at + 2)
    numeric = sum(not one.is_text and not one.is_index for one in columns)
    is_plain = costs[0].is_worded and (texts == 2 or len(rest) == 1)
    is_clean = pairs >= _DISTINCT_PAIRS * lines
    points = score(
        text_keys=texts * bool(first.repeats or (second.is_text and len(rest) == 1)),
        repeating_keys=repeating,
        fills_the_grid=is_clean
        and repeating == 2
        and min(first.distinct, second.distinct, lines - 2) > 1
        and pairs > _DENSE * first.distinct * second.distinct,
        grouped_by_a_key=lines > 3 and (first.is_grouped or second.is_grouped),
        pairs_repeat=not is_clean,
        keys_apart=columns.index(second) - columns.index(first) > 1,
        cost_between_keys=first.at < costs[0].at < second.at,
        keys_headed_as_costs=first.is_worded + second.is_worded,
        as_wide_as_tall=lines <= numeric > 3 - texts and not is_plain,
        keys_named_so=sum(
            bool(NAME_WORD.fullmatch(key.heading) or KEY_WORD.fullmatch(key.heading))
            for key in keys
        ),
        keys_never_repeat=sum(not key.is_text and not key.repeats for key in keys)
        * (first.distinct > 1 or lines == 1),
        keys_unlike_names=sum(not key.is_key for key in keys),
        lines_have_names=has_names and not (costs[0].is_worded and repeating == 2),
        no_matching=first.distinct > second.distinct,
        **_heading_facts(costs, columns),
    )
    return _Candidate(EDGES, points, keys, costs)


def _jobs(columns: list[Column], asked: bool) -> _Candidate | None:
    texts = [one for one in columns if one.is_text]
    names = [one for one in texts if not one.repeats]
    names += [one for one in columns[: len(columns) > 1] if one.is_index or one.is_id]
    costs = _costs_among([one for one in columns if one not in names])
    if not costs:
        return None
    # A job's weight is its priority, if it has a duration as well.
    costs = tuple(sorted(costs, key=lambda one: (not one.is_worded, one.is_cost)))
    numbers = [one for one in columns if not one.is_text and one not in names]
    # An edge list repeats its rows; a list of jobs has each once.
    listed = bool(names) and not any(
        one.repeats and one.is_key for one in columns if one.at < names[-1].at
    )
    is_list = len(costs[0].cells) > 1 and (listed or len(columns) == 1 or texts == columns[:1])
    worded = any(JOB_WORD.fullmatch(one.heading) for one in names[:1])
    worded |= any(ATTRIBUTE_WORD.fullmatch(one.heading) for one in numbers)
    points = score(
        one_number_a_line=is_list and len(numbers) == 1 and len(texts) < 2,
        headed_as_jobs=is_list and listed and costs[0].is_worded and worded,
    )
    if not (points or asked):
        return None
    points += score(**_heading_facts(costs, columns))
    return _Candidate(JOBS, points, tuple((names or texts)[:1]), costs)


def _oriented(edges: _Candidate, block: Block, options: ReadOptions) -> _Candidate:
    """Where the cost comes first, the order of the keys says little."""
    row, column = edges.keys
    if edges.costs[0].at > row.at or row.distinct <= column.distinct or options.transpose:
        return edges
    block.account.notes.append(
        f"the rows are taken from {_name(block, column)}, because {_name(block, row)} has more "
        "entries, and each row needs a column of its own"
    )
    return _Candidate(EDGES, edges.points, (column, row), edges.costs)


def _doubt_the_other_costs(block: Block, best: _Candidate, options: ReadOptions) -> None:
    cost, *others = best.costs[:_MOST_FLAGS]
    if not others or (best.layout == JOBS and options.layout and cost.is_worded):
        return
    flags = [_flag(block, best, choice) for choice in (cost, *others)]
    if not (cost.is_worded or options.layout):
        raise InputError(
            f"it is {DESCRIBED[best.layout]} with several columns that could be the costs; give "
            f"{' or '.join(flags)}; for a matrix, give --layout matrix"
        )
    sentence = f"the costs are taken from {_name(block, cost)}; for others, give "
    is_plain = cost.is_cost and not any(COST_WORD.fullmatch(one.heading) for one in others)
    said = block.account.notes if is_plain else block.account.doubts
    said.append(sentence + " or ".join(flags[1:]))


def _name(block: Block, column: Column) -> str:
    return repr(column.heading[:30]) if column.heading else block.place(COLUMNS, column.at)


def _what(block: Block, candidate: _Candidate) -> str:
    if candidate.layout != EDGES:
        return DESCRIBED[candidate.layout]
    row, column = (_name(block, key) for key in candidate.keys)
    return f"an edge list from {row} to {column}"


def _flag(block: Block, candidate: _Candidate, cost: Column | None = None) -> str:
    if candidate.layout == JOBS and cost:
        chosen = sorted(one.at for one in (*candidate.keys, cost))
        return f"--layout jobs {block.range_flag(block.kept[ROWS], chosen)}"
    if candidate.layout != EDGES:
        return f"--layout {candidate.layout}"
    columns = *candidate.keys, cost or candidate.costs[0]
    if [one.at for one in columns] == block.kept[COLUMNS].tolist():
        return "--layout edges"
    # By heading where that needs no quoting and cannot be mistaken, and else by position.
    headings = block.texts(ROWS, block.kept[ROWS][0])
    words = [one.heading for one in columns]
    if not all(word.isidentifier() and headings.count(word) == 1 for word in words):
        words = [str(block.grid.columns[one.at]) for one in columns]
    return f"--edges {','.join(words)}"
