"""The page that goes with a plan. However large the table, it shows a bounded amount."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..formats.plan import PlanLine, plan_lines
from ..pages.html import renderer
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import as_decimal
from . import sentences
from .comparison import Alternative

_MOST_PARTS = 250
_MOST_ROWS = 4000
_MOST_PIECES_PER_PART = 40
_MOST_COLUMNS = 60
_MOST_CELLS = 2500
_LETTERS_ACROSS = 88
_LONGEST_WORD = 20
_render = renderer("plan.html")


class Piece(NamedTuple):
    label: str
    title: str
    width: float


class ListedRow(NamedTuple):
    row: object
    column: object
    cost: str
    remark: str


class Part(NamedTuple):
    name: str
    load: str
    size: str
    pieces: list[Piece]
    rows: list[ListedRow]
    rows_left_out: int
    before: str = ""


class CostRow(NamedTuple):
    name: object
    cells: list[str]
    chosen: int


def plan_page(
    instance: Instance,
    result: Result,
    reading: Sequence[str],
    comparison: Sequence[Alternative],
) -> bytes:
    lines = list(plan_lines(instance, result))
    loads = result.exact_loads
    shown = sorted(sorted(range(len(loads)), key=lambda part: -loads[part])[:_MOST_PARTS])
    rows_of = defaultdict(list)
    for row, part in enumerate(result.partition.tolist()):
        rows_of[part].append(row)
    most_rows = instance.n if instance.n <= _MOST_ROWS else _MOST_ROWS // len(shown)
    changes = {change.row: change for change in sentences.changes(instance, result)}
    before = dict(enumerate(sentences.loads_before(instance, result)))
    parts = [
        _part(instance, result, lines, changes, part, rows_of[part], most_rows)._replace(
            before=instance.terms.amount(before.get(part, Decimal()))
        )
        for part in shown
    ]
    unused = sentences.unused_columns(instance, result)
    small = (
        instance.columns <= _MOST_COLUMNS
        and instance.n * instance.columns <= _MOST_CELLS
        and not instance.is_job_list
    )
    return _render(
        name=instance.name,
        m=instance.m,
        algorithm=result.algorithm,
        verdict=sentences.headline(instance, result),
        findings=sentences.findings(instance, result),
        terms=instance.terms,
        unused=unused[:_MOST_ROWS],
        unused_count=len(unused),
        changes=[(lines[row].row, *one[1:]) for row, one in list(changes.items())[:_MOST_ROWS]],
        has_columns=not instance.is_job_list,
        bound=instance.terms.amount(result.exact_lower_bound),
        bound_at=_share(result.exact_lower_bound, result),
        parts=parts,
        parts_left_out=len(loads) - len(shown),
        comparison=comparison,
        started=bool(before),
        conditions=sentences.conditions(instance),
        costs=_cost_blocks(instance, result, lines) if small else [],
        reading=reading,
    )


def _share(load: Decimal, result: Result) -> float:
    """Return the value's share of a bar's width, in percent."""
    return round(float(99 * load / (result.exact_objective or 1)), 3)


def _part(
    instance: Instance,
    result: Result,
    lines: list[PlanLine],
    changes: dict[int, sentences.Change],
    part: int,
    rows: list[int],
    most: int,
) -> Part:
    terms = instance.terms
    heaviest = sorted(rows, key=lambda row: -lines[row].cost)
    drawn = heaviest[: min(most, _MOST_PIECES_PER_PART)]
    pieces = [
        Piece(
            str(line.row),
            f"{line.row} → {line.column}: {terms.amount(line.cost)}",
            _share(line.cost, result),
        )
        for line in (lines[row] for row in drawn)
    ]
    if rest := heaviest[len(drawn) :]:
        label = f"{len(rest):,} more"
        pieces.append(
            Piece(label, label, _share(sum((lines[row].cost for row in rest), Decimal()), result))
        )
    return Part(
        name=instance.part_name(part) if instance.part_names else f"Part {part + 1}",
        load=terms.amount(result.exact_loads[part]),
        size=terms.rows(len(rows)),
        pieces=pieces,
        rows=[
            ListedRow(
                *lines[row][:2],
                terms.amount(lines[row].cost),
                _remark(instance, row, changes.get(row)),
            )
            for row in rows[:most]
        ],
        rows_left_out=max(len(rows) - most, 0),
    )


def _remark(instance: Instance, row: int, change: sentences.Change | None) -> str:
    is_fixed = any(
        fixed is not None and fixed[row] >= 0 for fixed in (instance.fixed, instance.fixed_columns)
    )
    remarks = ["fixed"] if is_fixed else []
    if change and change.old_part != change.new_part:
        remarks.append(f"from part {change.old_part}" if change.old_part else "new here")
    if change and change.old_column and change.old_column != change.new_column:
        remarks.append(f"had {change.old_column}")
    return ", ".join(remarks)


def _cost_blocks(
    instance: Instance, result: Result, lines: list[PlanLine]
) -> list[tuple[Sequence[object], list[CostRow]]]:
    """Split the columns into blocks that are narrow enough for a printed page."""
    amount = instance.terms.amount
    table = []
    for line, costs, chosen in zip(
        lines, (instance.whole or instance).costs.tolist(), result.matching, strict=True
    ):
        table.append(["–" if cost == np.inf else amount(as_decimal(cost)) for cost in costs])
        table[-1][chosen] = amount(line.cost)
    names = sentences.column_names(instance)
    widest = max(min(len(str(cell)), _LONGEST_WORD) for cells in (names, *table) for cell in cells)
    side = max(min(len(str(line.row)), _LONGEST_WORD) for line in lines)
    count = max((_LETTERS_ACROSS - side) // (widest + 2), 1)
    return [
        (
            names[first : first + count],
            [
                CostRow(line.row, cells[first : first + count], chosen - first)
                for line, cells, chosen in zip(lines, table, result.matching, strict=True)
            ],
        )
        for first in range(0, instance.columns, count)
    ]
