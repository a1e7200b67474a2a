"""How every figure looks, and how it is saved."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers and dashes do the
# same for a print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^D"
DASHES = ("-", "--", "-.", ":")


@contextmanager
def house_style() -> Iterator[None]:
    """Build and render figures inside this, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,  # a $ in a name is a dollar sign
                "figure.constrained_layout.use": True,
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
    """`kind` is png or pdf. The same figure gives the same bytes."""
    data = io.BytesIO()
    FigureCanvasAgg(figure).print_figure(
        data, format=kind, dpi=200, metadata={"CreationDate": None} if kind == "pdf" else None
    )
    return data.getvalue()


class Picture(NamedTuple):
    name: str
    caption: str
    png: bytes
    pdf: bytes


def picture(name: str, caption: str, figure: Figure) -> Picture:
    return Picture(name, caption, render(figure, "png"), render(figure, "pdf"))


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
