"""The names of algorithms: a label, then any parameters, as in `sa[heat=0.1,moves=500]`."""

import re
from collections.abc import Mapping
from functools import cache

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


class AlgorithmName(str):
    """The name of an algorithm's runs. It is text, with its parts parsed once by `parsed`."""

    label: str
    setting: Setting
    is_published: bool
    """Whether it stands for our published runs. No text says so, since a label may be any text."""
    is_ours: bool
    order: tuple[object, ...]
    """This sorts the user's algorithms first, by label, and then ours as they are listed."""

    def with_parts(self, label: str, setting: Setting) -> "AlgorithmName":
        return _name(label, setting, self.is_published)

    @property
    def as_published(self) -> "AlgorithmName":
        return _name(self.label, self.setting, True)

    @property
    def as_stored(self) -> "AlgorithmName":
        return _name(self.label, self.setting, False)

    def is_meant_by(self, word: str) -> bool:
        """Tell whether a user's word means this name. A label stands for all its values."""
        return word in (self, self.as_stored, self.label)


@cache
def _name(label: str, setting: Setting, is_published: bool) -> AlgorithmName:
    stored = f"{label}[{setting_text(setting)}]" if setting else label
    name = AlgorithmName(stored + (PUBLISHED if is_published else ""))
    name.label = label
    name.setting = setting
    name.is_published = is_published
    name.is_ours = label in ALGORITHMS
    place = ALGORITHMS.index(label) if name.is_ours else -1
    name.order = place, label, setting_order(setting), str(name)
    return name


def name_of(label: str, setting: Setting = ()) -> AlgorithmName:
    return _name(label, setting, False)


def setting_text(setting: Setting) -> str:
    return ",".join(f"{key}={value}" for key, value in setting)


def name_with(label: str, params: Mapping[str, object]) -> AlgorithmName:
    """Return the name under which a run with these parameters is stored."""
    return parsed(str(name_of(label, tuple((key, text_of(params[key])) for key in sorted(params)))))


@cache
def parsed(text: str) -> AlgorithmName:
    found = _WITH_PARAMETERS.fullmatch(text)
    if not found:
        return name_of(text)
    halves = (item.partition("=") for item in found[2].split(","))
    return name_of(found[1], tuple((key, value) for key, _, value in halves))


def setting_order(setting: Setting) -> list[tuple[str, float, str]]:
    """Sort settings by their keys, and numbers by their size."""
    return [(key, number_in(value) or 0, value) for key, value in setting]


def name_order(name: AlgorithmName) -> tuple[object, ...]:
    return name.order


def usual_spelling(name: str) -> str:
    """Return our own name for an algorithm that is spelt as in the paper, such as MP_KM-M."""
    label, bracket, rest = name.partition("[")
    usual = label.lower().replace("_", "-")
    return usual + bracket + rest if usual in ALGORITHMS else name


def label_and_spec(algorithm: str) -> tuple[str, str]:
    """Return the two halves of NAME=SPEC. Without a label, an algorithm is named by its spec."""
    setting = parsed(algorithm).setting
    if setting and ":" not in algorithm and "=" not in parsed(algorithm).label:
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
