"""The figure of an axis: the speed-up, the gap and the time, against its values."""

import math
from collections import Counter, UserString, defaultdict
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...algorithms.names import is_ours, split_name
from ...algorithms.parameters import number_in
from ...errors import counted
from ...pages.style import Look, Looks, logarithmic, look_of_set, looks_of, shortened
from ..labels import short_labels
from ..output.layout import inner_width, is_narrow, labels_with_room, legend_below, panels, wrapped
from ..output.plots import MOST_LINES, MOST_REACH, Plot, left_out_of_the_figure
from .axis import Axis, value_order
from .points import Place

_PANELS = {
    "speed_up": "speed-up",
    "mean_gap_percent": "mean gap (%)",
    "mean_seconds": "mean time (s)",
}
_WIDE = 10
"""An axis is logarithmic if its greatest value is so many times its least."""
_MOST_EVENLY_SPACED = 8


class _Line(NamedTuple):
    algorithm: str
    place: Place
    turn: int


def axis_plot(axis: Axis) -> Plot:
    lines = _points_by_line(axis)
    drawn = _lines_to_draw(lines)
    labels, shared = _labels(drawn, lines)
    records = [{"line": labels[line], **point} for line in drawn for point in lines[line]]
    points = pd.DataFrame(records).dropna(axis=1, how="all")
    measures = "The speed-up of MP_KM-M (95% intervals), the" if "speed_up" in points else "The"
    caption = f"{measures} mean gap and the mean runtime against {axis.key}. {axis.scope}"
    caption += shared + axis.remarks
    all_labels, _ = _labels(list(lines), lines)
    caption += left_out_of_the_figure([all_labels[line] for line in lines if line not in drawn])
    looks = {labels[line]: look for line, look in _looks(drawn).items()}
    return Plot(axis.name, caption, points, partial(_draw, axis, looks))


def _points_by_line(axis: Axis) -> dict[_Line, list[dict[str, object]]]:
    lines = defaultdict(list)
    for point in axis.points:
        for place in dict.fromkeys([point.place, *point.speed_ups]):
            record: dict[str, object] = {"algorithm": point.algorithm, "sets": place.sets}
            record["n"] = place.sizes if place.sizes.isdecimal() else None
            record[axis.column] = _plain(point.value)
            record["instances"] = len(point.comparison.instances)
            if place == point.place:
                record |= {"mean_gap_percent": point.gap, "mean_seconds": point.seconds}
            if ratio := point.speed_ups.get(place):
                record["speed_up"] = ratio.value
                record |= {"speed_up_low": ratio.low, "speed_up_high": ratio.high}
                if place != point.place:
                    record["instances"] = ratio.observations
            lines[_Line(point.algorithm, place, point.turn)].append(record)
    return lines


def _plain(value: str) -> object:
    """Return a number as it was typed, in a form that a CSV file does not guard as text."""
    return value if number_in(value) is None else UserString(value)


def _lines_to_draw(lines: dict[_Line, list[dict[str, object]]]) -> list[_Line]:
    """Choose what to draw: curves before lone points, then gaps, entrants and defaults first."""

    def rank(line: _Line) -> tuple[bool, ...]:
        points = lines[line]
        is_a_speed_up = "mean_gap_percent" not in points[0]
        has_a_setting = bool(split_name(line.algorithm).setting)
        return len(points) == 1, is_a_speed_up, is_ours(line.algorithm), has_a_setting

    chosen = set(sorted(lines, key=rank)[:MOST_LINES])
    return [line for line in lines if line in chosen]


def _labels(
    chosen: list[_Line], lines: dict[_Line, list[dict[str, object]]]
) -> tuple[dict[_Line, str], str]:
    """Name the lines by what differs among them, and return what they share for the caption."""
    names, shared = short_labels(line.algorithm for line in chosen)
    places = {line.place for line in chosen}
    shows_sets = len({place.sets for place in places}) > 1
    shows_sizes = len({place.sizes for place in places}) > 1
    labels = {}
    for line in chosen:
        parts = [names[line.algorithm]]
        parts += [line.place.sets] if shows_sets else []
        parts += [f"n = {line.place.sizes}"] if shows_sizes else []
        labels[line] = ", ".join(parts)
    uses = Counter(labels.values())
    turns: Counter[str] = Counter()
    for line, label in labels.items():
        if uses[label] > 1:
            turns[label] += 1
            instances = counted(lines[line][0]["instances"], "instance")  # type: ignore[arg-type]
            labels[line] = f"{label} ({turns[label]}: {instances})"
    return labels, shared


