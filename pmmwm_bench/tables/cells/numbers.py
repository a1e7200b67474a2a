"""One cell's text: a number with either decimal mark, perhaps with a unit; a duration; no edge."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from ...problem.terms import DURATION, HOURS_AND_MINUTES, IN_WORDS

NO_EDGE_MARKS = frozenset({"", "-", "–", "—", "−", "inf", "+inf", "infinity", "∞"})
NOT_AVAILABLE = frozenset(
    {"na", "nan", "n/a", "#n/a", "<na>", "null", "none", "nat", "1.7976931348623157e+308"}
)
MARKS = frozenset({"x", "X", "M", "--"})
"""These also stand for no edge, but only among the costs: elsewhere they may be names."""
SECONDS_IN = {"d": 86400, "h": 3600, "m": 60, "s": 1}
TIME_UNIT = r"(d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"

FULL_WIDTH = {code: code - 0xFEE0 for code in (*range(0xFF0B, 0xFF0F), *range(0xFF10, 0xFF1B))}
"""The signs and digits that a Japanese keyboard types, each with its usual form."""

_GAPS = " '’\u00a0\u202f\u2009"
_LONGEST = 2000


def _number(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{grouping}{_GAPS}][0-9]{{3}})+|[0-9]+)"
    exponent = r"(?:[eE][+-]?[0-9]{1,6})?"
    return re.compile(rf"[+\-−]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+){exponent}")


NUMBER = {"point": _number(".", ","), "comma": _number(",", ".")}
_TO_PYTHON = {
    "point": str.maketrans("−", "-", "," + _GAPS),
    "comma": str.maketrans("−,", "-.", "." + _GAPS),
}
_WITH_UNIT = re.compile(
    r"([+\-−]?)([^\d.,+\-−]{0,5}|[A-Za-z]{2}\. ?)([+\-−]?[\d.,].*?)([^\d.,]\D{0,11})?"
)
_PLAIN_NAME = re.compile(r"[A-Za-z]\d|[A-Za-z]{4}")  # spares most names the other patterns
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
_LAP = re.compile(r"(\d{1,4}):([0-5]\d)[.,](\d{1,9})")
_IN_WORDS = re.compile(rf"(\d{{1,6}}) ?{TIME_UNIT}(?![a-z]) ?")
_ACCOUNTING_ZERO = re.compile(r"([$€£¥] *[-–]|[-–] *[$€£¥])")
_CURRENCY_CODE = re.compile(r"[A-Z]{3}\s|(?:kr|Rs|Rp|Fr|zł)\.?\s?")


class Quantity(NamedTuple):
    digits: str
    """As written, without its unit. A duration is in seconds, with no separator to guess."""
    unit: str


def quantity(cell: str) -> Quantity | None:
    """Read the cell as a number with one decimal mark or the other, or return None."""
    if len(cell) > _LONGEST or _PLAIN_NAME.match(cell):
        return None
    if not cell.isascii():
        cell = cell.translate(FULL_WIDTH)
    if _fits_a_mark(cell):
        return Quantity(cell, "")
    if clock := _CLOCK.fullmatch(cell):
        days, hours, minutes, seconds = (
            Decimal((part or "0").replace(",", ".")) for part in clock.groups()
        )
        total = ((24 * days + hours) * 60 + minutes) * 60 + seconds
        return Quantity(f"{int(total * 10**9)}e-9", DURATION if clock[4] else HOURS_AND_MINUTES)
    if lap := _LAP.fullmatch(cell):  # 1:05.24 is seconds, like the 52.30 beside it
        return Quantity(f"{60 * int(lap[1]) + int(lap[2])}{lap[3]}e-{len(lap[3])}", "")
    spans = _IN_WORDS.findall(cell) if cell[:1].isdigit() else []
    if len(spans) > 1 and not _IN_WORDS.sub("", cell):
        in_seconds = sum(int(count) * SECONDS_IN[unit[0]] for count, unit in spans)
        return Quantity(str(in_seconds), IN_WORDS)
    if _ACCOUNTING_ZERO.fullmatch(cell):
        return Quantity("0", "")
    found = _WITH_UNIT.fullmatch(cell)
    if not found or not _fits_a_mark(found[1] + found[3]):
        return None
    # Other text before a number makes it a name, as in "Bay 3".
    before = found[2]
    signs = [sign for sign in before.strip() if sign == "$" or not sign.isascii()]
    is_currency = list(map(unicodedata.category, signs)) == ["Sc"]
    if before and not (is_currency or _CURRENCY_CODE.fullmatch(before)):
        return None
    return Quantity(found[1] + found[3], f"{before.strip()}…{(found[4] or '').strip()}")


def _fits_a_mark(text: str) -> bool:
    return bool(NUMBER["point"].fullmatch(text) or NUMBER["comma"].fullmatch(text))


def could_be_cost(cell: str) -> bool:
    is_no_edge = cell.lower() in NO_EDGE_MARKS or cell.lower() in NOT_AVAILABLE or cell in MARKS
    return is_no_edge or quantity(cell) is not None


def python_text(digits: str, mark: str) -> str | None:
    """Return what `float` and `Decimal` take, or None if the number has the other decimal mark."""
    return digits.translate(_TO_PYTHON[mark]) if NUMBER[mark].fullmatch(digits) else None
