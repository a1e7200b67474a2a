"""Whether a table's numbers have a decimal point or a decimal comma."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..errors import InputError
from .numbers import NUMBER, quantity

_ENOUGH_VOTES = 200
_CELLS_AT_ONCE = 20_000
_UNTELLING = re.compile(r"(?:[1-9][0-9]{0,2}[.,][0-9]{3}\n)*+")
_OTHER = {"point": "comma", "comma": "point"}


def _marked(cells: np.ndarray) -> Iterator[list[str]]:
    rows = max(_CELLS_AT_ONCE // max(cells.shape[1], 1), 1)
    for first in range(0, len(cells), rows):
        block = cells[first : first + rows].ravel()
        yield block[
            (np.strings.find(block, ".") >= 0) | (np.strings.find(block, ",") >= 0)
        ].tolist()


def evident_mark(cells: np.ndarray) -> str | None:
    """The mark that most of the first telling cells show. 1,234 and 1.234 do not tell."""

    def votes() -> Iterator[str]:
        for block in _marked(cells):
            if _UNTELLING.fullmatch("\n".join([*block, ""])):
                continue
            for found in filter(None, map(quantity, dict.fromkeys(block))):
                fits = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(found.digits)]
                if len(fits) == 1:
                    yield fits[0]

    counts = Counter(islice(votes(), _ENOUGH_VOTES))
    return counts.most_common(1)[0][0] if counts else None


def settled_mark(cells: np.ndarray, delimiter: str, notes: list[str]) -> str:
    """For the cost cells, if none of them tells. Refuses where there is nothing else to go by."""
    first = next((block for block in _marked(cells) if block), [])
    marked = [found.digits for found in map(quantity, first) if found]
    marked = [digits for digits in marked if "." in digits or "," in digits]
    if not marked:
        return "point"
    cell = next((digits for digits in marked if "," in digits), marked[0])
    as_decimals = "comma" if "," in cell else "point"
    as_thousands = _OTHER[as_decimals]
    sample = filter(None, map(quantity, cells[:200, :200].ravel().tolist()))
    hundreds = [found for found in sample if re.fullmatch(r"[1-9]\d\d", found.digits)]
    # Whatever writes 825 without decimals does not write 1.450 with a needless zero.
    if hundreds and any(digits.endswith("0") for digits in marked):
        notes.append(
            f"{cell} was read as thousands; if it has decimals, give --decimal {as_decimals}"
        )
        return as_thousands
    if (as_decimals == "comma") != (delimiter == ";"):
        raise InputError(
            f"{cell} could have decimals or thousands; give --decimal point or --decimal comma"
        )
    if as_decimals == "comma" or hundreds:
        notes.append(
            f"{cell} was read with a decimal {as_decimals}; if it is thousands, give --decimal "
            f"{as_thousands}"
        )
    return as_decimals