def _looks(lines: list[_Line]) -> dict[_Line, Look]:
    """Let the colours tell the algorithms apart, or the places if those are more."""
    looks = looks_of(line.algorithm for line in lines)
    if len(looks) == len(lines):
        return {line: looks[line.algorithm] for line in lines}
    places = list(dict.fromkeys((line.place, line.turn) for line in lines))
    found = {}
    for line in lines:
        found[line] = looks[line.algorithm]
        of_the_place = look_of_set(places.index((line.place, line.turn)))
        if len(places) >= len(looks):
            found[line] = found[line]._replace(color=of_the_place.color)
        else:
            found[line] = found[line]._replace(linestyle=of_the_place.linestyle)
    return found


def _draw(axis: Axis, looks: Looks, points: pd.DataFrame, width: float) -> Figure:
    measures = [measure for measure in _PANELS if measure in points]
    figure, all_axes = panels(width, len(measures), 2.6, across=3)
    texts = points[axis.column].map(str)
    values = sorted(set(texts), key=value_order)
    for axes, measure in zip(all_axes, measures, strict=True):
        places = texts.map(_scale_for(axes, values))
        for label, line in points.dropna(subset=measure).groupby("line", sort=False):
            look = looks[label]
            is_a_word = texts[line.index].map(number_in).isna()
            # Words have no order, so no line joins them.
            for part, dashes in ((line[~is_a_word], look.linestyle), (line[is_a_word], "")):
                if len(part):
                    style = look._replace(linestyle=dashes)._asdict()
                    axes.plot(places[part.index], part[measure], **style)
            if measure == "speed_up" and "speed_up_low" in line:
                ends = line["speed_up_low"], line["speed_up_high"]
                axes.vlines(places[line.index], *ends, color=look.color, linewidth=1)
        axes.set(xlabel=wrapped(axis.label, inner_width(axes)), ylabel=_PANELS[measure])
        if is_narrow(width) and axes is not all_axes[-1]:  # stacked, they share the lowest's labels
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
        _scale_vertically(axes, points[measure].min(), points[measure].max())
    handles = [Line2D([], [], **look._asdict()) for look in looks.values()]
    legend_below(figure, handles, list(looks))
    return figure


def _scale_for(axes: Axes, values: list[str]) -> dict[str, float]:
    """Set the horizontal axis up, and return each value's place on it.

    Numbers stand to scale. Words, and a few numbers whose labels would collide, stand evenly.
    """
    length = inner_width(axes)
    numbers = [number for number in map(number_in, values) if number is not None]
    if len(numbers) == len(values):
        is_wide = 0 < _WIDE * numbers[0] <= numbers[-1]
        spread = [math.log(number) for number in numbers] if is_wide else numbers
        labelled = labels_with_room(spread, values, length)
        if len(labelled) == len(values) or len(values) > _MOST_EVENLY_SPACED:
            if is_wide:
                logarithmic(axes, "x")
            axes.set_xticks([numbers[at] for at in labelled], [values[at] for at in labelled])
            axes.set_xticks([], minor=True)
            return dict(zip(values, numbers, strict=True))
    places = range(len(values))
    labels = [shortened(value, 16) for value in values]
    if len(labels_with_room(places, labels, length)) == len(values):
        axes.set_xticks(places, labels)
    else:  # upright, a label is as wide as two letters
        labelled = labels_with_room(places, ["00"] * len(values), length)
        axes.set_xticks(labelled, [labels[at] for at in labelled], rotation=90)
    axes.set_xlim(-0.3, len(values) - 0.7)
    return dict(zip(values, places, strict=True))


def _scale_vertically(axes: Axes, lowest: float, highest: float) -> None:
    if 0 < _WIDE**2 * lowest < highest:
        logarithmic(axes, "y")
    else:
        top = min(axes.dataLim.y1, MOST_REACH * highest)
        axes.set_ylim(0, 1.1 * top if top > 0 else 1)
    axes.grid(axis="y")
