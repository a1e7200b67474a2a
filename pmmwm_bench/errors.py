"""The errors that users see, and the checks on arguments that raise them."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from numbers import Integral
from typing import Any


class InputError(ValueError):
    """Bad input or usage. The message names the cause."""


class InfeasibleError(InputError):
    """The instance has no solution."""


class AmbiguousTableError(InputError):
    """A file could stand for more than one table, so none was taken.

    Attributes:
        cause: What is open about the file.
        readings: For each way to read it, the likeliest first, the keywords that `read` takes.
        descriptions: What each of those would read.
    """

    def __init__(self, cause: str, readings: list[dict[str, Any]], descriptions: list[str]) -> None:
        super().__init__(cause, readings, descriptions)
        self.cause = cause
        self.readings = readings
        self.descriptions = descriptions

    def __str__(self) -> str:
        lines = [self.cause, "Give the keywords of the reading that you mean:"]
        for keywords, description in zip(self.readings, self.descriptions, strict=True):
            lines.append(", ".join(f"{key}={value!r}" for key, value in keywords.items()))
            lines.append(f"    {description}")
        return "\n".join(lines)


class NewerFormatError(InputError):
    """A later release stored this, so it must be neither read nor replaced."""


class InvalidSolutionError(ValueError):
    """An algorithm returned something that the verifier rejects."""


def unknown(what: str, value: object, choices: Iterable[str]) -> InputError:
    """Return the error for a misspelt name, with the nearest choice and all the others."""
    names = list(choices)
    nearest = get_close_matches(str(value), names, n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return InputError(f"unknown {what} {value!r}{hint}; the choices are: {', '.join(names)}")


def whole_number(name: str, value: object, least: int) -> int:
    """Return `value` as an int, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def check_format_version(where: object, found: object, supported: int) -> None:
    """Refuse stored data that this release cannot know how to read."""
    if whole_number(f"{where}: the format version", found, 1) > supported:
        raise NewerFormatError(
            f"{where} has format version {found}, which is newer than this release reads "
            f"({supported}); upgrade pmmwm-bench"
        )


def listing(items: Sequence[object], most: int = 10, between: str = ", ") -> str:
    """Return the first few items, and how many are left out."""
    shown = between.join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
