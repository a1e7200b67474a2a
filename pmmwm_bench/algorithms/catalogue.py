"""Our algorithms, with the facts of each. Reading this loads none of them, nor numba."""

from collections.abc import Mapping
from typing import NamedTuple

from .parameters import OF_THE_LOOP, Parameter


class Facts(NamedTuple):
    """All that the rest of the package knows of an algorithm."""

    name: str
    home: str
    """Its function, as `module:function` inside this folder."""
    colour: str
    """The colour of its lines. The first seven are Okabe and Ito's, for the colour-blind."""
    marker: str
    """The shape of its points in every figure, in matplotlib's letters."""
    papers_name: str | None = None
    """What the paper calls it, if it is one of the paper's."""
    parameters: Mapping[str, Parameter] = {}
    """What `--param` may set, by key."""
    is_randomised: bool = False
    honours_fixed_rows: bool = False
    strengthens_the_bound: bool = False
    """Whether it goes beyond the simple bound, which every run gets."""
    ends_with_its_effort: bool = False
    """Whether it stops after a fixed number of steps, however much of a time limit is left."""
    stops_at_its_bound: bool = False
    """Whether it stops once no solution of the kind that it seeks can be better."""
    is_benchmarked: bool = True
    """Whether `make hard` and `make frontier` run it."""


_ALL = (
    Facts("mp-ls", "paper.match_partition:mp_ls", "#0072B2", "o", "MP_LS", OF_THE_LOOP),
    Facts("mp-km-m", "paper.match_partition:mp_km_m", "#D55E00", "s", "MP_KM-M", OF_THE_LOOP),
    Facts("mp", "paper.match_partition:mp", "#009E73", "^", "MP", OF_THE_LOOP),
    Facts(
        "mp-balance",
        "balance.mp_balance:mp_balance",
        "#CC79A7",
        "D",
        is_randomised=True,
        honours_fixed_rows=True,
        strengthens_the_bound=True,
        stops_at_its_bound=True,
    ),
    Facts(
        "exact",
        "balance.mp_balance:exact",
        "#E69F00",
        "v",
        is_randomised=True,
        honours_fixed_rows=True,
        strengthens_the_bound=True,
        stops_at_its_bound=True,
    ),
    Facts(
        "ip",
        "baselines.integer_program:integer_program",
        "#56B4E9",
        "P",
        honours_fixed_rows=True,
        strengthens_the_bound=True,
        stops_at_its_bound=True,
        is_benchmarked=False,  # it refuses most of their sizes
    ),
    Facts(
        "pm-reweight",
        "baselines.pm_reweight:pm_reweight",
        "#000000",
        "X",
        is_randomised=True,
        stops_at_its_bound=True,
    ),
    Facts("pm-regret", "baselines.pm_regret:pm_regret", "#8C8C8C", "<", is_randomised=True),
    Facts(
        "tabu",
        "baselines.tabu:tabu",
        "#7A4B00",
        ">",
        is_randomised=True,
        ends_with_its_effort=True,
        stops_at_its_bound=True,
    ),
    Facts(
        "genetic",
        "baselines.genetic:genetic",
        "#6A3D9A",
        "p",
        is_randomised=True,
        ends_with_its_effort=True,
        stops_at_its_bound=True,
    ),
)

OURS = {facts.name: facts for facts in _ALL}
ALGORITHMS = tuple(OURS)
CHOICES = (*ALGORITHMS, "module:function", "file.py:function", "command:…")
"""What `--algorithm` takes."""
PAPERS_ALGORITHMS = tuple(name for name in OURS if OURS[name].papers_name)
WITH_FIXED_ROWS = tuple(name for name in OURS if OURS[name].honours_fixed_rows)
BENCHMARKED = tuple(name for name in OURS if OURS[name].is_benchmarked)

PAPER_PAIR = ("mp-ls", "mp-km-m")
"""The two that the paper compares: its baseline, and its new algorithm."""
DEFAULT_ALGORITHM = "mp-balance"
