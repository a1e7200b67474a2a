"""A figure of the report: its points, and how to draw them at any width."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from ...errors import listing
from ...formats.escaping import csv_text
from ...pages.style import house_style, render
from .latex import latex_caption
from .layout import USUAL_WIDTH, is_narrow

MOST_LINES = 10
"""A reader cannot tell more lines apart."""
MOST_REACH = 2.0
"""A bar from two instances can be so long that it would flatten the curves. It runs off instead."""
_MOST_NAMED = 8
_IN_A_COLUMN: Any = {"font.size": 7.5, "axes.titlesize": 8, "axes.labelsize": 7.5}
"""This stays above 7 points if LaTeX shrinks 3.3 inches to the 3.18 of its own column."""


class Plot(NamedTuple):
    name: str
    caption: str
    points: pd.DataFrame
    """A line for each point. The figure and the data file are both made from this."""
    draw: Callable[[pd.DataFrame, float], Figure]
    """Draws the points at a width in inches."""


def left_out_of_the_figure(names: Sequence[str]) -> str:
    """Return the end of a caption on the lines beyond `MOST_LINES`, if there are any."""
    if not names:
        return ""
    return (
        f" Only {MOST_LINES} lines are drawn, which leaves out {listing(names, _MOST_NAMED, '; ')}."
    )


def plot_files(plot: Plot, inches: float | None) -> tuple[dict[str, bytes], bytes]:
    """Return the figure's files by their paths, and the PNG of the usual width for the page."""
    for_the_page, *_ = images = rendered(plot, inches or USUAL_WIDTH, ("png", "pdf"))
    if inches not in (None, USUAL_WIDTH):
        (for_the_page,) = rendered(plot, USUAL_WIDTH, ("png",))
    cells = plot.points.astype(object).where(plot.points.notna(), "")
    files = {
        f"figures/{plot.name}.png": images[0],
        f"figures/{plot.name}.pdf": images[1],
        f"figures/{plot.name}.tex": latex_caption(plot.caption).encode(),
        # It has no byte-order mark, which pgfplots and R would take for part of the first heading.
        f"data/{plot.name}.csv": csv_text([cells.columns, *cells.to_numpy().tolist()]).encode(),
    }
    return files, for_the_page


def rendered(plot: Plot, width: float, kinds: Sequence[str]) -> list[bytes]:
    with house_style(), rc_context(_IN_A_COLUMN if is_narrow(width) else {}):
        figure = plot.draw(plot.points, width)
        return [render(figure, kind) for kind in kinds]
