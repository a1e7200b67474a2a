"""Parameters: how their values are read and written, and those of the paper's algorithms."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..errors import InputError, unknown, whole_number
from .options import ENGINES, TIES, SolveOptions

Value = bool | int | float | str

KEY = r"[^\W\d][\w-]*"
"""The pattern of a parameter's key."""
PATIENCE = 20
"""The paper's loop stops after this many iterations in a row without a better solution."""
PENALTY_FACTOR = 100
"""In the paper, a penalised edge weighs this many times the largest original weight."""

_MOST_PATIENCE = 10**9
_MOST_PENALTY = 10**17
"""Even a table of a few rows with weights of 1 takes little more. A larger table takes less."""
_WHOLE = re.compile(r"[+-]?[0-9]{1,100}")
_REAL = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf)", re.IGNORECASE)
_SET_ELSEWHERE = {
    "seed": "--solver-seeds",
    "time_limit": "--time-limit",
    "effort": "--effort",
    "gap": "--gap",
    "progress": "pmmwm-bench itself",
}


def value_of(text: str) -> Value:
    """Read the text as a boolean or a number, if it is one."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text


def number_in(text: str) -> float | None:
    """Return the value that the text stands for, if that is a finite number."""
    is_number = _REAL.fullmatch(text) and math.isfinite(float(text))
    return float(text) if is_number else None


def text_of(value: object) -> str:
    """Write a value so that `value_of` reads it back."""
    return str(value).lower() if isinstance(value, bool) else str(value)


class Parameter(NamedTuple):
    """A parameter of one of our algorithms."""

    checked: Callable[[Any], Value]
    """Returns a value in its usual form, or raises `InputError`."""
    default: Callable[[SolveOptions], Value]
    """Returns the value of a run that does not give one."""


def _patience(value: object) -> int:
    patience = whole_number("patience", value, 1)
    if patience > _MOST_PATIENCE:
        raise InputError(f"patience must be at most {_MOST_PATIENCE:,}, not {patience}")
    return patience


def _penalty(value: object) -> Value:
    if isinstance(value, bool) or not isinstance(value, Real) or value < 1 or not value < math.inf:
        raise InputError(
            f"penalty must be a finite number of at least 1, not {value!r}: a smaller one could "
            "make an edge lighter, and KM-M's proof holds only if the edge gets no lighter"
        )
    if not value <= _MOST_PENALTY:
        raise InputError(
            f"penalty must be at most {_MOST_PENALTY:.0e}, or KM's labels would outgrow 64 bits"
        )
    return int(value) if isinstance(value, Integral) else _without_zeros(float(value))


def _without_zeros(number: float) -> Value:
    """Make a whole number an int, so that 100.0 and 100 give one name."""
    return int(number) if number.is_integer() else number


def _one_of(key: str, choices: tuple[str, ...]) -> Callable[[Any], Value]:
    def checked(value: Any) -> str:
        if value not in choices:
            raise unknown(key, value, choices)
        return str(value)

    return checked


OF_THE_LOOP = {
    "patience": Parameter(_patience, lambda _: PATIENCE),
    "penalty": Parameter(_penalty, lambda _: PENALTY_FACTOR),
    "ties": Parameter(_one_of("ties", TIES), lambda options: options.ties),
    "engine": Parameter(_one_of("engine", ENGINES), lambda options: options.engine),
}
"""The parameters of MP_LS, MP_KM-M and MP."""


def loop_defaults(options: Mapping[str, Any]) -> dict[str, str]:
    """Return the paper's algorithms' defaults as text, given the settings in a manifest."""
    usual = Signature.declaring(OF_THE_LOOP).defaults(SolveOptions())
    return {key: text_of(options.get(key, value)) for key, value in usual.items()}


class Signature(NamedTuple):
    """Which parameters an algorithm takes, and in what form."""

    keys: Collection[str] = ()
    declared: Mapping[str, Parameter] = {}
    """The rules for each key, if the algorithm is ours."""
    required: Collection[str] = ()
    """The keys for which a function has no default."""
    takes_any_key: bool = False
    """Whether it is a function with `**keywords`."""
    takes_text: bool = False
    """Whether it is a program, which gets each value as it was typed."""
    given: Collection[str] = ()
    """What an entrant asks for that we give it ourselves, such as `seed` and `time_limit`."""

    @classmethod
    def declaring(cls, parameters: Mapping[str, Parameter]) -> "Signature":
        return cls(tuple(parameters), parameters)

    def takes(self, key: str) -> bool:
        return key in self.keys or (self.takes_any_key and key not in _SET_ELSEWHERE)

    def read(self, text: str) -> Value:
        return text if self.takes_text else value_of(text)

    def defaults(self, options: SolveOptions) -> dict[str, Value]:
        return {key: parameter.default(options) for key, parameter in self.declared.items()}

    def non_default_params(
        self, params: Mapping[str, Any], options: SolveOptions
    ) -> dict[str, Any]:
        """Check the values, and return those that tell this run from one with our defaults."""
        defaults = self.defaults(options)
        checked = {
            key: self.declared[key].checked(value) if key in self.declared else value
            for key, value in params.items()
        }
        return {
            key: value
            for key, value in checked.items()
            if key not in defaults or value != defaults[key]
        }


def check_keys(keys: Collection[str], signatures: Mapping[str, Signature]) -> None:
    """Refuse a key that none of these algorithms takes, and the lack of one that any requires."""
    for key in keys:
        if not any(signature.takes(key) for signature in signatures.values()):
            raise _not_taken(key, signatures)
    for name, signature in signatures.items():
        lacking = [key for key in signature.required if key not in keys]
        if lacking:
            raise InputError(
                f"{name} has no default for {lacking[0]}; give --param {lacking[0]}=VALUE"
            )


def _not_taken(key: str, signatures: Mapping[str, Signature]) -> InputError:
    if key in _SET_ELSEWHERE:
        return InputError(f"{key} is no parameter; it is set by {_SET_ELSEWHERE[key]}")
    known = dict.fromkeys(taken for signature in signatures.values() for taken in signature.keys)
    if known:
        return unknown("parameter", key, known)
    return InputError(f"unknown parameter {key!r}; there are none in {', '.join(signatures)}")
