"""From the bytes of a text file to its text."""

import re

import chardet

from ..errors import InputError

NOT_TEXT = "it is not a text table; save it as CSV or .xlsx"
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = (*(f"cp{number}" for number in range(1250, 1258)), "cp874", "mac_roman")
_EAST_ASIAN = ("cp932", "gb18030", "cp949", "big5")
_LONG_PLAIN_STRETCH = re.compile(rb"([\t\n\r -~]{20})[\t\n\r -~]{40,}(?=[\t\n\r -~]{20})")
"""chardet scores only the start of its input, so a table's masses of digits are cut from it."""


def encoding_of(data: bytes) -> str:
    """Detect the encoding, among those that spreadsheets write. A few names tell no more apart."""
    found = chardet.detect(
        _LONG_PLAIN_STRETCH.sub(rb"\1", data),
        max_bytes=len(data) + 1,  # the only accent may be on the last line
        include_encodings=(*_UNICODE, *_CODE_PAGES, *_EAST_ASIAN),
        compat_names=False,
    )
    if found["encoding"] is None:
        raise InputError(NOT_TEXT)
    return found["encoding"]


def is_unicode(encoding: str) -> bool:
    return encoding in _UNICODE


def decode(data: bytes, encoding: str | None = None) -> str:
    encoding = encoding or encoding_of(data)
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from error
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} text ({error}); give --encoding") from error
    if "\0" in text or "\x1f" in text:
        raise InputError(NOT_TEXT)
    return text.lstrip("\ufeff").rstrip("\x1a")
