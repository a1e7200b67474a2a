"""From the bytes of a text file to its text."""

import re
from collections.abc import Callable
from typing import Any

import chardet

from ..errors import InputError

NOT_TEXT = "it is not a text table; save it as CSV or .xlsx"
WESTERN = "cp1252"
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = (*(f"cp{number}" for number in range(1250, 1258)), "cp874", "mac_roman")
_EAST_ASIAN = ("cp932", "gb18030", "cp949", "big5")
_LONG_PLAIN_STRETCH = re.compile(rb"([\t\n\r -~]{20})[\t\n\r -~]{40,}(?=[\t\n\r -~]{20})")
"""chardet scores only the start of its input, so a table's masses of digits are cut from it."""
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_CELL = re.compile(rb'[^,;\t"\r\n]{1,40}')
_BYTES_BEFORE = 1000
_BYTES_AFTER = 50_000
_MOST_OFFERED = 4
_FAR_AHEAD = 2
"""A page is ruled out by one with so many times its confidence."""
_WESTERN_ODDS = 2
"""Windows-1252 is the commonest page by far, so its confidence counts so many times."""


def encodings_of(data: bytes) -> dict[str, float]:
    """Return an encoding for each text that the bytes may be, with chardet's confidence.

    The likeliest comes first. Only those that spreadsheets write are tried, because a few names
    tell no more apart.
    """
    sample = _LONG_PLAIN_STRETCH.sub(rb"\1", data).rstrip(b"\x1a")  # DOS ends a file so
    ranking = chardet.detect_all(
        sample,
        ignore_threshold=True,
        max_bytes=len(data) + 1,  # the only accent may be on the last line
        include_encodings=(*_UNICODE, *_CODE_PAGES, *_EAST_ASIAN),
        compat_names=False,
    )
    by_text: dict[str, dict[str, float]] = {}
    for found in ranking:
        if found["encoding"] is None:
            raise InputError(NOT_TEXT)
        text = sample.decode(found["encoding"], "replace")
        by_text.setdefault(text, {})[found["encoding"]] = found["confidence"]
    return {
        WESTERN if WESTERN in alike else next(iter(alike)): max(alike.values())
        for alike in by_text.values()
    }


def contenders(confidences: dict[str, float]) -> list[str]:
    """Return the encodings that chardet cannot tell apart, the likeliest first."""
    if confidences.get(WESTERN) == max(confidences.values()):
        return [WESTERN]
    odds = {one: own * (_WESTERN_ODDS if one == WESTERN else 1) for one, own in confidences.items()}
    close = [one for one in odds if _FAR_AHEAD * odds[one] >= max(odds.values())]
    return sorted(close, key=odds.__getitem__, reverse=True)


def sensible_encodings(data: bytes, merit: Callable[[str], Any]) -> list[str]:
    """Return the one encoding to read, or several to ask about. Only texts of most merit count."""
    confidences = encodings_of(data)
    if len(confidences) == 1:
        return list(confidences)
    sample = _telling_part(data)
    merits = {one: merit(sample.decode(one, "replace")) for one in confidences}
    most_merit = max(merits.values())
    sensible = {one: confidences[one] for one in merits if merits[one] == most_merit}
    likely = contenders(sensible)
    if len(likely) == 1:
        return likely
    # Once the user is asked, a page that is further behind is worth a line too.
    return list(dict.fromkeys([*likely, *sensible]))[: max(len(likely), _MOST_OFFERED)]


def _telling_part(data: bytes) -> bytes:
    """Return the lines around the first byte that is not ASCII, on which to compare the texts."""
    found = _NOT_ASCII.search(data)
    first = found.start() if found else 0
    return data[data.rfind(b"\n", 0, max(first - _BYTES_BEFORE, 0)) + 1 : first + _BYTES_AFTER]


def spellings(data: bytes, encodings: list[str]) -> str:
    """Show the cell that tells most of the encodings apart, in each of them."""

    def spelt(cell: bytes) -> list[str]:
        return [cell.decode(one, "replace").strip() for one in encodings]

    cells = _CELL.findall(_telling_part(data))
    words = max(map(spelt, cells), key=lambda words: len(set(words)))
    return ", or ".join(f"{word!r} in {one}" for word, one in zip(words, encodings, strict=True))


def is_unicode(encoding: str) -> bool:
    return encoding in _UNICODE


def decode(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from error
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} text ({error}); give --encoding") from error
    if "\0" in text or "\x1f" in text:
        raise InputError(NOT_TEXT)
    return text.lstrip("\ufeff").rstrip("\x1a")
