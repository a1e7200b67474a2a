"""Working out plain arithmetic in formulas that a library stored with 0 for their result."""

import ast
import operator
import re
from collections.abc import Callable
from typing import Any

from ..cells.grid import column_number

CellAddress = tuple[int, int]

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_DIGITS_OF_A_SPREADSHEET = 15


def work_out(
    formulas: dict[CellAddress, str], stored: Callable[[CellAddress], str]
) -> dict[CellAddress, float]:
    """Work out the formulas that have only + - * /, numbers, and such cells of this sheet."""
    results: dict[CellAddress, float] = {}

    def value(node: Any) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.BinOp(left=left, op=sign, right=right):
                return _OPERATORS[type(sign)](value(left), value(right))
            case ast.UnaryOp(op=sign, operand=operand):
                return _OPERATORS[type(sign)](value(operand))
            case ast.Name(id=name) if cell := re.fullmatch(r"([A-Z]{1,3})(\d+)", name):
                place = int(cell[2]), column_number(cell[1])
                return results[place] if place in formulas else float(stored(place))
        raise ValueError("not arithmetic")

    for _ in range(3):  # a formula may refer to a later one
        for place in [place for place in formulas if place not in results]:
            try:
                tree = ast.parse(formulas[place].lstrip("=").replace("$", "").strip(), mode="eval")
                results[place] = float(f"{value(tree.body):.{_DIGITS_OF_A_SPREADSHEET}g}")
            except (ValueError, SyntaxError, LookupError, ArithmeticError, RecursionError):
                continue
    return results
