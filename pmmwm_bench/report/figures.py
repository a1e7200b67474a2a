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

from ..algorithms.catalogue import PAPER_PAIR
from ..pages.style import (
    Look,
    Picture,
    house_style,
    logarithmic,
    look_of_algorithm,
    look_of_set,
    picture,
    spaced_ticks,
)
from .intervals import Estimate, mean_of
from .speedup import (
    CLAIMED_RANGE,
    GROUPS,
    LARGE,
    OTHER,
    SMALL,
    Cell,
    grouped,
    pairs_in,
    scope_of,
    sets_in,
)
from .timing import PARAMETERS, PHASES, phase_seconds, ratios_by_level

NAMES = (
    *(f"{kind}-{size}" for kind in ("ratio", "runtime") for size in (SMALL, LARGE, OTHER)),
    "ratio-by-parts",
    "phases",
    "profile",
    "scatter",
    "gap-over-time",
)
_PAPERS_FIGURES = {SMALL: (3, 4), LARGE: (5, 6)}
"""The numbers of its figures of the runtimes, and of their ratio."""
_TITLES = {SMALL: "Small instances", LARGE: "Large instances", OTHER: "Off the paper's grid"}
_LABELS = dict(zip(PAPER_PAIR, ("MP_LS", "MP_KM-M"), strict=True))
_RATIO_LABEL = "mean runtime of MP_LS ÷ MP_KM-M"
_INTERVALS = "Bars are 95% confidence intervals."
_PHASE_LOOKS = (("#444444", ""), ("#8c8c8c", "///"), ("#c8c8c8", ".."))


def timing_pictures(cells: list[Cell]) -> Iterator[Picture]:
    classes = grouped(cells, "size_class")
    with house_style():
        for size_class, own in classes.items():
            if size_class == OTHER:
                like = ["The paper did not run such instances."] * 2
            else:
                like = [f"Compare the paper's Figure {at}." for at in _PAPERS_FIGURES[size_class]]
            scope = scope_of(own)
            caption = f"Mean runtime on {scope}. {like[0]} {_INTERVALS}"
            yield picture(f"runtime-{size_class}", caption, _runtimes(own, size_class))
            caption = f"Ratio of the mean runtimes on {scope}. {like[1]} {_INTERVALS}"
            yield picture(f"ratio-{size_class}", caption, _ratios(own, size_class))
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
    # The bars do not set the scale: one from two instances can be so long that it would flatten
    # the curves. It runs off the panel instead.
    limits = axes.dataLim.frozen()
    axes.vlines(places, lows, highs, color=look.color, linewidth=1)
    axes.dataLim.set(limits)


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


def _from_zero(axes: Axes) -> None:
    axes.set_ylim(0, 1.12 * axes.get_ylim()[1])


def _legend(figure: Figure, columns: int) -> None:
    lines: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines |= dict(zip(labels, handles, strict=True))
    figure.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=columns)


def _runtimes(cells: list[Cell], size_class: str) -> Figure:
    groups = grouped(cells, "group")
    columns = min(len(groups), 2)
    rows = math.ceil(len(groups) / columns)
    figure = Figure(figsize=(7, 0.6 + 2.3 * rows))
    scale, unit = (1, "s") if size_class == LARGE else (1000, "ms")
    for at, own in enumerate(groups.values()):
        axes = figure.add_subplot(rows, columns, at + 1)
        letter = f"({ascii_lowercase[at]}) " if len(groups) > 1 else ""
        axes.set(title=f"{letter}{sets_in(own)}", ylabel=f"mean runtime ({unit})")
        drawn = []
        for side, (algorithm, label) in enumerate(_LABELS.items()):
            means = [mean_of([scale * pair[side].seconds for pair in cell.pairs]) for cell in own]
            _line(axes, [cell.n for cell in own], means, look_of_algorithm(algorithm), label)
            drawn += [mean.value for mean in means]
        _over_n(axes, own, 5.6 / columns)
        if size_class == OTHER and max(drawn) > 100 * min(drawn):
            logarithmic(axes, "y")
        else:
            _from_zero(axes)
    _legend(figure, 2)
    return figure


def _ratios(cells: list[Cell], size_class: str) -> Figure:
    figure = Figure(figsize=(7, 3.8))
    axes = figure.subplots()
    for group, own in grouped(cells, "group").items():
        ratios = [cell.ratio for cell in own]
        look = look_of_set(GROUPS.index(group))
        _line(axes, [cell.n for cell in own], ratios, look, sets_in(own))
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
        for group, own in grouped(classes[size_class], "group").items():
            ratios = ratios_by_level(own, parameter)
            look = look_of_set(GROUPS.index(group))
            _line(axes, list(ratios), list(ratios.values()), look, sets_in(own))
        axes.set_xticks(levels, [parameter.levels[level] for level in levels])
        axes.set(title=_TITLES[size_class], ylabel="ratio")
        axes.set_xlabel(f"{parameter.symbol} ({parameter.meaning})")
        axes.margins(x=0.12)
        axes.grid(axis="y")
        _from_zero(axes)
    _legend(figure, 4)
    return figure


def _phases(classes: dict[str, list[Cell]]) -> Figure:
    bars = [2 * len(grouped(own, "group")) for own in classes.values()]
    figure = Figure(figsize=(7, 0.5 + 0.7 * len(bars) + 0.2 * sum(bars)))
    panels = figure.subplots(len(bars), 1, squeeze=False, height_ratios=bars).flat
    for axes, (size_class, cells) in zip(panels, classes.items(), strict=True):
        labels = []
        phases = []
        runtimes = []
        for own in grouped(cells, "group").values():
            sides = zip(*pairs_in(own), strict=True)
            for label, rows in zip(_LABELS.values(), sides, strict=True):
                labels.append(f"{sets_in(own)}: {label}")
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
