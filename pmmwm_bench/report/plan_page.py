"""The page that goes with a plan. However large the table, it shows a bounded amount."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..errors import counted
from ..formats.plan import PlanLine, plan_lines
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import as_decimal, plain
from .comparison import Step, against_the_start
from .html import renderer

_MOST_PARTS, _MOST_ROWS, _MOST_PIECES_A_PART = 250, 4000, 40
_MOST_COLUMNS, _MOST_CELLS = 60, 2500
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
    before: str
    size: str
    pieces: list[Piece]
    rows: list[ListedRow]
    rows_left_out: int


class CostRow(NamedTuple):
    name: object
    cells: list[str]
    chosen: int


def plan_page(
    instance: Instance,
    result: Result,
    reading: Sequence[str],
    comparison: Sequence[Step],
    doubts: Sequence[str] = (),
) -> bytes:
    lines, loads = list(plan_lines(instance, result)), result.exact_loads
    shown = sorted(sorted(range(len(loads)), key=lambda part: -loads[part])[:_MOST_PARTS])
    rows_of = defaultdict(list)
    for row, part in enumerate(result.partition.tolist()):
        rows_of[part].append(row)
    most_rows = instance.n if instance.n <= _MOST_ROWS else _MOST_ROWS // len(shown)
    parts = [_part(instance, result, lines, part, rows_of[part], most_rows) for part in shown]

    findings = [
        f"{counted(instance.n, 'row')} are matched and split into {counted(instance.m, 'part')}."
    ]
    if instance.fixed is not None:
        findings.append(f"Rows kept in fixed parts: {np.count_nonzero(instance.fixed >= 0):,}.")
    if change := against_the_start(result):
        findings.append(f"Against the starting plan: {change}.")
    small = (
        instance.columns <= _MOST_COLUMNS
        and instance.n * instance.columns <= _MOST_CELLS
        and not instance.is_job_list
    )
    return _render(
        name=instance.name,
        m=instance.m,
        algorithm=result.algorithm,
        verdict=f"The largest load is {plain(result.exact_objective)}: {result.verdict}.",
        findings=findings,
        doubts=doubts,
        has_columns=not instance.is_job_list,
        bound=plain(result.exact_lower_bound),
        bound_at=_share(result.exact_lower_bound, result),
        parts=parts,
        parts_left_out=len(loads) - len(shown),
        comparison=comparison,
        started=result.start is not None,
        columns=instance.column_names or range(1, instance.columns + 1),
        costs=_cost_rows(instance, result, lines) if small else [],
        reading=reading,
    )


def _share(load: Decimal, result: Result) -> float:
    """Of a bar's width, in percent."""
    return round(float(99 * load / (result.exact_objective or 1)), 3)


def _part(
    instance: Instance, result: Result, lines: list[PlanLine], part: int, rows: list[int], most: int
) -> Part:
    heaviest = sorted(rows, key=lambda row: -lines[row].cost)
    drawn = heaviest[: min(most, _MOST_PIECES_A_PART)]
    pieces = [
        Piece(
            str(line.row),
            f"{line.row} → {line.column}: {plain(line.cost)}",
            _share(line.cost, result),
        )
        for line in (lines[row] for row in drawn)
    ]
    if rest := heaviest[len(drawn) :]:
        label = f"{len(rest):,} more"
        pieces.append(
            Piece(label, label, _share(sum((lines[row].cost for row in rest), Decimal()), result))
        )
    before = result.start.exact_loads[part : part + 1] if result.start else ()
    return Part(
        name=instance.part_name(part) if instance.part_names else f"Part {part + 1}",
        load=plain(result.exact_loads[part]),
        before=plain(before[0]) if before else "0",
        size=counted(len(rows), "row"),
        pieces=pieces,
        rows=[
            ListedRow(*lines[row][:2], plain(lines[row].cost), _remark(instance, result, row))
            for row in rows[:most]
        ],
        rows_left_out=max(len(rows) - most, 0),
    )


def _remark(instance: Instance, result: Result, row: int) -> str:
    remarks = ["fixed"] if instance.fixed is not None and instance.fixed[row] >= 0 else []
    if result.start and result.start.partition[row] != result.partition[row]:
        remarks.append(f"from part {instance.part_name(int(result.start.partition[row]))}")
    if result.start and result.start.matching[row] != result.matching[row]:
        remarks.append("new column")
    return ", ".join(remarks)


def _cost_rows(instance: Instance, result: Result, lines: list[PlanLine]) -> list[CostRow]:
    rows = []
    for line, costs, chosen in zip(lines, instance.costs.tolist(), result.matching, strict=True):
        cells = ["–" if cost == np.inf else plain(as_decimal(cost)) for cost in costs]
        cells[chosen] = plain(line.cost)
        rows.append(CostRow(line.row, cells, chosen))
    return rows
