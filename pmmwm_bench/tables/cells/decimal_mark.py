"""Whether a table's numbers have a decimal point or a decimal comma."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from ..table import Account
from .numbers import NUMBER, quantity

_ENOUGH_VOTES = 200
_SAMPLE = 20_000
_OTHER = {"point": "comma", "comma": "point"}


def marked_numbers(cells: np.ndarray) -> list[str]:
    """Return the digits of the numbers with a point or a comma, from all over a large table."""
    sample = cells[:: cells.size // _SAMPLE + 1].ravel().tolist()
    marked = dict.fromkeys(cell for cell in sample if "." in cell or "," in cell)
    digits = (found.digits for found in map(quantity, islice(marked, _SAMPLE // 4)) if found)
    return [number for number in digits if "." in number or "," in number]


def evident_mark(marked: list[str]) -> str | None:
    """Return the mark that most of the first telling numbers show. 1,234 and 1.234 do not tell."""
    fits = ([mark for mark, form in NUMBER.items() if form.fullmatch(number)] for number in marked)
    votes = Counter(islice((marks[0] for marks in fits if len(marks) == 1), _ENOUGH_VOTES))
    return votes.most_common(1)[0][0] if votes else None


def settled_mark(marked: list[str], cells: np.ndarray, delimiter: str, account: Account) -> str:
    """Choose the likelier mark if no cost tells it, and ask unless it is plain."""
    if not marked:
        return "point"
    cell = next((digits for digits in marked if "," in digits), marked[0])
    as_decimals = "comma" if "," in cell else "point"
    as_thousands = _OTHER[as_decimals]
    sample = filter(None, map(quantity, cells[:200, :200].ravel().tolist()))
    hundreds = [found for found in sample if re.fullmatch(r"[1-9]\d\d", found.digits)]
    # Whatever writes 825 without decimals does not write 1.450 with a needless zero.
    has_needless_zeros = bool(hundreds) and any(digits.endswith("0") for digits in marked)
    # Semicolons part the cells where the comma is the decimal mark.
    fits_the_delimiter = (as_decimals == "comma") == (delimiter == ";")
    if as_decimals == "point" and fits_the_delimiter and not hundreds:
        return "point"
    is_decimal = fits_the_delimiter and not has_needless_zeros
    marks = [as_decimals, as_thousands] if is_decimal else [as_thousands, as_decimals]
    account.ask(f"{cell} could have decimals or thousands", [{"decimal": mark} for mark in marks])
    return marks[0]
