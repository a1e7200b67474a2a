"""The gap and the runtime against the value of a numeric parameter."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...algorithms.catalogue import OURS
from ...algorithms.names import PUBLISHED, Name, split_name
from ...algorithms.parameters import number_in
from ...errors import counted
from ...pages.style import (
    Picture,
    house_style,
    legend_below,
    legend_inches,
    logarithmic,
    looks_of,
    picture,
)
from ..output.tables import Cell, ReportTable, significant
from .quality import FAILED_GAP, OTHER_MACHINE, in_order, shared_runs, timed_alike

_WIDE = 10
"""An axis is logarithmic if its greatest value is so many times its least."""
_MOST_TICKS = 7

Series = dict[float, str]
"""The names of runs that differ in one parameter alone, by its value."""


def sweeps(lines: pd.DataFrame, defaults: Mapping[str, str]) -> Iterator[Picture | ReportTable]:
    """Yield a figure and a table for each parameter that was run with two or more numbers."""
    for key, by_name in _series_by_key(in_order(lines["algorithm"]), defaults).items():
        names = [name for series in by_name.values() for name in series.values()]
        shared = shared_runs(lines[lines["algorithm"].isin(names)], set())
        if shared.empty:
            continue
        means = shared.groupby("algorithm")[["gap"]].mean()
        means["seconds"] = timed_alike(shared).groupby("algorithm")["seconds"].mean()
        points = pd.DataFrame(
            [
                (title, value, *means.loc[name])
                for title, series in by_name.items()
                for value, name in sorted(series.items())
                if name in means.index
            ],
            columns=["algorithm", "value", "gap", "seconds"],
        )
        instances = counted(shared["instance"].nunique(), "instance")
        caption = (
            f"The mean gap and the mean runtime against {key}, on the {instances} that all of "
            "these ran."
        )
        yield _picture(key, points, caption)
        yield _table(key, points)


def _series_by_key(names: list[str], defaults: Mapping[str, str]) -> dict[str, dict[str, Series]]:
    found: dict[str, dict[str, Series]] = defaultdict(lambda: defaultdict(dict))
    for name in names:
        if name.endswith(PUBLISHED):
            continue
        label, setting = split_name(name)
        declared = OURS[label].parameters if label in OURS else {}
        values = {key: defaults[key] for key in declared if key in defaults} | dict(setting)
        for key, text in values.items():
            number = number_in(text)
            if number is not None:
                others = tuple(item for item in setting if item[0] != key)
                found[key][str(Name(label, others))][number] = name
    swept = {
        key: {title: series for title, series in by_name.items() if len(series) > 1}
        for key, by_name in sorted(found.items())
    }
    return {key: by_name for key, by_name in swept.items() if by_name}


def _picture(key: str, points: pd.DataFrame, caption: str) -> Picture:
    titles = in_order(points["algorithm"])
    looks = looks_of(titles)
    panels = {"gap": "mean gap (%)", "seconds": "mean runtime (s)"}
    if points["seconds"].isna().all():
        del panels["seconds"]
    with house_style():
        figure = Figure(figsize=(7, 2.8 + legend_inches(titles)))
        for at, (measure, label) in enumerate(panels.items()):
            axes = figure.add_subplot(1, len(panels), at + 1)
            for title in titles:
                line = points[points["algorithm"] == title]
                axes.plot(line["value"], line[measure], **looks[title]._asdict())
            axes.set(xlabel=key, ylabel=label)
            _over_the_values(axes, sorted(points["value"].unique()))
            lowest = points[measure].min()
            highest = points[measure].max()
            if 0 < _WIDE**2 * lowest < highest:
                logarithmic(axes, "y")
            else:
                axes.set_ylim(0, 1.1 * highest if highest > 0 else 1)
            axes.grid(axis="y")
        legend_below(figure, figure.axes[0].lines, titles)
        return picture(f"parameter-{key}", caption, figure)


def _over_the_values(axes: Axes, values: list[float]) -> None:
    positive = [value for value in values if value > 0]
    if values[0] >= 0 and positive and positive[-1] >= _WIDE * positive[0]:
        logarithmic(axes, "x", None if values[0] else positive[0])
    if len(values) <= _MOST_TICKS:
        axes.set_xticks(values, [f"{value:g}" for value in values])
        axes.set_xticks([], minor=True)


def _table(key: str, points: pd.DataFrame) -> ReportTable:
    rows: list[list[Cell]] = []
    for title, value, gap, seconds in points.itertuples(index=False):
        time = OTHER_MACHINE if pd.isna(seconds) and gap < FAILED_GAP else significant(seconds)
        rows.append([title, f"{value:.12g}", significant(gap), time])
    measures = "mean gap (%)", "mean time (s)"
    return ReportTable(
        f"parameter-{key}",
        f"By {key}",
        ("algorithm", key, *measures),
        rows,
        lowest_wins=measures,
        compared_within="algorithm",
    )
