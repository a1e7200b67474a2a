"""How every figure looks, and how it is saved."""

import io
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ..algorithms.catalogue import ALGORITHMS, OURS
from ..algorithms.names import name_order, split_name

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers and dashes do the
# same for a print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_SET_MARKERS = "os^DvPX<>p"
_ENTRANTS_COLOURS = ("#E7298A", "#66A61E", "#B2182B", "#01665E", "#8073AC", "#A6A600", "#FF7F50")
_ENTRANTS_MARKERS = "*hdHo8sD^v"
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
_DASHES = ("-", "--", "-.", ":")


class Look(NamedTuple):
    """The fields are named as matplotlib's arguments are."""

    color: str
    marker: str
    linestyle: str
    linewidth: float = 1.3
    markersize: float = 4
    zorder: float = 2


Looks = Mapping[str, Look]


def look_of_algorithm(name: str) -> Look:
    """Return the look of one of ours, which is the same in every report."""
    dashes = _DASHES[ALGORITHMS.index(name) % len(_DASHES)]
    return Look(OURS[name].colour, OURS[name].marker, dashes)


def looks_of(names: Iterable[str]) -> Looks:
    """Give each algorithm a look of its own. Entrants are drawn heavier than ours, and on top."""
    looks = {}
    turns: Counter[str] = Counter()
    entrants = 0
    for name in sorted(set(names), key=name_order):
        label, setting = split_name(name)
        if label not in OURS:
            look = _look(entrants, _ENTRANTS_COLOURS, _ENTRANTS_MARKERS)
            dashes = _DASHES[entrants // len(_ENTRANTS_COLOURS) % len(_DASHES)]
            looks[name] = look._replace(linestyle=dashes, linewidth=2.6, markersize=7, zorder=3)
            entrants += 1
        elif setting:  # the algorithm's colour, with other markers and dashes
            turns[label] += 1
            number = ALGORITHMS.index(label) + turns[label]
            looks[name] = _look(number, [OURS[label].colour], _SET_MARKERS)
        else:
            looks[name] = look_of_algorithm(label)
    return looks


def look_of_set(number: int) -> Look:
    """Choose a look in colours that no algorithm has."""
    return _look(number, _SET_COLOURS, _SET_MARKERS)


def _look(number: int, colours: Sequence[str], markers: str) -> Look:
    colour = colours[number % len(colours)]
    return Look(colour, markers[number % len(markers)], _DASHES[number % len(_DASHES)])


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
