"""The one thing that a workbook's styles tell us: how a number is shown."""

import io
import re
import zipfile
from contextlib import suppress
from functools import cache
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

_STYLES = "xl/styles.xml"
_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"

_QUOTED = r'"[^"]*"|\\.'
_PADDING = r"[_*]."
_IN_BRACKETS = r"\[[^\]]*\]"
_TEXT = rf"""(?:{_QUOTED}|{_PADDING}|{_IN_BRACKETS}|[^-#0?"\\\[_*%@;:/.,(])"""
# A comma after the digits shows thousands. The unit is then not the stored number's, so it is none.
_WITH_A_UNIT = re.compile(rf"({_TEXT}*?)(?:General|[#0?](?:[#0?,. ]*[#0?])?)({_TEXT}*)(?:;.*)?")


@cache
def unit_of(number_format: str) -> str:
    """Return all the text around the digits of a format such as `0.0 "Mio. €"`, or nothing."""
    found = _WITH_A_UNIT.fullmatch(number_format)
    if found is None:
        return ""
    before, after = (re.sub(_TEXT, _as_shown, text).strip() for text in found.groups())
    return f"{before}…{after}" if before or after else ""


@cache
def shows_a_day(number_format: str) -> bool:
    """Tell a date's format from a time's. The letters of text, as in `h:mm "Std."`, say nothing."""
    codes = re.sub(f"{_QUOTED}|{_PADDING}|{_IN_BRACKETS}", "", number_format)
    return bool(re.search("[dy]", codes, re.IGNORECASE))


def _as_shown(found: re.Match[str]) -> str:
    piece = found[0]
    if piece.startswith("[$"):  # a currency, perhaps with its country, as in [$€-407]
        return piece[2:-1].partition("-")[0]
    if piece[0] in "[_*":
        return ""
    return piece[1] if piece[0] == "\\" else piece.strip('"')


def number_format_of(cell: Any) -> str:
    try:
        return str(cell.number_format)
    except LookupError:  # the cell refers to a style that the workbook lacks
        return "General"


def with_plain_styles(archive: zipfile.ZipFile) -> io.BytesIO:
    """Copy a workbook with no styles but its number formats, which tell times from numbers.

    openpyxl refuses a whole workbook for one colour or font that it does not know.
    """
    formats = cells = ""
    with suppress(KeyError, ElementTree.ParseError):
        styles = ElementTree.fromstring(archive.read(_STYLES))
        for found in styles.iterfind("{*}numFmts/{*}numFmt"):
            code = quoteattr(found.get("formatCode", ""))
            formats += f'<numFmt numFmtId="{_format_id(found)}" formatCode={code}/>'
        for found in styles.iterfind("{*}cellXfs/{*}xf"):
            cells += f'<xf numFmtId="{_format_id(found)}"/>'
    plain = f"<numFmts>{formats}</numFmts><cellXfs>{cells}</cellXfs>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as copy:
        for member in set(archive.namelist()) - {_STYLES}:
            copy.writestr(member, archive.read(member))
        copy.writestr(_STYLES, f'<styleSheet xmlns="{_NAMESPACE}">{plain}</styleSheet>')
    return data


def _format_id(element: ElementTree.Element) -> str:
    number = element.get("numFmtId", "")
    return number if number.isdecimal() else "0"
