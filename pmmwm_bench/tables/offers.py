"""Other ways to read a file, as a message offers them."""

import shlex
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from .options import ReadOptions


class Choice(NamedTuple):
    flags: str
    heading: str = ""
    """That of its column of costs, where the flags give only a position."""

    def __str__(self) -> str:
        return f"{self.flags} ({self.heading[:30]!r})" if self.heading else self.flags


class Offer(NamedTuple):
    """One way to read the file."""

    what: str
    """The reading of the first choice, in words."""
    kind: str
    """The same, for any of the choices."""
    choices: list[Choice]
    """They differ in the column of their costs."""


def offers_in_words(offers: Iterable[Offer], works: Callable[[str], bool] = bool) -> str:
    """Return the end of a sentence, with each choice whose flags pass the test `works`."""
    text = ""
    for what, kind, choices in offers:
        usable = [choice for choice in choices if works(choice.flags)]
        if usable[:1] == choices[:1]:
            text += f"; for {what}, give {usable[0].flags}"
        elif usable:
            text += f"; for {kind}, give {usable[0]}"
        if usable[1:]:
            text += f", or with another column {' or '.join(map(str, usable[1:]))}"
    return text


def with_flags(options: ReadOptions, flags: str) -> ReadOptions:
    """Return the options of a user who takes the offer. It replaces any layout that was given."""
    changes: dict[str, Any] = {"layout": None, "edges": None, "cost": None}
    words = iter(shlex.split(flags))
    for word in words:
        changes[word.removeprefix("--")] = True if word == "--transpose" else next(words)
    return replace(options, **changes)
