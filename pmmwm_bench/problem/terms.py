"""A table's own words for its rows and columns, and the way that it writes its costs."""

import re
from decimal import Decimal
from typing import NamedTuple

from .scaling import plain

# Units whose costs count in seconds.
HOURS_AND_MINUTES = "h:mm"
DURATION = "h:mm:ss"
IN_WORDS = "hours and minutes"

_NOT_COUNTED = ("who", "what", "name", "id")
"""These make good headings, but nobody splits three whos into parts."""


class Terms(NamedTuple):
    row: str = "row"
    column: str = "column"
    unit: str = ""
    """One of the three above, or what stands around a number, such as "$…" or "…km"."""

    @property
    def is_time(self) -> bool:
        return self.unit in (HOURS_AND_MINUTES, DURATION, IN_WORDS)

    def amount(self, cost: Decimal) -> str:
        if self.is_time:
            return self._time(cost)
        before, _, after = self.unit.partition("…")
        is_money = bool(before) or any(sign in after for sign in "€£$¥")
        has_cents = is_money and cost != int(cost) and cost == round(cost, 2)
        number = f"{cost:.2f}" if has_cents else plain(cost)
        if before[-1:].isalpha():  # "CHF 8", but "$8"
            before += " "
        return f"{before}{number} {after}" if after else f"{before}{number}"

    def _time(self, cost: Decimal) -> str:
        minutes = int(cost) // 60
        seconds = cost - 60 * minutes
        text = f"{minutes // 60}:{minutes % 60:02}"
        if seconds or self.unit == DURATION:
            leading_zero = "0" if seconds < 10 else ""
            text += f":{leading_zero}{plain(seconds)}"
        return text

    def rows(self, count: int) -> str:
        return _counted(count, "row" if self.row.lower() in _NOT_COUNTED else self.row)

    def columns(self, count: int) -> str:
        return _counted(count, self.column)


def _counted(count: int, word: str) -> str:
    """Put the count before the noun. Only a plain English word can be put in the plural."""
    if not re.fullmatch(r"[A-Za-z][a-z]{2,}", word) or word.lower() == "from":
        return f"{count:,} × {word}"
    word = word.lower()
    if count == 1 or re.search("[^s]s$", word):
        return f"{count:,} {word}"
    word = re.sub(r"(?<=[^aeiou])y$", "ie", word)
    return f"{count:,} {word}{'es' if re.search('(s|x|ch|sh)$', word) else 's'}"
