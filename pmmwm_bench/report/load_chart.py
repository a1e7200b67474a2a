"""The charts that go with plans: each part's load, and the objective for each m."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..formats.atomic import write
from ..problem.result import Result
from .style import COLOURS, house_style, render, shortened

_MOST_LABELLED, _MOST_BARS = 12, 200
_LOAD_AXES = (0.12, 0.15, 0.86, 0.73)
"""Left, bottom, width and height. Working them out would take as long as the drawing."""


def save_load_chart(
    name: str, result: Result, path: Path, part_names: Sequence[str] | None = None
) -> None:
    loads = result.loads
    with house_style():
        figure = Figure(figsize=(6.5, 3.6), layout="none")  # type: ignore[arg-type]
        axes = figure.add_axes(_LOAD_AXES)
        if len(loads) > _MOST_BARS:
            axes.stairs(loads, np.arange(len(loads) + 1) + 0.5, fill=True, color=COLOURS[0])
        else:
            bars = axes.bar(range(1, len(loads) + 1), loads, color=COLOURS[0])
            if len(loads) <= _MOST_LABELLED:
                labels, turn = [f"{load:.9g}" for load in loads], 90 * (len(loads) > 6)
                axes.bar_label(bars, labels, label_type="center", color="white", rotation=turn)
        axes.axhline(result.lower_bound, color=COLOURS[1], linestyle="--", label="lower bound")
        axes.set(
            xlabel="part",
            ylabel="load, in the table's unit",
            ylim=(0, 1.05 * result.objective or 1),
        )
        axes.set(xlim=(0.4, len(loads) + 0.6), title=f"{shortened(name)}\n{result.verdict}")
        axes.xaxis.set_major_locator(MaxNLocator(_MOST_LABELLED + 1, integer=True, min_n_ticks=1))
        if part_names and len(loads) <= min(_MOST_LABELLED, len(part_names)):
            names = [shortened(own, 90 // max(len(loads), 4)) for own in part_names[: len(loads)]]
            axes.set_xticks(range(1, len(loads) + 1), names)
        figure.legend(loc="lower right")
        write(path, render(figure, "png"))


def save_comparison_chart(name: str, results: Sequence[tuple[int, Result]], path: Path) -> None:
    parts = [m for m, _ in results]
    with house_style():
        figure = Figure(figsize=(6.5, 3.6))
        axes = figure.subplots()
        objectives = [result.objective for _, result in results]
        axes.plot(parts, objectives, "o-", color=COLOURS[0], label="largest load")
        bounds = [result.lower_bound for _, result in results]
        axes.plot(parts, bounds, "--", color=COLOURS[1], label="lower bound")
        axes.set(xlabel="parts (m)", ylabel="load, in the table's unit", title=shortened(name))
        axes.set_ylim(0, 1.05 * max(objectives) or 1)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(axis="y")
        figure.legend(loc="outside lower right", ncols=2)
        write(path, render(figure, "png"))
