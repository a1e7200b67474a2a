"""From the bytes of a text file to its text."""

import codecs

from ...errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 400
NOT_TEXT = "it is not a text table; save it as CSV or .xlsx"


def evident_encoding(data: bytes) -> str | None:
    """Tell the encoding from a byte-order mark, or from the zeros of UTF-16."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    sample = data[:_SAMPLE]
    if marked is None and 4 * sample.count(0) > len(sample):
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return marked


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from error
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not {encoding} text ({error}); give --encoding") from error
        notes.append("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or "\x1f" in text:
        raise InputError(NOT_TEXT)
    return text.lstrip("\ufeff").rstrip("\x1a")
