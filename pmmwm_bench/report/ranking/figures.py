"""The performance profiles, the scatter plot of two algorithms, and the gap over time."""

import re
from collections import defaultdict
from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...algorithms.names import PUBLISHED
from ...errors import counted
from ...pages.style import (
    Looks,
    Picture,
    house_style,
    legend_below,
    legend_inches,
    logarithmic,
    look_of_set,
    picture,
    shortened,
)
from ...results.rows import Row, SolvedRow
from ..checks import Bounds
from ..groups import group_of_set, numbered
from .quality import FAILED_GAP, in_order

_LINEAR_BELOW = 0.01
_EARLIEST_SECONDS = 1e-4
_MOMENTS = 120
_MARKER_STEP = 16


def scatter_picture(shared: pd.DataFrame, first: str, second: str) -> Picture:
    gaps = shared.pivot(index=["set", "instance"], columns="algorithm", values="gap")[
        [first, second]
    ]
    end = max(2 * gaps.fillna(0).to_numpy().max(), 1)
    with house_style():
        figure = Figure(figsize=(7, 4.4))
        axes = figure.subplots()
        groups = gaps.index.get_level_values("set").map(group_of_set)
        for name, of_group in gaps.groupby(groups):
            look = look_of_set(numbered(groups)[name])
            points = look._replace(linestyle="")._asdict()
            axes.plot(of_group[first], of_group[second], alpha=0.6, label=name, **points)
        axes.plot([0, end], [0, end], color="grey", linewidth=0.8)
        for axis in "xy":
            logarithmic(axes, axis, _LINEAR_BELOW)
        limits = -_LINEAR_BELOW / 5, end
        axes.set(xlim=limits, ylim=limits, xlabel=f"gap of {shortened(first)} (%)")
        axes.set(ylabel=f"gap of {shortened(second, 40)} (%)")
        axes.grid()
        figure.legend(loc="outside right upper")
        return picture(
            "scatter", f"A point for each instance. Above the line, {first} is better.", figure
        )


def profile_picture(factors: dict[str, pd.DataFrame], looks: Looks) -> Picture:
    """Draw the profile of the objectives, and that of the times if two or more can be compared."""
    names = in_order(factors["objective"].columns)
    timed = in_order(factors["seconds"].columns)
    instances = counted(len(factors["objective"]), "instance")
    caption = f"Performance profiles on the {instances} that all of these ran."
    with house_style():
        figure = Figure(figsize=(7, 3 + legend_inches(names)))
        quality, *speed = figure.subplots(1, 2 if timed[1:] else 1, sharey=True, squeeze=False)[0]
        _steps(quality, 100 * (factors["objective"][names] - 1), 0, 1e-2, looks)
        logarithmic(quality, "x", 1e-3)
        quality.set(
            xlabel="objective above the best algorithm's (%)",
            ylabel="instances within that (%)",
            ylim=(0, 103),
        )
        if speed:
            _steps(speed[0], factors["seconds"][timed], 1, 10, looks)
            logarithmic(speed[0], "x")
            speed[0].set(xlabel="runtime ÷ the fastest algorithm's")
        if factors["seconds"].shape != factors["objective"].shape:
            caption += " Times from another machine are left out."
        legend_below(figure, quality.lines, names)
        return picture("profile", caption, figure)


def gap_over_time_picture(
    rows: list[Row], bounds: Bounds, looks: Looks, elsewhere: set[str]
) -> Picture | None:
    """Draw every algorithm, by the wall clock. The names `elsewhere` ran on another machine."""
    curves = defaultdict(list)
    for row in rows:
        curves[row.algorithm].append(_falls(row, bounds))
    times = [time for runs in curves.values() for falls in runs for time, _ in falls]
    if not times:
        return None
    # The axis goes on past the last run, so that a line which starts there can be seen.
    start = max(np.quantile(times, 0.05), _EARLIEST_SECONDS)
    grid = np.geomspace(start, 2 * max(*times, start), _MOMENTS)
    names = in_order(curves)
    labels = [
        f"{name} (other machine)" if name in elsewhere and not name.endswith(PUBLISHED) else name
        for name in names
    ]
    with house_style():
        figure = Figure(figsize=(7, 3.4 + legend_inches(labels)))
        axes = figure.subplots()
        for turn, name in enumerate(names):
            means = _mean_gaps(curves[name], grid)
            first = int(np.argmax(means < FAILED_GAP))
            # Each line has a marker where it starts. The others are staggered, to tell equal lines.
            marked = [
                0,
                *range(_MARKER_STEP // 2 + turn % _MARKER_STEP, _MOMENTS - first, _MARKER_STEP),
            ]
            axes.plot(grid[first:], means[first:], markevery=marked, **looks[name]._asdict())
        logarithmic(axes, "x")
        logarithmic(axes, "y", _LINEAR_BELOW)
        lowest = min(np.min(line.get_ydata()) for line in axes.lines)
        bottom = lowest / 2 if lowest > 2 * _LINEAR_BELOW else -_LINEAR_BELOW / 5
        axes.set(xlabel="seconds on the wall clock", ylabel="mean gap (%)", ylim=(bottom, 130))
        axes.grid()
        legend_below(figure, axes.lines, labels)
        caption = (
            "The mean gap of the best solution so far. A run counts as 100% until it reports a "
            "solution, or if it reports none, until it ends."
        )
        if elsewhere:
            caption += " A line that is marked as published or from another machine may lie "
            caption += "further left or right than it would on this one."
        return picture("gap-over-time", caption, figure)


def _falls(row: Row, bounds: Bounds) -> list[tuple[float, float]]:
    """Return the time and the gap of each solution that the run reported, and of its last."""
    if not isinstance(row, SolvedRow):
        return []
    bound = float(bounds.get(row.instance, row).lower_bound)
    points = [*_points(row.trace or ""), (row.seconds, float(row.objective))]
    return sorted((time, 100 * (1 - bound / value) if value else 0.0) for time, value in points)


def _mean_gaps(runs: list[list[tuple[float, float]]], grid: np.ndarray) -> np.ndarray:
    change = np.zeros(len(grid) + 1)
    for falls in runs:
        gap = FAILED_GAP
        for time, lower in falls:
            change[np.searchsorted(grid, time)] += min(lower - gap, 0)
            gap = min(gap, lower)
    return np.maximum(FAILED_GAP + np.cumsum(change)[:-1] / len(runs), 0)


def _points(trace: str) -> list[tuple[float, float]]:
    pairs = re.findall(r"(\d[\d.]*(?:e[+-]\d+)?)=(\d[\d.]*(?:e[+-]\d+)?)", trace)
    with suppress(ValueError):  # a spreadsheet may have been at it
        return [(float(time), float(value)) for time, value in pairs]
    return []


def _steps(axes: Axes, values: pd.DataFrame, start: float, least_end: float, looks: Looks) -> None:
    end = max(1.5 * values.to_numpy().max(initial=0, where=values.to_numpy() < np.inf), least_end)
    for name in values:
        ordered = np.sort(values[name])
        corners = np.unique([start, *ordered[ordered < np.inf], end])
        share = 100 * np.searchsorted(ordered, corners, side="right") / len(ordered)
        marked = max(len(corners) // 6, 1)
        axes.step(corners, share, where="post", markevery=marked, **looks[name]._asdict())
    axes.set_xlim(start, end)
    axes.grid()
