"""The table of an axis."""

import math
from collections.abc import Sequence

from ..output.tables import OTHER_MACHINE, Cell, ReportTable, significant
from ..paper.timing import INTERVAL_HEADER, ratio_cells
from ..scores import GAP
from ..wording import span
from .axis import Axis
from .points import Point

_MEASURES = "mean gap (%)", "mean time (s)"
_SPEED_UP = (
    "The speed-up is the mean runtime of MP_LS divided by that of MP_KM-M, on finished pairs."
)


def axis_table(axis: Axis) -> ReportTable:
    # The figure's pooled gaps come first. A mean time over several sizes would say nothing.
    is_pooled = len({point.place for point in axis.points}) > 1
    pooled = [
        point._replace(place=point.place._replace(sets="all", sizes="all"), seconds=math.nan)
        for point in axis.pooled
        if is_pooled
    ]
    points = [*pooled, *axis.points]
    columns: dict[str, Sequence[Cell]] = {
        "sets": [point.place.sets for point in points],
        "n": [point.place.sizes for point in points],
    }
    if axis.is_n:
        del columns["n"]
    place = list(columns)
    values = {axis.column: [point.value for point in points]}
    names = {"algorithm": [point.algorithm for point in points]}
    columns = {**names, **values, **columns} if axis.is_swept else {**columns, **values, **names}
    naming_columns = len(columns)
    columns["instances"] = [len(point.comparison.instances) for point in points]
    columns[_MEASURES[0]] = [significant(point.gap) for point in points]
    columns[_MEASURES[1]] = [
        significant(point.seconds) if point.is_timed else OTHER_MACHINE for point in points
    ]
    caption = f"{axis.scope} {GAP}"
    if pooled:
        caption += " The first lines pool the instances that all of their algorithms ran."
    if any(point.speed_ups for point in points):
        cells = zip(*map(_speed_up_cells, points), strict=True)
        of_the_pair = dict(zip(("speed-up", *INTERVAL_HEADER), cells, strict=True))
        columns |= {heading: cells for heading, cells in of_the_pair.items() if set(cells) != {""}}
        caption += f" {_SPEED_UP}"
        if any(len(point.speed_ups) > 1 for point in points):
            caption += " A range runs from the least to the greatest over the groups of sets and n."

    # The note names what all lines share. A sweep's lines are told apart by their instances too.
    minor = [heading for heading in (*place, "instances") if len(set(columns[heading])) == 1]
    if len(set(columns["algorithm"])) == 1:
        minor.append("algorithm")
        caption = f"All lines are of {points[0].algorithm}. {caption}"
    if not axis.is_swept and "instances" not in minor:
        minor.append("instances")
    if "speed-up" in columns:
        minor.append(_MEASURES[1])
    return ReportTable(
        axis.name,
        f"By {axis.key}",
        list(columns),
        list(zip(*columns.values(), strict=True)),
        caption + axis.remarks,
        lowest_wins=_MEASURES,
        contests=[
            (point.turn, point.algorithm)
            if axis.is_swept
            else (point.turn, point.place, point.value)
            for point in points
        ],
        naming_columns=naming_columns,
        minor=minor,
    )


def _speed_up_cells(point: Point) -> list[Cell]:
    ratios = list(point.speed_ups.values())
    if len(ratios) == 1:
        return ratio_cells(ratios[0])
    return [span(ratio.value for ratio in ratios) if ratios else "", "", ""]
