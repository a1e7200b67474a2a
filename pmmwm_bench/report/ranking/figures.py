"""The performance profiles, the scatter plot of two algorithms, and the gap over time."""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...algorithms.names import AlgorithmName, name_order
from ...pages.style import AlgorithmLooks, logarithmic, look_of_set
from ...results.rows import DROPPED, Row, SolvedRow
from ..basis import Basis
from ..checks import FAILED_GAP, Bounds
from ..comparison import how_they_are_timed
from ..groups import group_of_set, numbered, order_by_percent
from ..labels import short_labels
from ..output.layout import inner_width, legend_below, panels, wrapped
from ..output.plots import MOST_LINES, Plot, left_out_of_the_figure
from ..scores import Scores
from ..wording import in_words
from .duels import Ranking

_LINEAR_BELOW = 0.01
_EARLIEST_SECONDS = 1e-4
_MOMENTS = 120
_MARKER_STEP = 16
_PROFILES = {
    "objective_above_best_percent": "objective above the best algorithm's (%)",
    "time_over_fastest": "runtime / the fastest algorithm's",
}


def _to_draw(ranking: Ranking, basis: Basis) -> tuple[dict[AlgorithmName, str], str]:
    """Return the names to draw with their labels, and the end of the caption."""
    by_need = ranking.by_need
    drawn = sorted(by_need[:MOST_LINES], key=name_order)
    labels, shared = short_labels(drawn)
    all_labels, _ = short_labels(by_need)
    left_out = left_out_of_the_figure([all_labels[name] for name in by_need[MOST_LINES:]])
    caveats = basis.caveats(ranking.scores.comparison, chosen=drawn)
    return labels, shared + left_out + caveats


def scatter_plot(scores: Scores, first: AlgorithmName, second: AlgorithmName, caveats: str) -> Plot:
    comparison = scores.comparison
    points = pd.DataFrame(
        {
            "instance": comparison.instances,
            "sets": [group_of_set(comparison.row_for(one).set) for one in comparison.instances],
            "algorithm_x": first,
            "algorithm_y": second,
            "gap_percent_x": scores.gap[scores.names.index(first)],
            "gap_percent_y": scores.gap[scores.names.index(second)],
        }
    )
    labels, shared = short_labels([first, second])
    caption = f"A point for each instance. Above the line, {labels[first]} is better."
    caption += shared + caveats
    return Plot("scatter", caption, points, partial(_draw_scatter, labels[first], labels[second]))


def _draw_scatter(first: str, second: str, points: pd.DataFrame, width: float) -> Figure:
    figure, (axes,) = panels(width, 1, 4.0)
    groups = sorted(set(points["sets"]), key=order_by_percent)
    for group in groups:
        style = look_of_set(numbered(groups)[group])._replace(linestyle="")._asdict()
        of_group = points[points["sets"] == group]
        axes.plot(of_group["gap_percent_x"], of_group["gap_percent_y"], alpha=0.6, **style)
    room = figure.get_figheight() - 0.6
    legend_below(figure, list(axes.lines), groups)
    end = max(2 * points[["gap_percent_x", "gap_percent_y"]].to_numpy().max(), 1)
    axes.plot([0, end], [0, end], color="grey", linewidth=0.8)
    for axis in "xy":
        logarithmic(axes, axis, _LINEAR_BELOW)
    limits = -_LINEAR_BELOW / 5, end
    axes.set(xlim=limits, xlabel=wrapped(f"gap of {first} (%)", inner_width(axes)))
    axes.set(ylim=limits, ylabel=wrapped(f"gap of {second} (%)", room))
    axes.grid()
    return figure


def profile_plot(ranking: Ranking, basis: Basis, looks: AlgorithmLooks) -> Plot:
    """Draw the profile of the objectives, and that of the times if two or more can be compared."""
    scores = ranking.scores
    comparison = scores.comparison
    labels, end_of_caption = _to_draw(ranking, basis)
    excess = 100 * (_performance_ratios(scores.objective) - 1)
    frames = [_steps("objective_above_best_percent", scores.names, excess, labels, 0, 1e-2)]
    caption = "Performance profiles."
    if len(comparison.timed & labels.keys()) > 1 and comparison.timed_instances:
        # A run without a solution is never within any factor of the fastest.
        times = np.where(np.isnan(scores.objective), np.nan, scores.seconds)
        times = times[:, [one in comparison.timed_instances for one in comparison.instances]]
        timed = [name for name in labels if name in comparison.timed]
        frames.append(
            _steps("time_over_fastest", scores.names, _performance_ratios(times), timed, 1, 10)
        )
        caption += f" {how_they_are_timed(comparison, charges_late_runs=False)}"
    points = pd.concat(frames, ignore_index=True)
    return Plot("profile", caption + end_of_caption, points, partial(_draw_profiles, labels, looks))


