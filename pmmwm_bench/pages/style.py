"""How every figure looks, and how it is saved."""

import io
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ..algorithms.catalogue import ALGORITHMS, OURS
from ..algorithms.names import AlgorithmName

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers and dashes do the
# same for a print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_SET_MARKERS = "os^DvPX<>p"
_ENTRANTS_COLOURS = ("#66A61E", "#1A1AD6", "#B2182B", "#01665E", "#C9B37E", "#0B2A5B", "#A6A600")
"""Each is far from the colours of ours, and none is pink, as `mp-balance` is."""
_SPARE_MARKERS = "*dx+1h2|34"
"""None of ours has one of these as its own."""
_SET_COLOURS = (
    "#332288",
    "#117733",
    "#AA4499",
    "#999933",
    "#44AA99",
    "#882255",
    "#CC6677",
    "#6699CC",
    "#997700",
    "#666666",
)
DASHES = ("-", "--", "-.", ":")


class Look(NamedTuple):
    """The fields are named as matplotlib's arguments are."""

    color: str
    marker: str
    linestyle: str
    linewidth: float = 1.3
    markersize: float = 4
    zorder: float = 2


Looks = Mapping[str, Look]
AlgorithmLooks = Mapping[AlgorithmName, Look]


def look_of_algorithm(name: str) -> Look:
    """Return the look of one of ours, which is the same in every report."""
    dashes = DASHES[ALGORITHMS.index(name) % len(DASHES)]
    return Look(OURS[name].colour, OURS[name].marker, dashes)


def looks_of(names: Iterable[AlgorithmName]) -> AlgorithmLooks:
    """Give each algorithm its look for a whole report. Entrants are drawn heavier, and on top.

    A marker tells it apart in grey. There are only so many, so the first names get distinct ones.
    """
    looks: dict[AlgorithmName, Look] = {}
    with_their_own: set[str] = set()
    spares = 0
    for name in names:
        if name.is_ours and not name.setting and name.label not in with_their_own:
            with_their_own.add(name.label)
            looks[name] = look_of_algorithm(name.label)
            continue
        look = _look(spares, _ENTRANTS_COLOURS, _SPARE_MARKERS)._replace(markersize=7)
        spares += 1
        if name.is_ours:
            looks[name] = look._replace(color=OURS[name.label].colour)
        else:
            looks[name] = look._replace(linewidth=2.0, zorder=3)
    return looks


def look_of_set(number: int) -> Look:
    """Choose a look in colours that no algorithm has."""
    return _look(number, _SET_COLOURS, _SET_MARKERS)


def _look(number: int, colours: Sequence[str], markers: str) -> Look:
    colour = colours[number % len(colours)]
    return Look(colour, markers[number % len(markers)], DASHES[number % len(DASHES)])


def logarithmic(axes: Axes, which: str, linear_below: float | None = None) -> None:
    """Give the axis x or y plain numbers on a logarithmic scale, which may start from zero."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    set_scale = axes.set_xscale if which == "x" else axes.set_yscale
    if linear_below is None:
        set_scale("log")
    else:
        set_scale("symlog", linthresh=linear_below)
    axis.get_major_locator().set_params(numticks=6)  # type: ignore[call-arg]
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


@contextmanager
def house_style(fonts: Sequence[str] = ("DejaVu Sans",)) -> Iterator[None]:
    """Build and render figures inside this, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,  # a $ in a name is a dollar sign
                "figure.constrained_layout.use": True,
                "font.family": list(fonts),
                "font.size": 9,
                "axes.titlesize": 9.5,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "grid.color": "#e3e3e3",
                "legend.frameon": False,
                "lines.markersize": 4,
                "pdf.fonttype": 42,
            }
        )
        yield


def render(figure: Figure, kind: str) -> bytes:
    """Render the figure as png or pdf. The same figure gives the same bytes."""
    data = io.BytesIO()
    FigureCanvasAgg(figure).print_figure(
        data, format=kind, dpi=200, metadata={"CreationDate": None} if kind == "pdf" else None
    )
    return data.getvalue()


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
