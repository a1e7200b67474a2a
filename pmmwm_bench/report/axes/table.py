"""The table of an axis."""

from collections.abc import Sequence

from ..output.plots import MOST_LINES
from ..output.tables import OTHER_MACHINE, Cell, ReportTable, significant
from ..paper.timing import INTERVAL_HEADER, ratio_cells
from ..scores import GAP
from ..wording import span
from .axis import Axis, value_order
from .points import Point, Scope

_GAP = "mean gap (%)"
_SPEED_UP = (
    "The speed-up is the mean runtime of MP_LS divided by that of MP_KM-M, on finished pairs."
)


def axis_table(axis: Axis) -> ReportTable:
    """Have the lines of the figure: an attribute's gaps are pooled, and its speed-ups are not."""
    is_pooled = bool(axis.pooled) and len({point.place for point in axis.points}) > 1
    points = axis.points
    caption = f"{axis.scope_of(axis.pooled if is_pooled else points)} {GAP}"
    if is_pooled:
        points = [point._replace(place=Scope("all", "all")) for point in axis.pooled]
        points.sort(key=lambda point: (point.turn, value_order(point.value)))
        apart = [point for point in axis.points if point.speed_ups]
        if len({point.place for point in apart}) <= MOST_LINES:
            points += apart
        else:
            caption += " The speed-ups are too many to list; --set and --n choose among them."
    columns: dict[str, Sequence[Cell]] = {
        "sets": [point.place.sets for point in points],
        "n": [point.place.sizes for point in points],
    }
    if axis.is_n:
        del columns["n"]
    columns = {heading: cells for heading, cells in columns.items() if set(cells) != {"all"}}
    place = list(columns)
    values = {axis.column: [point.value for point in points]}
    names = {"algorithm": [point.algorithm for point in points]}
    columns = {**names, **values, **columns} if axis.is_swept else {**columns, **values, **names}
    naming_columns = len(columns)
    columns["instances"] = [len(point.comparison.instances) for point in points]
    columns[_GAP] = [significant(point.gap) for point in points]
    times = _times(axis, points, is_pooled)
    columns |= times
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
    minor += list(times)[: None if "speed-up" in columns else -1]  # the smallest size goes first
    return ReportTable(
        axis.name,
        f"By {axis.key}",
        list(columns),
        list(zip(*columns.values(), strict=True)),
        caption + axis.remarks,
        lowest_wins=[_GAP, *times],
        contests=[
            (point.turn, point.algorithm)
            if axis.is_swept
            else (point.turn, point.place, point.value)
            for point in points
        ],
        naming_columns=naming_columns,
        minor=minor,
    )


def _times(axis: Axis, points: list[Point], is_pooled: bool) -> dict[str, list[Cell]]:
    """Return a column for each size, since a mean over several would be that of the largest."""
    sizes = sorted({point.place.sizes for point in axis.by_size}, key=value_order)
    if not is_pooled or len(sizes) == 1:
        return {"mean time (s)": list(map(_time, points))}
    of_size = {(one.algorithm, one.turn, one.value, one.place.sizes): one for one in axis.by_size}

    def time_at(size: str, point: Point) -> Cell:
        if point.place.sizes == "all":
            return _time(of_size.get((point.algorithm, point.turn, point.value, size)))
        return _time(point) if point.place.sizes == size else ""

    return {f"time at n = {size} (s)": [time_at(size, one) for one in points] for size in sizes}


def _time(point: Point | None) -> Cell:
    if point is None:
        return ""
    return significant(point.seconds) if point.is_timed else OTHER_MACHINE


def _speed_up_cells(point: Point) -> list[Cell]:
    ratios = list(point.speed_ups.values())
    if len(ratios) == 1:
        return ratio_cells(ratios[0])
    return [span(ratio.value for ratio in ratios) if ratios else "", "", ""]
