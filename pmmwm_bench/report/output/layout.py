"""Laying a figure out at a given width, so that no text is cut or shrunk. Lengths are in inches."""

import math
from collections.abc import Sequence

from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from .type_widths import broken_into_lines

USUAL_WIDTH = 7.0
_NARROW_BELOW = 5.5
_MOST_STACKED = 6
"""More panels than this would be too flat on a page, so even a narrow figure has two across."""
_STACKED_HEIGHTS = {2: 3.1, 3: 3.7}
_TALLEST_STACK = 5.6
"""The height of all the panels, by their number. A page must hold a legend and a caption too."""
_TICKS_PER_INCH = 2
_HINTING = 1.05
"""Letters that are fitted to the pixels of a PNG come out up to this much wider."""
_AXIS_LABELS = 0.7
"""The width that the labels of the vertical axis take."""
_LEGEND_HANDLE_EMS = 2.4
_LEGEND_GAP_EMS = 1.0
_MOST_LEGEND_LINES = 3


def is_narrow(width: float) -> bool:
    return width < _NARROW_BELOW


def panels(width: float, count: int, height: float, across: int = 2) -> tuple[Figure, list[Axes]]:
    """Return a figure with so many panels of that height. In a narrow one they are stacked."""
    if is_narrow(width):
        across = 1 if count <= _MOST_STACKED else 2
    across = min(across, count)
    down = math.ceil(count / across)
    if is_narrow(width):
        whole = 0.7 * width if down == 1 else _STACKED_HEIGHTS.get(down, _TALLEST_STACK)
        height = min(height, whole / down)
    figure = Figure(figsize=(width, height * down))
    all_axes = [figure.add_subplot(down, across, at + 1) for at in range(count)]
    for axes in all_axes:
        # Ticks that followed the panel's final size could outgrow the room that was made for them.
        axes.locator_params("y", nbins=round(_TICKS_PER_INCH * height) + 1)
    return figure, all_axes


def inner_width(axes: Axes) -> float:
    """Estimate how long the panel's horizontal axis will be."""
    grid = axes.get_gridspec()
    assert grid is not None and isinstance(axes.figure, Figure)
    return axes.figure.get_figwidth() / grid.ncols - _AXIS_LABELS


def text_width(text: str) -> float:
    font = FontProperties(size=rcParams["font.size"])
    points = TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]
    return _HINTING * points / 72


def wrapped(text: str, room: float, most_lines: int = _MOST_LEGEND_LINES) -> str:
    """Break the text into lines. If they are too many the middle goes, as names differ at ends."""
    if text_width(text) <= room:
        return text
    lines = broken_into_lines(text, room, text_width)
    if len(lines) > most_lines:
        lines = [*lines[: most_lines - 1], f"…{lines[-1]}"]
    return "\n".join(lines)


def legend_below(figure: Figure, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Name the lines in as many columns as there is room for, and make the figure that taller."""
    em = rcParams["font.size"] / 72
    # Each entry has a handle and a gap. The gap after the last stands for the legend's border.
    around = (_LEGEND_HANDLE_EMS + 0.7 + _LEGEND_GAP_EMS) * em
    room = figure.get_figwidth()
    texts = [wrapped(label, room - around) for label in labels]
    widest = max(text_width(line) for text in texts for line in text.split("\n"))
    columns = min(max(int(room / (widest + around)), 1), 4)
    lines = sum(text.count("\n") + 1 for text in texts)
    figure.set_figheight(figure.get_figheight() + em * (1 + 1.55 * math.ceil(lines / columns)))
    figure.legend(
        handles,
        [f" {text}" for text in texts],  # older versions hide a label that starts with _
        loc="outside lower center",
        ncols=columns,
        handlelength=_LEGEND_HANDLE_EMS,
        handletextpad=0.4,
        columnspacing=_LEGEND_GAP_EMS,
    )


def labels_with_room(places: Sequence[float], labels: Sequence[str], length: float) -> list[int]:
    """Return which labels, at these rising places, fit side by side on an axis of that length."""
    inches_per_unit = 0.9 * length / (places[-1] - places[0] or 1)  # the margins take a tenth
    widths = [text_width(f"{label} ") for label in labels]
    kept = [0]
    for at in range(1, len(places)):
        last = kept[-1]
        if (places[at] - places[last]) * inches_per_unit >= (widths[at] + widths[last]) / 2:
            kept.append(at)
    return kept
