"""Cost cells: what counts as a number or a missing edge, with a decimal point or comma."""

import math
import re
from collections.abc import Callable, Iterable

import numpy as np

from ..errors import InputError
from ..problem.costs import MAX_COST, cost_fault
from ..problem.scaling import Costs
from .table import SEPARATOR, Line

_MISSING = frozenset({"", "-", "–", "—", "−", "inf", "+inf", "infinity", "∞"})
_GAPS = " '’\u00a0\u202f\u2009"


def _number(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{grouping}{_GAPS}][0-9]{{3}})+|[0-9]+)"
    return re.compile(rf"[+\-−]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_NUMBER = {"point": _number(".", ","), "comma": _number(",", ".")}
_TO_PYTHON = {
    "point": str.maketrans("−", "-", "," + _GAPS),
    "comma": str.maketrans("−,", "-.", "." + _GAPS),
}
_PLAIN = {
    "point": re.compile(rf"[0-9.eE+\-inf{SEPARATOR}]*"),
    "comma": re.compile(rf"[0-9,eE+\-inf{SEPARATOR}]*"),
}
_UNTELLING = re.compile(
    rf"(?:(?:[1-9][0-9]{{0,2}}[.,][0-9]{{3}}|[^.,{SEPARATOR}]*)(?:{SEPARATOR}|$))*+"
)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_cost(cell: str) -> bool:
    """Whether this could be a cost cell, with either decimal mark. NaN is a cost gone wrong."""
    special = is_missing(cell) or cell.lower() in ("nan", "-inf")
    return special or any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def decimal_mark(lines: Iterable[Line], delimiter: str, notes: list[str]) -> str:
    """The mark that the first telling cell shows. 1,234 and 1.234 do not tell."""
    open_cell: tuple[int, str] | None = None
    for line in lines:
        noted = open_cell is not None and ("," in open_cell[1] or "," not in line.text)
        marked = "." in line.text or "," in line.text
        if not marked or (noted and _UNTELLING.fullmatch(line.text)):
            continue
        for cell in line.cells:
            fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                return fits[0]
            if fits and ("." in cell or "," in cell) and (open_cell is None or "," in cell):
                open_cell = line.number, cell
    if open_cell is None:
        return "point"
    number, cell = open_cell
    if "." in cell and delimiter != ";":
        return "point"
    if "," in cell and delimiter == ";":
        notes.append(
            f"{cell} was read with a decimal comma; if it is thousands, give --decimal point"
        )
        return "comma"
    raise InputError(
        f"line {number}: {cell} could have decimals or thousands; give --decimal point or "
        "--decimal comma"
    )


def parse_costs(line: Line, mark: str, place: Callable[[int], str]) -> Costs:
    """The cells as costs, inf for a missing edge. `place` describes a cell by its position."""
    if _PLAIN[mark].fullmatch(line.text):
        cells = line.text.replace(",", ".").split(SEPARATOR)
        try:
            values = np.array([-1.0 if cell in _MISSING else float(cell) for cell in cells])
        except ValueError:
            pass
        else:
            missing = values < 0
            gaps = sum(map(_MISSING.__contains__, cells)) if missing.any() else 0
            if values.max() <= MAX_COST and missing.sum() == gaps:
                return np.where(missing, np.inf, values)
    return np.array([_parse(cell, mark, place, at) for at, cell in enumerate(line.cells)])


def _parse(cell: str, mark: str, place: Callable[[int], str], at: int) -> float:
    if is_missing(cell):
        return math.inf
    if not _NUMBER[mark].fullmatch(cell):
        other_mark = any(pattern.fullmatch(cell) for pattern in _NUMBER.values())
        hint = f" with a decimal {mark}" if other_mark else "; a missing edge is empty, inf or -"
        raise InputError(f"{place(at)}: {cell[:40]!r} is not a number{hint}")
    cost = float(cell.translate(_TO_PYTHON[mark]))
    if not 0 <= cost <= MAX_COST:
        raise InputError(f"{place(at)}: {cost_fault(cost)}")
    return cost
