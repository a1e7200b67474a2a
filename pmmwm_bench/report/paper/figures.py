"""The paper's Figures 3 to 6, the ratio by m and ū, and the time per phase.

A figure has a panel or a line for each group of sets that was run, and no others.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...algorithms.catalogue import OURS, PAPER_PAIR
from ...algorithms.names import AlgorithmName
from ...pages.style import Look, Looks, logarithmic, look_of_algorithm, look_of_set
from ..groups import LARGE, OTHER, SMALL, numbered
from ..intervals import Estimate, mean_of
from ..output.layout import inner_width, is_narrow, labels_with_room, legend_below, panels, wrapped
from ..output.plots import MOST_LINES, MOST_REACH, Plot, left_out_of_the_figure
from .speedup import CLAIMED_RANGE, Stratum, grouped, pairs_in, sets_in
from .timing import PAPERS_ATTRIBUTES, PHASES, Timing, phase_seconds, ratios_by_level

_PAPERS_FIGURES = {SMALL: (3, 4), LARGE: (5, 6)}
"""The numbers of its figures of the runtimes, and of their ratio."""
_TITLES = {SMALL: "Small instances", LARGE: "Large instances", OTHER: "Off the paper's grid"}
_LABELS = {name: AlgorithmName(OURS[name].papers_name) for name in PAPER_PAIR}
_BARS = "Bars are 95% confidence intervals."
_RATIO_LABEL = "mean runtime of MP_LS / MP_KM-M"
_MOST_GROUPS_IN_TWO_COLUMNS = 6
_DODGE = 0.05
"""How far apart the groups stand at one level, so that their bars do not hide each other."""
_PHASE_LOOKS = (("#444444", ""), ("#8c8c8c", "///"), ("#c8c8c8", ".."))


def timing_plots(strata: list[Stratum], timing: Timing) -> Iterator[Plot]:
    classes = grouped(strata, "size_class")
    for size_class, of_class in classes.items():
        if size_class == OTHER:
            like = ["The paper did not run such instances."] * 2
        else:
            like = [f"Compare the paper's Figure {at}." for at in _PAPERS_FIGURES[size_class]]
        method = f"{_BARS} {timing.note(of_class)}"
        groups = list(grouped(of_class, "group").values())
        caption = f"Mean runtime. {like[0]} {method}"
        draw = partial(_draw_runtimes, size_class)
        yield Plot(f"runtime-{size_class}", caption, _runtimes(groups), draw)
        caption = f"The speed-up, or MP_LS's mean runtime ÷ MP_KM-M's. {like[1]} {method}"
        caption += left_out_of_the_figure(list(map(sets_in, groups[MOST_LINES:])))
        draw = partial(_draw_ratios, size_class, _looks(groups))
        yield Plot(f"ratio-{size_class}", caption, _ratios(groups[:MOST_LINES]), draw)
    on_the_grid = {size_class: classes[size_class] for size_class in classes if size_class != OTHER}
    by_parts = _ratios_by_parts(on_the_grid)
    if len(by_parts):
        groups = [
            one for of_class in on_the_grid.values() for one in grouped(of_class, "group").values()
        ]
        caption = (
            "The ratio for each m and ū, which the paper averages over. The tightest ū is n ÷ m "
            f"rounded up, and the next is a third of the way from there to n. {_BARS} "
            f"{timing.note([stratum for group in groups for stratum in group])}"
        )
        yield Plot("ratio-by-parts", caption, by_parts, partial(_draw_by_parts, _looks(groups)))
    if strata:
        caption = (
            f"Where the time goes, with the mean runtime beside each bar. {timing.note(strata)}"
        )
        yield Plot("phases", caption, _phases(classes), _draw_phases)


def _looks(groups: Sequence[list[Stratum]]) -> Looks:
    numbers = numbered(group[0].group for group in groups)
    if max(numbers.values()) >= MOST_LINES:  # there are no more colours, so keep none for the paper
        numbers = {group[0].group: at for at, group in enumerate(groups)}
    return {sets_in(group): look_of_set(numbers[group[0].group]) for group in groups}


def _columns(measure: str, estimate: Estimate) -> dict[str, float]:
    return {
        "pairs": estimate.observations,
        measure: estimate.value,
        f"{measure}_low": estimate.low,
        f"{measure}_high": estimate.high,
    }


def _line(
    axes: Axes, places: Any, line: pd.DataFrame, measure: str, look: Look, label: str
) -> None:
    axes.plot(places, line[measure], label=label, **look._asdict())
    ends = line[f"{measure}_low"], line[f"{measure}_high"]
    axes.vlines(places, *ends, color=look.color, linewidth=1)


def _over_n(axes: Axes, points: pd.DataFrame) -> None:
    sizes = sorted(set(points["n"]))
    axes.set_xlabel("n (rows)")
    places = sizes
    if sizes[-1] > 4 * sizes[0]:
        axes.set_xscale("log")
        axes.set_xticks([], minor=True)
        places = list(map(math.log, sizes))
    ticks = [sizes[at] for at in labels_with_room(places, list(map(str, sizes)), inner_width(axes))]
    axes.set_xticks(ticks, [str(n) for n in ticks])
    axes.grid(axis="y")


def _from_zero(axes: Axes, most_reach: float = MOST_REACH) -> None:
    """Scale the panel from zero to the top of its bars, or to `most_reach` times its lines."""
    highest = max(max(np.asarray(line.get_ydata())) for line in axes.lines)
    bands = [
        patch.get_y() + patch.get_height() for patch in axes.patches if isinstance(patch, Rectangle)
    ]
    top = max([min(axes.dataLim.y1, most_reach * highest), *bands])
    axes.set_ylim(0, 1.08 * top)


def _legend(figure: Figure) -> None:
    lines: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines |= dict(zip(labels, handles, strict=True))
    legend_below(figure, list(lines.values()), list(lines))


def _runtimes(groups: Sequence[list[Stratum]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"sets": sets, "algorithm": algorithm, "n": stratum.n}
        | _columns("mean_seconds", mean_of([pair[side].seconds for pair in stratum.pairs]))
        for sets, group in zip(map(sets_in, groups), groups, strict=True)
        for side, algorithm in enumerate(PAPER_PAIR)
        for stratum in group
    )


def _draw_runtimes(size_class: str, points: pd.DataFrame, width: float) -> Figure:
    scale, unit = (1, "s") if size_class == LARGE else (1000, "ms")
    points = points.assign(**points.filter(like="mean_seconds") * scale)
    groups = points.groupby("sets", sort=False)
    is_crowded = len(groups) > _MOST_GROUPS_IN_TWO_COLUMNS
    height, across = (1.85, 3) if is_crowded else (2.45, 2)
    figure, all_axes = panels(width, len(groups), height, across)
    for at, (sets, of_group) in enumerate(groups):
        axes = all_axes[at]
        letter = f"({ascii_lowercase[at]}) " if len(groups) > 1 and size_class != OTHER else ""
        for algorithm, line in of_group.groupby("algorithm", sort=False):
            look = look_of_algorithm(algorithm)
            _line(axes, line["n"], line, "mean_seconds", look, _LABELS[algorithm])
        _over_n(axes, of_group)
        if is_narrow(width) and len(groups) > 2:  # the panels are too small for labels of their own
            figure.supylabel(f"mean runtime ({unit})", fontsize="medium")
            axes.set_xlabel("" if at < len(groups) - 1 - is_crowded else axes.get_xlabel())
            axes.set_title(
                wrapped(f"{letter}{sets}", inner_width(axes) + 0.3), fontsize="medium", pad=2
            )
        else:
            axes.set(
                title=wrapped(f"{letter}{sets}", inner_width(axes)), ylabel=f"mean runtime ({unit})"
            )
        least, most = of_group["mean_seconds"].agg(["min", "max"])
        if size_class == OTHER and most > 100 * least:
            logarithmic(axes, "y")
            axes.set_ylim(least / MOST_REACH, most * MOST_REACH)
        else:
            _from_zero(axes)
    _legend(figure)
    return figure


def _ratios(groups: Sequence[list[Stratum]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"sets": sets, "n": stratum.n} | _columns("speed_up", stratum.ratio)
        for sets, group in zip(map(sets_in, groups), groups, strict=True)
        for stratum in group
    )


def _draw_ratios(size_class: str, looks: Looks, points: pd.DataFrame, width: float) -> Figure:
    figure, (axes,) = panels(width, 1, 3.25)
    for sets, line in points.groupby("sets", sort=False):
        _line(axes, line["n"], line, "speed_up", looks[sets], sets)
    if size_class != OTHER:
        low, high = CLAIMED_RANGE[size_class]
        label = f"the paper's range, {low} to {high}"
        axes.axhspan(low, high, color="#000000", alpha=0.08, linewidth=0, label=label)
    axes.set_title(wrapped(f"{_TITLES[size_class]}: the speed-up of MP_KM-M", inner_width(axes)))
    axes.set_ylabel("speed-up" if is_narrow(width) else _RATIO_LABEL)
    _over_n(axes, points)
    _from_zero(axes)
    _legend(figure)
    return figure


def _ratios_by_parts(classes: Mapping[str, list[Stratum]]) -> pd.DataFrame:
    """Return the points of each class of size and each attribute that was run at several levels."""
    return pd.DataFrame(
        {"size": size_class, "attribute": attribute.symbol, "sets": sets_in(group)}
        | {"level": level, "level_name": attribute.levels[level]}
        | _columns("speed_up", ratio)
        for size_class, strata in classes.items()
        for attribute in PAPERS_ATTRIBUTES
        if len(ratios_by_level(strata, attribute)) > 1
        for group in grouped(strata, "group").values()
        for level, ratio in ratios_by_level(group, attribute).items()
    )


def _draw_by_parts(looks: Looks, points: pd.DataFrame, width: float) -> Figure:
    meanings = {attribute.symbol: attribute.meaning for attribute in PAPERS_ATTRIBUTES}
    by_panel = points.groupby(["size", "attribute"], sort=False)
    figure, all_axes = panels(width, len(by_panel), 2.55)
    for axes, ((size_class, symbol), of_panel) in zip(all_axes, by_panel, strict=True):
        lines = of_panel.groupby("sets", sort=False)
        for turn, (sets, line) in enumerate(lines):
            places = line["level"] + _DODGE * (turn - (len(lines) - 1) / 2)
            _line(axes, places, line, "speed_up", looks[sets], sets)
        levels = of_panel.drop_duplicates("level")
        axes.set_xticks(levels["level"], levels["level_name"])
        axes.set(title=_TITLES[size_class], xlabel=f"{symbol} ({meanings[symbol]})", ylabel="ratio")
        axes.margins(x=0.12)
        axes.grid(axis="y")
        _from_zero(axes, most_reach=math.inf)  # its bars are what tells the levels apart
    _legend(figure)
    return figure


def _phases(classes: Mapping[str, list[Stratum]]) -> pd.DataFrame:
    records = []
    for size_class, strata in classes.items():
        for group in grouped(strata, "group").values():
            sides = zip(*pairs_in(group), strict=True)
            for algorithm, rows in zip(PAPER_PAIR, sides, strict=True):
                seconds = np.mean([phase_seconds(row) for row in rows], axis=0)
                shares = 100 * seconds / max(seconds.sum(), 1e-12)
                bar = {"size": size_class, "sets": sets_in(group), "algorithm": algorithm}
                whole = {"pairs": len(rows), "mean_seconds": np.mean([row.seconds for row in rows])}
                for phase, share in zip(PHASES, shares, strict=True):
                    records.append({**bar, **whole, "phase": phase, "share_percent": share})
    return pd.DataFrame(records)


def _draw_phases(points: pd.DataFrame, width: float) -> Figure:
    classes = points.groupby("size", sort=False)
    bars = [len(of_class) // len(PHASES) for _, of_class in classes]
    per_bar = 0.15 if is_narrow(width) else 0.2
    figure = Figure(figsize=(width, 0.2 + 0.7 * len(bars) + per_bar * sum(bars)))
    all_axes = figure.subplots(len(bars), 1, squeeze=False, height_ratios=bars).flat
    for axes, (size_class, of_class) in zip(all_axes, classes, strict=True):
        left = 0
        for phase, (colour, hatch) in zip(PHASES, _PHASE_LOOKS, strict=True):
            part = of_class[of_class["phase"] == phase]
            labels = part["sets"] + ": " + part["algorithm"].map(_LABELS)
            shares = part["share_percent"].to_numpy()
            style = {"color": colour, "hatch": hatch, "edgecolor": "white"}
            last = axes.barh(labels, shares, left=left, label=phase, **style)
            left = left + shares
        times = [
            f"{time:.2f} s" if time >= 1 else f"{1000 * time:.3g} ms"
            for time in part["mean_seconds"]
        ]
        axes.bar_label(last, times, padding=3, fontsize=7.5)
        axes.set(xlim=(0, 100), xticks=range(0, 101, 100 if is_narrow(width) else 25))
        axes.set_ylim(len(times) - 0.4, -0.6)
        axes.set_title(_TITLES[size_class])
    axes.set_xlabel("share (%)" if is_narrow(width) else "share of the time in these phases (%)")
    _legend(figure)
    return figure
