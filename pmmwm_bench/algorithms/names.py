"""The names of algorithms: a label, then any parameters, as in `sa[heat=0.1,moves=500]`."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ..errors import InputError
from .catalogue import ALGORITHMS
from .parameters import KEY, number_in, text_of

PUBLISHED = " (published)"
"""A report puts this after the name of an algorithm whose rows are our published ones."""

_SETTING = rf"{KEY}=[^][,]+"
_WITH_PARAMETERS = re.compile(rf"(.+)\[({_SETTING}(?:,{_SETTING})*)\]")
_UNSTORABLE = re.compile(r"[\r\ud800-\udfff]")

Setting = tuple[tuple[str, str], ...]
"""The keys and values of a name, as text, in the order of the keys."""


class Name(NamedTuple):
    label: str
    setting: Setting = ()

    def __str__(self) -> str:
        return f"{self.label}[{setting_text(self.setting)}]" if self.setting else self.label


def setting_text(setting: Setting) -> str:
    return ",".join(f"{key}={value}" for key, value in setting)


def name_with(label: str, params: Mapping[str, object]) -> str:
    """Return the name under which a run with these parameters is stored."""
    return str(Name(label, tuple((key, text_of(params[key])) for key in sorted(params))))


@cache
def split_name(name: str) -> Name:
    """Return the label and the setting in a name, whether or not it is marked as published."""
    name = name.removesuffix(PUBLISHED)
    found = _WITH_PARAMETERS.fullmatch(name)
    if not found:
        return Name(name)
    halves = (item.partition("=") for item in found[2].split(","))
    return Name(found[1], tuple((key, value) for key, _, value in halves))


def stands_for(wanted: str, name: str) -> bool:
    """Tell whether a user's word means this name. A label stands for all its values."""
    return wanted in (name, name.removesuffix(PUBLISHED), split_name(name).label)


def is_ours(name: str) -> bool:
    return split_name(name).label in ALGORITHMS


def setting_order(setting: Setting) -> list[tuple[str, float, str]]:
    """Sort settings by their keys, and numbers by their size."""
    return [(key, number_in(value) or 0, value) for key, value in setting]


def name_order(name: str) -> tuple[object, ...]:
    """Sort the user's algorithms first, by label, and then ours as they are listed everywhere."""
    label, setting = split_name(name)
    place = ALGORITHMS.index(label) if label in ALGORITHMS else -1
    return place, label, setting_order(setting), name


def usual_spelling(name: str) -> str:
    """Return our own name for an algorithm that is spelt as in the paper, such as MP_KM-M."""
    label, bracket, rest = name.partition("[")
    usual = label.lower().replace("_", "-")
    return usual + bracket + rest if usual in ALGORITHMS else name


def label_and_spec(algorithm: str) -> tuple[str, str]:
    """Return the two halves of NAME=SPEC. Without a label, an algorithm is named by its spec."""
    setting = split_name(algorithm).setting
    if setting and ":" not in algorithm and "=" not in split_name(algorithm).label:
        flags = " ".join(f"--param {key}={value}" for key, value in setting)
        raise InputError(f"algorithm {algorithm!r}: give its parameters apart, as {flags}")
    label, equals, spec = algorithm.partition("=")
    if not equals or ":" in label:  # the equals sign is part of a command
        spec = usual_spelling(algorithm.strip())
        # A row is read back without the spaces around its cells, and must be valid text.
        return _UNSTORABLE.sub(" ", spec).strip(), spec
    label = usual_spelling(label.strip())
    spec = usual_spelling(spec.strip())
    if not (label and spec and label.isprintable()):
        raise InputError(f"algorithm {algorithm!r}: a label is written NAME=ALGORITHM")
    if label in ALGORITHMS and label != spec:
        raise InputError(
            f"the label {label!r} is the name of one of our algorithms; choose another"
        )
    return label, spec
