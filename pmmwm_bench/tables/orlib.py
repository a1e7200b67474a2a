"""OR-Library assignment text: the size n, then n × n costs, wrapped freely."""

from functools import partial

import numpy as np

from ..errors import InputError
from ..problem.costs import check_size
from .numbers import parse_costs
from .options import MAX_TABLE_CELLS
from .table import Line, Table


def looks_like_orlib(lines: list[Line]) -> bool:
    """Its first line is one whole number, or the count of cells gives it away."""
    size, cells = lines[0].cell(0), sum(line.width for line in lines)
    if not size.isdecimal() or len(size) > 18 or cells == 1:
        return False
    ragged = len({line.width for line in lines}) > 1
    return lines[0].width == 1 or (ragged and cells == int(size) ** 2 + 1)


def read_orlib(lines: list[Line]) -> Table:
    size = lines[0].cell(0)
    if not size.isdecimal() or len(size) > 18:
        raise InputError(
            f"line {lines[0].number}: OR-Library text starts with n, not {size[:20]!r}"
        )
    n = int(size)
    check_size(n, n, MAX_TABLE_CELLS)
    found = sum(line.width for line in lines) - 1
    if found != n * n:
        raise InputError(
            f"as OR-Library text it declares {n} × {n} = {n * n:,} costs but holds {found:,}; if "
            "it is a matrix, give --layout matrix"
        )

    def place(line: Line, at: int) -> str:
        return f"line {line.number}, number {at + 1}"

    values = np.concatenate([parse_costs(line, "point", partial(place, line)) for line in lines])
    return Table("OR-Library text", values[1:].reshape(n, n))
