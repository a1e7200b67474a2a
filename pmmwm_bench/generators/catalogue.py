"""The families of instances, with one record for each. Reading this does not load numba.

A *family* is a generator. A *set* is a family, with a percentage if it takes one: RAND, or BPS70.
"""

import re
from functools import cache
from typing import NamedTuple

from ..errors import InputError, unknown


class Family(NamedTuple):
    name: str
    maker: str
    """Its `module:function` in this folder, which turns a bit stream and a spec into weights."""
    decimals: int = 0
    """A cost is a weight divided by 10 to this power."""
    weight_bytes: int = 4
    """How many bytes a weight takes in a file. Once a family is released, that never changes."""
    percents: range | None = None
    """The numbers that may follow the name, if one must."""
    is_thinned: bool = False
    """Whether that number is the share of the cells that are edges."""
    has_variants: bool = True
    """Whether it can have spare columns and missing edges."""


_RECORDS = (
    Family("BPS", "paper:bps", 3, weight_bytes=3, percents=range(101), has_variants=False),
    Family("RAND", "paper:rand", weight_bytes=2),
    Family(
        "SPARSE",
        "paper:sparse",
        3,
        weight_bytes=3,
        percents=range(1, 101),
        is_thinned=True,
        has_variants=False,
    ),
    Family("PLANE", "applied:plane", weight_bytes=2),
    Family("YARD", "applied:yard", weight_bytes=2),
    Family("SKILL", "applied:skill", weight_bytes=2),
    Family("JOBS", "applied:jobs", weight_bytes=2),
    Family("FINEPLANE", "applied:plane", 3, weight_bytes=3),
    Family("FINESKILL", "applied:skill", 3, weight_bytes=3),
)
FAMILIES = {family.name: family for family in _RECORDS}

GROUP_OF = {
    "BPS70": 1,
    "BPS80": 1,
    "RAND": 2,
    "SPARSE70": 3,
    "SPARSE80": 3,
    "SPARSE20": 4,
    "SPARSE30": 4,
}
"""The group in which the paper shows each of its sets."""
SETS = tuple(GROUP_OF)
"""The paper's sets."""
ALL_SETS = tuple(
    dict.fromkeys([*SETS, *(name for name in FAMILIES if not FAMILIES[name].percents)])
)
"""Those, and the families that take no percentage."""


@cache
def family_of(set_name: str) -> Family:
    """Return the family of a set, or raise `InputError` if there is no such set."""
    family = FAMILIES.get(set_name)
    if family and family.percents is None:
        return family
    halves = re.fullmatch(r"([A-Z]+)([-+.0-9]+)", set_name)
    family = FAMILIES.get(halves[1]) if halves else None
    if not (halves and family and family.percents):
        raise _no_such_set(set_name)
    # As text, because BPS070 would be another name, and so another draw, for BPS70.
    if halves[2] not in map(str, family.percents):
        raise InputError(
            f"unknown set {set_name!r}; {family.name} takes a whole percentage from "
            f"{family.percents[0]} to {family.percents[-1]}, as in {family.name}50"
        )
    return family


def _no_such_set(set_name: str) -> InputError:
    error = unknown("set", set_name, ALL_SETS)
    return InputError(f"{error}, and other percentages: {percent_ranges()}")


def percent_ranges() -> str:
    """Say which percentages there are, as in "BPS0 to BPS100"."""
    return ", ".join(
        f"{name}{family.percents[0]} to {name}{family.percents[-1]}"
        for name, family in FAMILIES.items()
        if family.percents
    )
