"""Work out what the lines of a table are: a title, names, a matrix or an edge list.

Nothing is guessed silently. Where one reading is far likelier it is taken, with a note that names
the flag for the other. Where neither is, the table is refused until a flag says which.
"""

import re
from itertools import pairwise

from ..errors import InputError
from .numbers import is_cost, is_missing
from .table import Line

_COST_WORD = re.compile(r"(costs?|weights?|time|duration|distance|price|value)(\s*[(\[].*)?", re.I)
_NAME_WORD = re.compile(
    r"(.*[ _])?(id|no\.?|name|row|slot|worker|index)s?|.*\w\s*[\\/]\s*\w.*", re.I
)
_NAMES_FLAG = "--names both, rows, columns or none"


def drop_title(lines: list[Line], notes: list[str]) -> list[Line]:
    """A title has no costs, and is a single cell or narrower than the heading below it."""
    start = 0
    while start + 1 < len(lines):
        cells, below = _filled(lines[start]), _filled(lines[start + 1])
        heading_below = len(below) > len(cells) and not any(map(is_cost, below))
        alone = len(cells) == 1 and (lines[start].span[0] == 0 or lines[start + 1].span[1] > 2)
        if any(map(is_cost, cells)) or not (alone or heading_below or cells[0].startswith("# ")):
            break
        start += 1
    if start:
        title = " ".join(_filled(lines[0]))[:40]
        notes.append(
            f"the text above line {lines[start].number} was skipped as a title ({title!r})"
        )
    return lines[start:]


def drop_margins(lines: list[Line]) -> tuple[list[Line], int]:
    """Without empty columns at either side, and how many there were on the left.

    In a table of nothing but costs they may be columns without edges. Those on the left then stay,
    so that the others keep their numbers, and those on the right stay if the rows need them.
    """
    start, stop = min(line.span[0] for line in lines), max(line.span[1] for line in lines)
    if all(is_cost(cell) for line in lines[:2] for cell in line.cells):
        start, stop = 0, max(stop, len(lines))
    return [line.part(start, stop) if start or line.width > stop else line for line in lines], start


def cost_position(heading: Line) -> int | None:
    """Which of an edge list's three columns is headed like a cost, if just one is."""
    found = [at for at, cell in enumerate(heading.cells[:3]) if _COST_WORD.fullmatch(cell)]
    return found[0] if len(found) == 1 else None


def is_edge_list(lines: list[Line], notes: list[str]) -> bool:
    width = max(line.span[1] for line in lines[:2])
    headed = cost_position(lines[0]) is not None and not any(map(is_cost, lines[0].cells[:3]))
    if width < 3 or (width > 3 and not headed):
        return False
    body = lines if is_cost(lines[0].cell(2)) else lines[1:]
    rows, columns = [line.cell(0) for line in body], [line.cell(1) for line in body]
    if 2 * sum(map(is_cost, columns)) < len(columns):
        return True
    if width > 3:
        return False
    as_edges = "three columns, read as an edge list; for a matrix, give --layout matrix"
    if headed:
        notes += [as_edges] * (len(set(rows)) == len(rows))
        return True
    if not lines[0].cell(0) or any(
        is_cost(cell) and not cell.isdecimal() for cell in rows + columns
    ):
        return False
    if len(body) > 3 and len(set(rows)) < len(rows) and len(set(columns)) < len(columns):
        notes.append(as_edges)
        return True
    notes.append("three columns, read as a matrix; for an edge list, give --layout edges")
    return False


def find_names(lines: list[Line], notes: list[str]) -> tuple[bool, bool]:
    """Whether the first column holds row names, and whether the first line holds column names."""
    corner, *top = lines[0].cells
    side = [line.cell(0) for line in lines[1:]]
    text_corner = not is_cost(corner)
    text_top = _all_text(top) and (text_corner or not corner)
    text_side = _all_text(side) and (text_corner or not corner)
    if text_top and (text_side or not corner):
        return True, True
    if text_top:
        if _distinct_integers(side) and len(side) <= len(top):
            _two_readings(notes, "first column", corner, side, "--names both", "--names columns")
        return False, True
    if text_side and not corner:
        return True, True
    if text_side or (text_corner and not side):
        if side and _distinct_integers(top):
            _two_readings(notes, "first line", corner, top, "--names both", "--names rows")
        return True, False
    if (text_corner or not corner) and _distinct_integers(top) and _distinct_integers(side):
        if len(side) > 1 and _consecutive(top) and _consecutive(side):
            notes.append("the first line and column were read as names; if not, give --names none")
            return True, True
        if not text_corner:
            _two_readings(
                notes, "first line and column", corner, top, "--names both", "--names none"
            )
    elif len(top) > 1 and corner in ("0", "1") and _consecutive([corner, *top]):
        notes.append("the first line was read as costs; if it holds names, give --names columns")
    return False, False


def names_hint(line: Line, column: int, first: Line) -> str:
    """For a cell that is no number, where it could be a name."""
    return f" (if it is a name, give {_NAMES_FLAG})" if column == 0 or line is first else ""


def _two_readings(
    notes: list[str], where: str, corner: str, cells: list[str], as_names: str, as_costs: str
) -> None:
    rising = all(int(a) < int(b) for a, b in pairwise(cells))
    numbered = len(cells) >= 5 if not _consecutive(cells) else len(cells) >= 3
    if _NAME_WORD.fullmatch(corner) or (rising and numbered):
        raise InputError(
            f"the numbers in the {where} could be names or costs; give {as_names} if they are "
            f"names, or {as_costs} if they are costs"
        )
    notes.append(
        f"the numbers in the {where} were read as costs; if they are names, give {as_names}"
    )


def _filled(line: Line) -> list[str]:
    return [cell for cell in line.cells if cell]


def _all_text(cells: list[str]) -> bool:
    """Names may be left blank, and among three or more a minority may be numbers."""
    text = sum(not is_cost(cell) for cell in cells)
    numbers = sum(is_cost(cell) and not is_missing(cell) for cell in cells)
    return text > 0 and 2 * numbers < text and not any(cell and is_missing(cell) for cell in cells)


def _distinct_integers(cells: list[str]) -> bool:
    whole = all(cell.isdecimal() and len(cell) < 20 for cell in cells)
    return bool(cells) and whole and len(set(cells)) == len(cells)


def _consecutive(cells: list[str]) -> bool:
    return _distinct_integers(cells) and all(int(a) + 1 == int(b) for a, b in pairwise(cells))
