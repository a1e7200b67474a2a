"""Check a solution and a certificate of its lower bound, in plain Python integers.

    python scripts/check_certificate.py TABLE SOLUTION CERTIFICATE

TABLE is an instance in the text format, or a CSV matrix with a decimal point and at most one line
and one column of names. SOLUTION is a plan's CSV, or a solution in the text format. The exit status
is 0 if the solution is optimal, 3 if both hold but leave a gap, and 1 if either is rejected.

This file imports nothing from pmmwm-bench and trusts nothing in it. `docs/optimality.md` gives the
arguments in words.
"""

import csv
import hashlib
import io
import json
import math
import sys
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate
from operator import sub
from pathlib import Path
from typing import Any, NamedTuple

MISSING = ("", "-", "inf", "+inf", "infinity", "na", "nan")
MOST_KNAPSACK_STEPS = 10**9

Worth = Callable[[int, Sequence[int]], Iterable[int]]
"""From a row and the weights of its edges to what an argument counts for them."""


class Rejected(Exception):
    pass


class Table(NamedTuple):
    width: int
    columns: list[Sequence[int]]
    """By row: the columns of its edges, ascending."""
    weights: list[Sequence[int]]
    """By row: their weights."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


def whole(values: Iterable[Any], what: str) -> list[int]:
    numbers = list(values)
    require(all(type(number) is int for number in numbers), f"{what} must be whole numbers")
    return numbers


def check(table: Table, solution: list[tuple[int, int]], claim: dict[str, Any]) -> tuple[int, int]:
    """The objective and the proven bound, in weights."""
    require(
        (claim["format"], claim["format_version"]) == ("pmmwm-certificate", 1), "unknown format"
    )
    sizes = whole((claim[key] for key in ("m", "capacity", "decimals")), "m, capacity and decimals")
    require(min(sizes[:2]) > 0 and abs(sizes[2]) < 1000, "m, capacity or decimals is out of range")
    same_shape = (claim["rows"], claim["columns"]) == (len(table.weights), table.width)
    require(same_shape and claim["table"] == digest(table), "the certificate is of another table")
    objective = check_solution(table, solution, claim)
    bound = Fraction(claim["lower_bound"]) * Fraction(10) ** claim["decimals"]
    require(bound.denominator == 1 and 0 <= bound <= objective, "the bound cannot be right")
    check_bound(table, int(bound), claim)
    return objective, int(bound)


def digest(table: Table) -> str:
    def packed(numbers: Iterable[int]) -> bytes:
        words = array("q", numbers)
        if sys.byteorder == "big":
            words.byteswap()
        return words.tobytes()

    columns, weights = hashlib.sha256(), hashlib.sha256()
    for own_columns, own_weights in zip(table.columns, table.weights, strict=True):
        columns.update(packed(own_columns))
        weights.update(packed(own_weights))
    counts = packed(map(len, table.weights))
    return hashlib.sha256(counts + columns.digest() + weights.digest()).hexdigest()


def check_solution(table: Table, solution: list[tuple[int, int]], claim: dict[str, Any]) -> int:
    rows = len(table.weights)
    fixed = whole(claim["fixed"] or [-1] * rows, "the fixed parts")
    require(len(solution) == len(fixed) == rows, "the solution must have a line for each row")
    require(len({column for column, _ in solution}) == rows, "a column is used twice")
    loads, sizes = Counter[int](), Counter[int]()
    for row, (column, part) in enumerate(solution):
        at = bisect_right(table.columns[row], column) - 1
        require(at >= 0 and table.columns[row][at] == column, f"row {row} has no such edge")
        require(
            0 <= part < claim["m"] and fixed[row] in (-1, part), f"row {row} is in a wrong part"
        )
        loads[part] += table.weights[row][at]
        sizes[part] += 1
    require(max(sizes.values()) <= claim["capacity"], "a part is overfull")
    return max(loads.values())


def check_bound(table: Table, bound: int, claim: dict[str, Any]) -> None:
    """Suppose that a solution is below the bound, and come to a contradiction."""
    rows, kind = len(table.weights), claim["argument"]
    parts, room = min(claim["m"], rows), min(claim["capacity"], rows)
    step = 0
    for weights in table.weights:
        step = step if step == 1 else math.gcd(step, *weights)
    step = step or 1
    target = (bound - 1) // step * step  # every load is a multiple of the step
    if kind == "counting":
        return require(counting_bound(table, parts, room) > target, "counting shows less than that")

    # A part holds the rows that the others have no room for, so an edge must leave space for them.
    others = max(rows - (parts - 1) * room - 1, 0)
    heaviest = max(map(max, table.weights))
    cutoff, company_counts = target, others and heaviest * (others + 1) > target
    if company_counts:
        cutoff -= sum(floors(table)[:others])

    worth: Worth
    if kind == "labels":
        worth, allowed = (lambda _, weights: weights), parts * target
    elif kind == "steps":
        worth, best = step_function(claim, target, room)
        allowed = parts * best
    else:
        require(kind == "multipliers", f"unknown argument {kind!r}")
        worth, allowed = multiplied(claim, target)

    # No matching is worth less than all labels together, and no solution more than `allowed`.
    row_labels, column_labels = (whole(claim[key], key) for key in ("row_labels", "column_labels"))
    require((len(row_labels), len(column_labels)) == (rows, table.width), "a label is missing")
    require(max(column_labels) <= 0, "a column's label is above zero")
    for row, label in enumerate(row_labels):
        columns, weights = table.columns[row], table.weights[row]
        own = (
            column_labels if len(columns) == table.width else [column_labels[at] for at in columns]
        )
        if min(map(sub, worth(row, weights), own)) < label:
            edges = zip(weights, worth(row, weights), own, strict=True)
            holds = all(
                value - other >= label for weight, value, other in edges if weight <= cutoff
            )
            require(holds, f"an edge of row {row} is worth less than its labels")
    total = sum(row_labels) + sum(column_labels)
    require(
        whole([claim["total"]], "the total") == [total], "the labels do not add up to their total"
    )
    return require(total > allowed or target < 0, "the labels show less than that")


def floors(table: Table) -> list[int]:
    """Ascending; the k-th lightest edge of any matching weighs at least the k-th of these."""
    if all(len(columns) == table.width for columns in table.columns):
        by_column = list(map(min, zip(*table.weights, strict=True)))
    else:
        least: dict[int, int] = {}
        for columns, weights in zip(table.columns, table.weights, strict=True):
            for column, weight in zip(columns, weights, strict=True):
                if weight < least.get(column, weight + 1):
                    least[column] = weight
        by_column = list(least.values())
    return list(map(max, sorted(map(min, table.weights)), sorted(by_column)))


def counting_bound(table: Table, parts: int, room: int) -> int:
    rows, lightest = len(table.weights), [0, *accumulate(floors(table))]
    bounds = []
    for k in range((rows - 1) // parts + 1):  # some part has k + 1 of the k m + 1 heaviest rows
        bounds.append(lightest[rows - k * parts + k] - lightest[rows - k * parts - 1])
    # The k heaviest rows lie in k parts, with the rows that the other parts cannot hold.
    for k in range(1, parts + 1):
        forced = max(rows - (parts - k) * room - k, 0)
        bounds.append(-(-(lightest[rows] - lightest[rows - k] + lightest[forced]) // k))
    return max(bounds)


def step_function(claim: dict[str, Any], target: int, room: int) -> tuple[Worth, int]:
    """What edges are worth, and the most that any part within the target is."""
    (unit,) = whole([claim["unit"]], "the unit")
    levels = whole((level for level, _ in claim["steps"]), "levels")
    values = [0, *whole((value for _, value in claim["steps"]), "values")]
    rising = levels == sorted(set(levels)) and values == sorted(values)
    require(
        unit > 0 and target >= 0 and rising and min(levels, default=0) >= 0, "the steps must rise"
    )
    space, places = target // unit, claim["places"]
    require(places in (None, room), "a pattern has as many places as a part has room")
    require(
        (places or 1) * (len(levels) + 1) * space <= MOST_KNAPSACK_STEPS,
        "the knapsack is too large",
    )

    best = [0] * (space + 1)  # by space: the most that the places so far are worth
    items = [item for item in zip(levels, values[1:], strict=True) if item[0] <= space]
    for _ in range(places or 0):
        before = best.copy()
        for level, value in items:
            best[level:] = map(
                max, best[level:], [value + rest for rest in before[: space + 1 - level]]
            )
    for level, value in [] if places else items:
        require(level > 0, "without a limit on places, a size of 0 must be worth nothing")
        for at in range(level, space + 1):
            best[at] = max(best[at], best[at - level] + value)
    require(
        whole([claim["best_pattern"]], "patterns") == best[-1:],
        "the best pattern is worth something else",
    )

    def worth(_: int, weights: Sequence[int]) -> list[int]:
        return [values[bisect_right(levels, weight // unit)] for weight in weights]

    return worth, best[space]


def multiplied(claim: dict[str, Any], target: int) -> tuple[Worth, int]:
    """Each row counts with its part's multiplier; a free row with the least that any part has."""
    unit, *factors = whole([claim["unit"], *claim["multipliers"]], "multipliers")
    fixed = claim["fixed"]
    # Parts without fixed rows are alike, so no solution needs more parts than there are rows.
    enough = len(factors) >= min(claim["m"], len(fixed)) and len(factors) > max(fixed)
    require(unit > 0 and enough and min(factors) >= 0, "each part needs a multiplier of 0 or more")
    by_row = [min(factors) if part < 0 else factors[part] for part in fixed]

    def worth(row: int, weights: Sequence[int]) -> list[int]:
        return [weight // unit * by_row[row] for weight in weights]

    return worth, sum(factors) * (target // unit)


def read_table(text: str, claim: dict[str, Any]) -> tuple[Table, list[str]]:
    """With the names of its columns."""
    first, *lines = [line.split() for line in text.splitlines() if line.strip()]
    if len(first) != 5 or not all(map(str.isdecimal, first)) or len(lines[0]) != 3:
        return read_matrix(text, claim)
    rows, width, m, capacity, count = map(int, first)
    require(
        (m, capacity, count) == (claim["m"], claim["capacity"], len(lines)),
        "the certificate is of another instance",
    )
    require(rows <= count, "a row has no edge")
    edges: list[dict[int, int]] = [{} for _ in range(rows)]
    for row, column, weight in (map(int, line) for line in lines):
        require(row >= 0 and 0 <= column < width and weight >= 0, "an edge is out of range")
        require(edges[row].setdefault(column, weight) == weight, "an edge is listed twice")
    return from_edges(width, edges), []


def read_matrix(text: str, claim: dict[str, Any]) -> tuple[Table, list[str]]:
    """Costs are scaled and rounded down, so that a bound on the weights is one on the costs."""
    delimiter = max(",;\t", key=text.count)
    lines = [
        [cell.strip() for cell in line]
        for line in csv.reader(io.StringIO(text), delimiter=delimiter)
        if any(line)
    ]
    top, side = len(lines) - claim["rows"], len(lines[-1]) - claim["columns"]
    require({top, side} <= {0, 1}, "the certificate is of another table")
    scale, ceiling = Fraction(10) ** claim["decimals"], claim["ceiling"]
    require(
        ceiling is None or Fraction(claim["lower_bound"]) <= Fraction(ceiling),
        "the bound is above the ceiling",
    )
    edges: list[dict[int, int]] = []
    for line in lines[top:]:
        costs = {at: cell for at, cell in enumerate(line[side:]) if cell.lower() not in MISSING}
        kept = {
            at: cell
            for at, cell in costs.items()
            if ceiling is None or float(cell) <= float(ceiling)
        }
        scaled = {at: Fraction(cell) * scale for at, cell in kept.items()}
        exact = all(weight.denominator == 1 for weight in scaled.values())
        require(exact or claim["rounded"], "the certificate is of another table")
        edges.append({at: math.floor(weight) for at, weight in scaled.items()})
        require(min(edges[-1].values(), default=-1) >= 0, "a row has no edge, or a negative cost")
    return from_edges(claim["columns"], edges), lines[0][side:] if top else []


def from_edges(width: int, edges: list[dict[int, int]]) -> Table:
    columns = [sorted(row) for row in edges]
    weights = [[row[column] for column in own] for row, own in zip(edges, columns, strict=True)]
    return Table(width, [*columns], [*weights])


def read_solution(
    text: str, column_names: list[str], part_names: list[str]
) -> list[tuple[int, int]]:
    """A plan lists the rows in order. It counts from 1, where it has no names."""
    if not text.startswith("row,"):
        return [
            (int(column), int(part)) for column, part in map(str.split, text.strip().splitlines())
        ]

    def number(cell: str, names: list[str]) -> int:
        return (
            names.index(cell if cell in names else cell.removeprefix("'"))
            if names
            else int(cell) - 1
        )

    lines = list(csv.reader(io.StringIO(text)))[1:]
    return [
        (number(column, column_names), number(part, part_names)) for _, column, _, part in lines
    ]


def main(*paths: str) -> int:
    try:
        table_text, solution_text, claim_text = (
            Path(path).read_text("utf-8-sig") for path in paths
        )
        claim = json.loads(claim_text)
        table, column_names = read_table(table_text, claim)
        names = column_names or claim["column_names"] or [], claim["part_names"] or []
        objective, bound = check(table, read_solution(solution_text, *names), claim)
    except Rejected as reason:
        print(f"Rejected: {reason}")
        return 1
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, csv.Error) as error:
        print(f"Rejected: a file is not what it should be ({type(error).__name__}: {error})")
        return 1
    shown = [
        f"{Decimal(value).scaleb(-claim['decimals'], Context(99)):f}"
        for value in (objective, bound)
    ]
    rounding = (
        f" (on the costs rounded down to {claim['decimals']} decimals)" if claim["rounded"] else ""
    )
    verdict = "Optimal" if objective == bound else "Valid, with a gap"
    fixed = ", with the certificate's fixed rows" if claim["fixed"] else ""
    print(f"{verdict} for m = {claim['m']}, capacity {claim['capacity']}{fixed}: ", end="")
    print(f"objective {shown[0]}, lower bound {shown[1]}{rounding}")
    return 0 if objective == bound else 3


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
