"""The paper's Figures 3 to 6, the ratio by m and ū, and the time per phase.

A figure has a panel or a line for each group of sets that was run, and no others.
"""

import math
from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...algorithms.catalogue import OURS, PAPER_PAIR
from ...pages.style import (
    Look,
    Picture,
    house_style,
    logarithmic,
    look_of_algorithm,
    look_of_set,
    picture,
    spaced_ticks,
)
from ..groups import LARGE, OTHER, SMALL, numbered
from .intervals import Estimate, mean_of
from .speedup import CLAIMED_RANGE, Cell, grouped, pairs_in, scope_of, sets_in
from .timing import PARAMETERS, PHASES, phase_seconds, ratios_by_level

_PAPERS_FIGURES = {SMALL: (3, 4), LARGE: (5, 6)}
"""The numbers of its figures of the runtimes, and of their ratio."""
_TITLES = {SMALL: "Small instances", LARGE: "Large instances", OTHER: "Off the paper's grid"}
_LABELS = {name: str(OURS[name].papers_name) for name in PAPER_PAIR}
_RATIO_LABEL = "mean runtime of MP_LS ÷ MP_KM-M"
_INTERVALS = "Bars are 95% confidence intervals."
_MOST_REACH = 2.0
"""A bar from two instances can be so long that it would flatten the curves. It runs off instead."""
_MOST_GROUPS_IN_TWO_COLUMNS = 6
_DODGE = 0.05
"""How far apart the groups stand at one level, so that their bars do not hide each other."""
_PHASE_LOOKS = (("#444444", ""), ("#8c8c8c", "///"), ("#c8c8c8", ".."))


def timing_pictures(cells: list[Cell]) -> Iterator[Picture]:
    classes = grouped(cells, "size_class")
    with house_style():
        for size_class, of_class in classes.items():
            if size_class == OTHER:
                like = ["The paper did not run such instances."] * 2
            else:
                like = [f"Compare the paper's Figure {at}." for at in _PAPERS_FIGURES[size_class]]
            scope = scope_of(of_class)
            caption = f"Mean runtime on {scope}. {like[0]} {_INTERVALS}"
            yield picture(f"runtime-{size_class}", caption, _runtimes(of_class, size_class))
            caption = f"Ratio of the mean runtimes on {scope}. {like[1]} {_INTERVALS}"
            yield picture(f"ratio-{size_class}", caption, _ratios(of_class, size_class))
        if figure := _ratios_by_parameter(classes):
            caption = (
                "The ratio for each m and ū, which the paper averages over. The tightest ū is "
                f"n ÷ m rounded up, and the next is a third of the way from there to n. "
                f"{_INTERVALS}"
            )
            yield picture("ratio-by-parts", caption, figure)
        if cells:
            caption = "Where the time goes, with the mean runtime beside each bar."
            yield picture("phases", caption, _phases(classes))


def _line(
    axes: Axes, places: Sequence[float], estimates: Sequence[Estimate], look: Look, label: str
) -> None:
    axes.plot(places, [one.value for one in estimates], label=label, **look._asdict())
    lows = [one.low for one in estimates]
    highs = [one.high for one in estimates]
    axes.vlines(places, lows, highs, color=look.color, linewidth=1)


def _over_n(axes: Axes, cells: list[Cell], inches: float) -> None:
    sizes = sorted({cell.n for cell in cells})
    axes.set_xlabel("n (rows)")
    spread_out = sizes[-1] > 4 * sizes[0]
    if spread_out:
        axes.set_xscale("log")
        axes.set_xticks([], minor=True)
    ticks = spaced_ticks(sizes, inches, log=spread_out)
    axes.set_xticks(ticks, [str(n) for n in ticks])
    axes.grid(axis="y")


def _from_zero(axes: Axes, most_reach: float = _MOST_REACH) -> None:
    """Scale the panel from zero to the top of its bars, or to `most_reach` times its lines."""
    highest = max(max(np.asarray(line.get_ydata())) for line in axes.lines)
    bands = [
        patch.get_y() + patch.get_height() for patch in axes.patches if isinstance(patch, Rectangle)
    ]
    top = max([min(axes.dataLim.y1, most_reach * highest), *bands])
    axes.set_ylim(0, 1.08 * top)


def _legend(figure: Figure, columns: int) -> None:
    lines: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines |= dict(zip(labels, handles, strict=True))
    figure.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=columns)


