"""The performance profiles, the scatter plot of two algorithms, and the gap over time."""

import re
from collections import defaultdict
from contextlib import suppress

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..pages.style import (
    Picture,
    house_style,
    logarithmic,
    look_of_algorithm,
    look_of_set,
    picture,
    shortened,
)
from ..results.rows import Row, SolvedRow
from .quality import FAILED_GAP, in_order
from .speedup import GROUPS, group_of

_LINEAR_BELOW = 0.01


def scatter_picture(shared: pd.DataFrame, first: str, second: str) -> Picture:
    gaps = shared.pivot(index=["set", "instance"], columns="algorithm", values="gap")[
        [first, second]
    ]
    end = max(2 * gaps.fillna(0).to_numpy().max(), 1)
    with house_style():
        figure = Figure(figsize=(7, 4.4))
        axes = figure.subplots()
        for name, own in gaps.groupby(gaps.index.get_level_values("set").map(group_of)):
            look = look_of_set(GROUPS.index(name))
            points = look._replace(linestyle="")._asdict()
            axes.plot(own[first], own[second], alpha=0.6, label=name, **points)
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


def profile_picture(factors: dict[str, pd.DataFrame]) -> Picture:
    with house_style():
        figure = Figure(figsize=(7, 3.4))
        quality, speed = figure.subplots(1, 2, sharey=True)
        names = in_order(factors["objective"].columns)
        _steps(quality, 100 * (factors["objective"][names] - 1), 0, 1e-2)
        _steps(speed, factors["seconds"][names], 1, 10)
        logarithmic(quality, "x", 1e-3)
        logarithmic(speed, "x")
        quality.set(
            xlabel="objective above the best algorithm's (%)",
            ylabel="instances within that (%)",
            ylim=(0, 103),
        )
        speed.set(xlabel="runtime ÷ the fastest algorithm's")
        figure.legend(
            quality.lines, list(map(shortened, names)), loc="outside lower center", ncols=3
        )
        count = len(factors["objective"])
        caption = f"Performance profiles on the {count:,} instances that all of these ran."
        return picture("profile", caption, figure)


def gap_over_time_picture(rows: list[Row], bounds: dict[str, SolvedRow]) -> Picture | None:
    """Draw the algorithms that report progress. Until its first solution a run's gap is 100%."""
    curves: dict[str, list[list[tuple[float, float]]]] = defaultdict(list)
    traced = {row.algorithm for row in rows if row.trace}
    for row in (row for row in rows if row.algorithm in traced):
        points = []
        if isinstance(row, SolvedRow):
            bound = float(bounds.get(row.instance, row).lower_bound)
            falls = [*_points(row.trace or ""), (row.seconds, float(row.objective))]
            points = [(time, 100 * (1 - bound / value) if value else 0.0) for time, value in falls]
        curves[row.algorithm].append(points)
    if not curves:
        return None
    times = [time for own in curves.values() for points in own for time, _ in points]
    grid = np.geomspace(max(np.quantile(times, 0.1), 1e-4), max(*times, 1e-3) * 1.05, 80)
    with house_style():
        figure = Figure(figsize=(7, 3.8))
        axes = figure.subplots()
        for name in in_order(curves):
            change = np.zeros(len(grid) + 1)
            for points in curves[name]:
                gap = FAILED_GAP
                for time, lower in sorted(points):
                    change[np.searchsorted(grid, time)] += min(lower - gap, 0)
                    gap = min(gap, lower)
            means = np.maximum(FAILED_GAP + np.cumsum(change)[:-1] / len(curves[name]), 0)
            look = look_of_algorithm(name)._asdict()
            axes.plot(grid, means, markevery=10, label=shortened(name), **look)
        logarithmic(axes, "x")
        logarithmic(axes, "y", _LINEAR_BELOW)
        axes.set(xlabel="seconds", ylabel="mean gap (%)", ylim=(-_LINEAR_BELOW / 5, 130))
        axes.grid()
        figure.legend(loc="outside lower center", ncols=3)
        caption = (
            "The mean gap of the best solution so far, for the algorithms that report progress. A "
            "run counts as 100% until it has a solution."
        )
        return picture("gap-over-time", caption, figure)


def _points(trace: str) -> list[tuple[float, float]]:
    pairs = re.findall(r"(\d[\d.]*(?:e[+-]\d+)?)=(\d[\d.]*(?:e[+-]\d+)?)", trace)
    with suppress(ValueError):  # a spreadsheet may have been at it
        return [(float(time), float(value)) for time, value in pairs]
    return []


def _steps(axes: Axes, values: pd.DataFrame, start: float, least_end: float) -> None:
    end = max(1.5 * values.to_numpy().max(initial=0, where=values.to_numpy() < np.inf), least_end)
    for name in values:
        ordered = np.sort(values[name])
        corners = np.unique([start, *ordered[ordered < np.inf], end])
        share = 100 * np.searchsorted(ordered, corners, side="right") / len(ordered)
        marked = max(len(corners) // 6, 1)
        look = look_of_algorithm(name)._asdict()
        axes.step(corners, share, where="post", markevery=marked, **look)
    axes.set_xlim(start, end)
    axes.grid()
