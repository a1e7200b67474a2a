"""The paper's four figures, and the time per phase."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .claims import CLAIMED_RANGE
from .style import COLOURS, DASHES, MARKERS, Picture, house_style, picture
from .timing import GROUPS, PHASES, SHORT_NAMES, SIDES, Z_95

_SIZES = {False: "small", True: "large"}
NAMES = (
    *(f"{kind}-{size}" for kind in ("runtime", "ratio") for size in _SIZES.values()),
    "phases",
    "profile",
    "scatter",
)
_N_LABEL = "n (rows and columns)"


def timing_pictures(cells: pd.DataFrame) -> Iterator[Picture]:
    bands = "Bands are 95% confidence intervals."
    with house_style():
        for large, own in cells.groupby("large"):
            size = _SIZES[large]
            yield picture(
                f"runtime-{size}",
                f"Mean runtime on {size} instances. {bands}",
                _runtimes(own, large),
            )
            yield picture(
                f"ratio-{size}",
                f"Ratio of the mean runtimes on {size} instances. {bands}",
                _ratios(own, large),
            )
        if len(cells):
            yield picture(
                "phases",
                "Where the time goes, with the mean runtime beside each bar.",
                _phases(cells),
            )


def _line(
    axes: Axes, cells: pd.DataFrame, column: str, scale: float, look: int, label: str
) -> None:
    n, mean = cells["n"], scale * cells[column]
    margin = Z_95 * scale * cells[f"{column}_error"].fillna(0)
    axes.plot(
        n, mean, color=COLOURS[look], marker=MARKERS[look], linestyle=DASHES[look], label=label
    )
    if len(cells) > 1:
        axes.fill_between(
            n, mean - margin, mean + margin, color=COLOURS[look], alpha=0.2, linewidth=0
        )
    else:
        axes.errorbar(n, mean, margin, color=COLOURS[look], capsize=3)


def _frame(axes: Axes, cells: pd.DataFrame, ylabel: str) -> None:
    sizes = sorted(set(cells["n"]))
    axes.set(xlabel=_N_LABEL, ylabel=ylabel)
    if len(sizes) <= 10:
        axes.set_xticks(sizes)
    axes.set_ylim(0, 1.04 * axes.get_ylim()[1])
    axes.grid(axis="y")


def _runtimes(cells: pd.DataFrame, large: bool) -> Figure:
    figure = Figure(figsize=(7, 5.2))
    scale, unit = (1, "s") if large else (1000, "ms")
    for axes, (group, sets) in zip(figure.subplots(2, 2).flat, GROUPS.items(), strict=True):
        own = cells[cells["group"] == group]
        axes.set_title(sets)
        if own.empty:
            axes.text(0.5, 0.5, "no results", ha="center", color="grey")
            axes.set_axis_off()
            continue
        for look, (side, label) in enumerate(SIDES.items()):
            _line(axes, own, side, scale, look, label)
        _frame(axes, own, f"mean runtime ({unit})")
        legend = axes.get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=2)
    return figure


def _ratios(cells: pd.DataFrame, large: bool) -> Figure:
    figure = Figure(figsize=(7, 4))
    axes, (low, high) = figure.subplots(), CLAIMED_RANGE[large]
    for group, own in cells.groupby("group"):
        _line(axes, own, "ratio", 1, group - 1, GROUPS[group])
    axes.axhspan(
        low,
        high,
        color="#000000",
        alpha=0.08,
        linewidth=0,
        label=f"the paper's range, {low} to {high}",
    )
    _frame(axes, cells, "mean runtime of MP_LS ÷ MP_KM-M")
    axes.set_title(f"Speed-up of MP_KM-M on {_SIZES[large]} instances")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _phases(cells: pd.DataFrame) -> Figure:
    ranges = list(cells.groupby("large"))
    figure = Figure(figsize=(7, 3.6))
    for axes, (large, own) in zip(
        figure.subplots(1, len(ranges), squeeze=False).flat, ranges, strict=True
    ):
        labels, seconds = [], []
        for group, sizes in own.groupby("group"):
            for side, algorithm in SIDES.items():
                labels.append(f"{SHORT_NAMES[group]}: {algorithm}")
                phases = sizes[[f"{side}_{phase}" for phase in PHASES]].fillna(0)
                seconds.append(np.average(phases, axis=0, weights=sizes["count"]))
        totals = np.sum(seconds, axis=1)
        shares = 100 * np.array(seconds) / np.maximum(totals, 1e-12)[:, None]
        for at, (label, hatch) in enumerate(zip(PHASES.values(), ("", "///", ".."), strict=True)):
            left = shares[:, :at].sum(axis=1)
            bars = axes.barh(
                labels,
                shares[:, at],
                left=left,
                color=COLOURS[at],
                hatch=hatch,
                edgecolor="white",
                label=label,
            )
        axes.bar_label(
            bars,
            [f"{total:.2f} s" if total >= 1 else f"{1000 * total:.3g} ms" for total in totals],
            padding=3,
            fontsize=8,
        )
        axes.set(
            xlim=(0, 125),
            xticks=range(0, 101, 25),
            xlabel="share of the runtime (%)",
            title=f"{_SIZES[large].capitalize()} instances",
        )
        axes.invert_yaxis()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