def _runtimes(cells: list[Cell], size_class: str) -> Figure:
    groups = grouped(cells, "group")
    columns = min(len(groups), 2 if len(groups) <= _MOST_GROUPS_IN_TWO_COLUMNS else 3)
    rows = math.ceil(len(groups) / columns)
    figure = Figure(figsize=(7, 0.6 + (2.3 if columns < 3 else 1.8) * rows))
    scale, unit = (1, "s") if size_class == LARGE else (1000, "ms")
    for at, of_group in enumerate(groups.values()):
        axes = figure.add_subplot(rows, columns, at + 1)
        letter = f"({ascii_lowercase[at]}) " if len(groups) > 1 and size_class != OTHER else ""
        axes.set(title=f"{letter}{sets_in(of_group)}", ylabel=f"mean runtime ({unit})")
        drawn = []
        for side, (algorithm, label) in enumerate(_LABELS.items()):
            means = [
                mean_of([scale * pair[side].seconds for pair in cell.pairs]) for cell in of_group
            ]
            _line(axes, [cell.n for cell in of_group], means, look_of_algorithm(algorithm), label)
            drawn += [mean.value for mean in means]
        _over_n(axes, of_group, 5.6 / columns)
        if size_class == OTHER and max(drawn) > 100 * min(drawn):
            logarithmic(axes, "y")
            axes.set_ylim(min(drawn) / _MOST_REACH, max(drawn) * _MOST_REACH)
        else:
            _from_zero(axes)
    _legend(figure, 2)
    return figure


def _ratios(cells: list[Cell], size_class: str) -> Figure:
    groups = grouped(cells, "group")
    figure = Figure(figsize=(7, 3.5 + 0.06 * len(groups)))
    axes = figure.subplots()
    for group, of_group in groups.items():
        ratios = [cell.ratio for cell in of_group]
        look = look_of_set(numbered(groups)[group])
        _line(axes, [cell.n for cell in of_group], ratios, look, sets_in(of_group))
    if size_class != OTHER:
        low, high = CLAIMED_RANGE[size_class]
        label = f"the paper's range, {low} to {high}"
        axes.axhspan(low, high, color="#000000", alpha=0.08, linewidth=0, label=label)
    axes.set(title=f"{_TITLES[size_class]}: the speed-up of MP_KM-M", ylabel=_RATIO_LABEL)
    _over_n(axes, cells, 6)
    _from_zero(axes)
    _legend(figure, 3)
    return figure


def _ratios_by_parameter(classes: dict[str, list[Cell]]) -> Figure | None:
    """Draw a panel for each class of size and each parameter that was run at several levels."""
    panels = [
        (size_class, parameter, levels)
        for size_class in (SMALL, LARGE)
        for parameter in PARAMETERS
        if len(levels := list(ratios_by_level(classes.get(size_class, []), parameter))) > 1
    ]
    if not panels:
        return None
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(7, 0.6 + 2.4 * rows))
    for at, (size_class, parameter, levels) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, at + 1)
        groups = grouped(classes[size_class], "group")
        for turn, (group, of_group) in enumerate(groups.items()):
            ratios = ratios_by_level(of_group, parameter)
            look = look_of_set(numbered(groups)[group])
            places = [level + _DODGE * (turn - (len(groups) - 1) / 2) for level in ratios]
            _line(axes, places, list(ratios.values()), look, sets_in(of_group))
        axes.set_xticks(levels, [parameter.levels[level] for level in levels])
        axes.set(title=_TITLES[size_class], ylabel="ratio")
        axes.set_xlabel(f"{parameter.symbol} ({parameter.meaning})")
        axes.margins(x=0.12)
        axes.grid(axis="y")
        _from_zero(axes, most_reach=math.inf)  # its bars are what tells the levels apart
    _legend(figure, 4)
    return figure


def _phases(classes: dict[str, list[Cell]]) -> Figure:
    bars = [2 * len(grouped(cells, "group")) for cells in classes.values()]
    figure = Figure(figsize=(7, 0.5 + 0.7 * len(bars) + 0.2 * sum(bars)))
    panels = figure.subplots(len(bars), 1, squeeze=False, height_ratios=bars).flat
    for axes, (size_class, cells) in zip(panels, classes.items(), strict=True):
        labels = []
        phases = []
        runtimes = []
        for of_group in grouped(cells, "group").values():
            sides = zip(*pairs_in(of_group), strict=True)
            for label, rows in zip(_LABELS.values(), sides, strict=True):
                labels.append(f"{sets_in(of_group)}: {label}")
                phases.append(np.mean([phase_seconds(row) for row in rows], axis=0))
                runtimes.append(np.mean([row.seconds for row in rows]))
        shares = 100 * np.array(phases) / np.maximum(np.sum(phases, axis=1), 1e-12)[:, None]
        for at, (phase, (colour, hatch)) in enumerate(zip(PHASES, _PHASE_LOOKS, strict=True)):
            left = shares[:, :at].sum(axis=1)
            last = axes.barh(labels, shares[:, at], left=left, color=colour, label=phase)
            for bar in last:
                bar.set(hatch=hatch, edgecolor="white")
        times = [f"{time:.2f} s" if time >= 1 else f"{1000 * time:.3g} ms" for time in runtimes]
        axes.bar_label(last, times, padding=3, fontsize=8)
        axes.set(xlim=(0, 115), xticks=range(0, 101, 25), title=_TITLES[size_class])
        axes.invert_yaxis()
    axes.set_xlabel("share of the time in these three phases (%)")
    _legend(figure, 3)
    return figure
