"""The figure of an axis: the speed-up, the gap and the time, against its values."""

import math
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...algorithms.parameters import number_in
from ...pages.style import AlgorithmLooks, logarithmic, shortened
from ..output.layout import inner_width, is_narrow, labels_with_room, legend_below, panels, wrapped
from ..output.plots import MOST_REACH, Plot
from .axis import Axis, value_order
from .lines import Drawing, drawing_of

_PANELS = {
    "speed_up": "speed-up",
    "mean_gap_percent": "mean gap (%)",
    "mean_seconds": "mean time (s)",
}
_WIDE = 10
"""An axis is logarithmic if its greatest value is so many times its least."""
_MOST_EVENLY_SPACED = 8


def axis_plot(axis: Axis, looks: AlgorithmLooks) -> Plot:
    drawing = drawing_of(axis, looks)
    points = pd.DataFrame(drawing.records).dropna(axis=1, how="all")
    measures = "The speed-up of MP_KM-M (95% intervals), the" if "speed_up" in points else "The"
    caption = f"{measures} mean gap and the mean runtime against {axis.key}. {drawing.caption}"
    return Plot(axis.name, caption + axis.remarks, points, partial(_draw, axis, drawing))


def _draw(axis: Axis, drawing: Drawing, points: pd.DataFrame, width: float) -> Figure:
    measures = [measure for measure in _PANELS if measure in points]
    figure, all_axes = panels(width, len(measures), 2.6, across=3)
    texts = points[axis.column].map(str)
    values = sorted(set(texts), key=value_order)
    for axes, measure in zip(all_axes, measures, strict=True):
        places = texts.map(_scale_for(axes, values))
        for label, line in points.dropna(subset=measure).groupby("line", sort=False):
            look = drawing.looks[label]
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
    handles = [Line2D([], [], **look._asdict()) for look in drawing.legend.values()]
    legend_below(figure, handles, list(drawing.legend))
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
