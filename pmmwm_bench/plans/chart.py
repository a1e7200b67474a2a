"""The charts that go with plans: each part's load, and the objective for each m."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator

from ..pages.fonts import families_for
from ..pages.style import COLOURS, house_style, render, shortened
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.terms import Terms
from . import sentences

_MOST_LABELLED = 12
_MOST_BARS = 200
_BEFORE = "#767676"
_TICK_SECONDS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200)
_LOAD_AXES = (0.13, 0.17, 0.85, 0.71)
"""Left, bottom, width and height. Working them out would take as long as the drawing."""


def load_chart(instance: Instance, result: Result) -> tuple[bytes, set[str]]:
    """Return the picture, and the letters for which no installed font was found."""
    loads = result.loads
    terms = instance.terms
    places = np.arange(1, len(loads) + 1)
    names = [instance.part_name(part) for part in range(min(len(loads), _MOST_LABELLED))]
    families, missing = families_for([instance.name, terms.unit, *names])
    before = sentences.loads_before(instance, result)
    with house_style(families):
        figure = Figure(figsize=(6.5, 3.6), layout="none")  # type: ignore[arg-type]
        axes = figure.add_axes(_LOAD_AXES)
        if len(loads) > _MOST_BARS:
            axes.stairs(loads, np.arange(len(loads) + 1) + 0.5, fill=True, color=COLOURS[0])
            if before:
                old = np.array(before, float)
                axes.plot(range(1, len(old) + 1), old, ".", color=_BEFORE, label="before")
        elif before:
            _bars(axes, np.arange(len(before)) + 0.8, before, terms, _BEFORE, "before")
            _bars(axes, places + 0.2, result.exact_loads, terms, COLOURS[0], "now")
        else:
            _bars(axes, places, result.exact_loads, terms, COLOURS[0], None)
        axes.axhline(result.lower_bound, color=COLOURS[1], linestyle="--", label="lower bound")
        title = f"{shortened(instance.name)}\n{sentences.verdict(instance, result)}"
        axes.set(xlabel="part", xlim=(0.4, len(loads) + 0.6), title=title)
        _load_axis(axes, terms, float(max([result.exact_objective, *before])))
        axes.xaxis.set_major_locator(MaxNLocator(_MOST_LABELLED + 1, integer=True, min_n_ticks=1))
        if len(loads) <= _MOST_LABELLED:
            axes.set_xticks(places, [shortened(name, 90 // max(len(loads), 4)) for name in names])
        figure.legend(loc="lower right", ncols=3, columnspacing=1, handlelength=1.5)
        return render(figure, "png"), missing


def _bars(
    axes: Axes,
    places: np.ndarray,
    loads: Sequence[Decimal],
    terms: Terms,
    colour: str,
    label: str | None,
) -> None:
    """Draw a bar for each part. Bars with a label share their place with another series."""
    bars = axes.bar(
        places, list(map(float, loads)), 0.4 if label else 0.8, color=colour, label=label
    )
    if len(loads) <= _MOST_LABELLED:
        texts = [terms.amount(Decimal(f"{load:.9g}")) for load in loads]
        turn = 90 * (len(loads) > (3 if label else 6))
        axes.bar_label(bars, texts, label_type="center", color="white", rotation=turn)


def _load_axis(axes: Axes, terms: Terms, largest: float) -> None:
    axes.set(ylabel="load", ylim=(0, 1.05 * largest or 1))
    if terms.is_time:
        spacings = (spacing for spacing in _TICK_SECONDS if largest <= 8 * spacing)
        axes.yaxis.set_major_locator(MultipleLocator(next(spacings, 3600 * (largest // 3600 // 6))))
    if terms.unit:
        axes.yaxis.set_major_formatter(lambda load, _: terms.amount(Decimal(f"{abs(load):.9g}")))


def comparison_chart(instance: Instance, results: Sequence[tuple[int, Result]]) -> bytes:
    parts = [m for m, _ in results]
    with house_style(families_for([instance.name, instance.terms.unit])[0]):
        figure = Figure(figsize=(6.5, 3.6))
        axes = figure.subplots()
        objectives = [result.objective for _, result in results]
        axes.plot(parts, objectives, "o-", color=COLOURS[0], label="largest load")
        bounds = [result.lower_bound for _, result in results]
        axes.plot(parts, bounds, "--", color=COLOURS[1], label="lower bound")
        axes.set(xlabel="parts (m)", title=shortened(instance.name))
        _load_axis(axes, instance.terms, max(objectives))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.grid(axis="y")
        figure.legend(loc="outside lower right", ncols=2)
        return render(figure, "png")