def _performance_ratios(values: np.ndarray) -> np.ndarray:
    """Return Dolan and Moré's ratios: each value over its instance's least. NaN gives infinity."""
    known = np.where(np.isnan(values), np.inf, values)
    best = known.min(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(known == np.inf, np.inf, np.where(known == best, 1, known / best))


def _steps(
    measure: str,
    names: list[AlgorithmName],
    values: np.ndarray,
    drawn: Collection[AlgorithmName],
    start: float,
    least_end: float,
) -> pd.DataFrame:
    """Return the corners of each drawn algorithm's distribution of these values."""
    lines = {name: np.sort(values[names.index(name)]) for name in drawn}
    finite = {name: line[line < np.inf] for name, line in lines.items()}
    end = max(least_end, *(1.5 * line.max(initial=0) for line in finite.values()))
    frames = []
    for name, line in lines.items():
        corners = np.unique([start, *finite[name], end])
        share = 100 * np.searchsorted(line, corners, side="right") / len(line)
        columns = {
            "algorithm": name,
            "measure": measure,
            "within": corners,
            "instances_percent": share,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


def _draw_profiles(
    labels: dict[AlgorithmName, str], looks: AlgorithmLooks, points: pd.DataFrame, width: float
) -> Figure:
    by_measure = points.groupby("measure", sort=False)
    figure, all_axes = panels(width, len(by_measure), 2.9)
    for axes, (measure, of_measure) in zip(all_axes, by_measure, strict=True):
        for name, line in of_measure.groupby("algorithm", sort=False):
            style = looks[name]._asdict()
            style["markevery"] = max(len(line) // 6, 1)
            axes.step(line["within"], line["instances_percent"], where="post", **style)
        logarithmic(axes, "x", None if measure == "time_over_fastest" else 1e-3)
        axes.set(xlim=(of_measure["within"].min(), of_measure["within"].max()), ylim=(0, 103))
        axes.set(
            xlabel=wrapped(_PROFILES[measure], inner_width(axes)), ylabel="instances within (%)"
        )
        axes.grid()
    legend_below(figure, list(all_axes[0].lines), list(labels.values()))
    return figure


def gap_over_time_plot(ranking: Ranking, basis: Basis, looks: AlgorithmLooks) -> Plot | None:
    """Draw the algorithms by the wall clock, on which alone their progress is taken."""
    comparison = ranking.scores.comparison
    labels, end_of_caption = _to_draw(ranking, basis)
    runs = {
        name: [basis.runs.by_name[name][one] for one in comparison.instances] for name in labels
    }
    falls = {
        name: [[_falls(row, basis.bounds) for row in seeds] for seeds in of_name]
        for name, of_name in runs.items()
    }
    times = [time for name in falls for seeds in falls[name] for run in seeds for time, _ in run]
    if not times:
        return None
    # The axis goes on past the last run, so that a line which starts there can be seen. It also
    # spans a factor of ten, since only the powers of ten are labelled.
    start = max(np.quantile(times, 0.05), _EARLIEST_SECONDS)
    moments = np.geomspace(start, max(2 * max(times), 10 * start), _MOMENTS)
    frames = []
    for name in labels:
        means = _mean_gaps(falls[name], moments)
        line = pd.DataFrame({"algorithm": name, "seconds": moments, "mean_gap_percent": means})
        frames.append(line[np.argmax(means < FAILED_GAP) :])

    caption = "The mean gap of the best solution so far. A run counts as 100% until it reports one."
    silent = [
        labels[name]
        for name, of_name in runs.items()
        if all(row.trace in (None, DROPPED) for seeds in of_name for row in seeds)
    ]
    if silent:
        caption += f" No progress is stored for {in_words(silent)}, so a run counts from its end."
    if elsewhere := labels.keys() - comparison.timed:
        caption += " A line that is marked as published or from another machine may lie further "
        caption += "left or right than it would on this one."
    for name in elsewhere:
        labels[name] += "" if name.is_published else " (other machine)"
    points = pd.concat(frames, ignore_index=True)
    return Plot(
        "gap-over-time", caption + end_of_caption, points, partial(_draw_over_time, labels, looks)
    )


def _falls(row: Row, bounds: Bounds) -> list[tuple[float, float]]:
    """Return the time and the gap of each solution that the run reported, and of its last."""
    if not isinstance(row, SolvedRow):
        return []
    bound = float(bounds.get(row.instance, row).lower_bound)
    points = [*_points(row.trace or ""), (row.seconds, float(row.objective))]
    return sorted((time, 100 * (1 - bound / value) if value else 0.0) for time, value in points)


def _points(trace: str) -> list[tuple[float, float]]:
    pairs = re.findall(r"(\d[\d.]*(?:e[+-]\d+)?)=(\d[\d.]*(?:e[+-]\d+)?)", trace)
    with suppress(ValueError):  # a spreadsheet may have been at it
        return [(float(time), float(value)) for time, value in pairs]
    return []


def _mean_gaps(instances: list[list[list[tuple[float, float]]]], moments: np.ndarray) -> np.ndarray:
    """Average over the seeds of each instance, and then over the instances."""
    times = []
    changes = []
    for seeds in instances:
        for falls in seeds:
            gap = FAILED_GAP
            for time, lower in falls:
                times.append(time)
                changes.append(min(lower - gap, 0) / len(seeds))
                gap = min(gap, lower)
    change = np.bincount(np.searchsorted(moments, times), changes, len(moments) + 1)
    return np.maximum(FAILED_GAP + np.cumsum(change)[:-1] / len(instances), 0)


def _draw_over_time(
    labels: dict[AlgorithmName, str], looks: AlgorithmLooks, points: pd.DataFrame, width: float
) -> Figure:
    figure, (axes,) = panels(width, 1, 3.3)
    for turn, (name, line) in enumerate(points.groupby("algorithm", sort=False)):
        # Each line has a marker where it starts. The others are staggered, to tell equal lines.
        marked = [0, *range(_MARKER_STEP // 2 + turn, len(line), _MARKER_STEP)]
        axes.plot(
            line["seconds"], line["mean_gap_percent"], markevery=marked, **looks[name]._asdict()
        )
    logarithmic(axes, "x")
    logarithmic(axes, "y", _LINEAR_BELOW)
    lowest = points["mean_gap_percent"].min()
    bottom = min(lowest / 2, 8) if lowest > 2 * _LINEAR_BELOW else -_LINEAR_BELOW / 5
    axes.set(xlabel="seconds on the wall clock", ylabel="mean gap (%)", ylim=(bottom, 130))
    axes.grid()
    legend_below(figure, list(axes.lines), list(labels.values()))
    return figure
