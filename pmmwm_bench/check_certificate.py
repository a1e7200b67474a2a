"""Check a plan, and a certificate of its lower bound, in plain Python.

The problem comes from TABLE and the flags, the solution from PLAN, and only the argument from
CERTIFICATE. With any of --m, --capacity and --fixed, the problem is exactly what they say. Without
them, the verdict lists what it had to take from the certificate. Every filled cell of every file
has a role that the verdict states, or the check is rejected.

The exit status is 0 if the plan is optimal, 3 if it is valid but a gap is left, 1 if the plan or
the certificate is rejected, and 2 for bad usage.
"""

# This file imports nothing from pmmwm-bench and trusts nothing in it, so it may be copied and run
# alone. `docs/certificates.md` gives the arguments in words. It has four parts: the arguments for
# a bound, reading the table, reading the plan, and the verdict.

import argparse
import csv
import hashlib
import io
import json
import math
import re
import sys
from array import array
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import ROUND_FLOOR, Context, Decimal
from itertools import accumulate, zip_longest
from operator import sub
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

MISSING = ("", "-", "--", "x", "m", "inf", "+inf", "infinity", "na", "n/a", "nan")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
AMOUNT = re.compile(r"\W*\d+([,.'\s]\d+)*([eE][+-]?\d+)?\W*")
"""A number in any notation, such as 0,5 or $5. It may be a cost, so it is never a word."""
NUMPY_DOUBLE = re.compile(r"\d\.\d{18}e[+-]\d\d+")
HEADINGS_OF_ROWS = (
    "id",
    "no",
    "no.",
    "nr",
    "nr.",
    "#",
    "number",
    "name",
    "slot",
    "worker",
    "index",
)
CORNER = "row \\ column"
"""The first cell of a matrix that `run` wrote. Its first line and first column are names."""

AS_WRITTEN = "give the .table.csv and .fixed.csv that `run` wrote beside the plan"

MOST_EXPONENT = MOST_DIGITS = 2000
EXACT = Context(prec=4 * MOST_DIGITS)
"""Enough digits to add any numbers within those limits."""
MOST_KNAPSACK_STEPS = 10**9
MOST_KNAPSACK_SIZES = 10**7
FREE = -1

Worth = Callable[[int, Sequence[int]], Iterable[int]]
"""Takes a row and the weights of its edges, and returns what an argument counts for them."""


class Rejected(Exception):
    pass


class Table(NamedTuple):
    width: int
    columns: list[Sequence[int]]
    """The columns of each row's edges, ascending."""
    weights: list[Sequence[int]]
    """The weights of each row's edges, in the same order."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


def whole(values: Iterable[Any], what: str) -> list[int]:
    numbers = list(values)
    require(all(type(number) is int for number in numbers), f"{what} must be whole numbers")
    return numbers


# The arguments for a bound. All numbers here are weights: costs scaled to whole numbers.


def check(table: Table, solution: list[tuple[int, int]], claim: dict[str, Any]) -> tuple[int, int]:
    """Return the objective and the proven bound, for the problem that `claim` describes.

    A solution is a column and a part for each row, counted from 0.
    """
    check_claim(claim)
    objective = check_solution(table, solution, claim)
    return objective, proven_bound(table, claim)


def check_claim(claim: dict[str, Any]) -> None:
    require(
        (claim["format"], claim["format_version"]) == ("pmmwm-certificate", 1), "unknown format"
    )
    sizes = whole((claim[key] for key in ("m", "capacity", "decimals")), "m, capacity and decimals")
    require(min(sizes[:2]) > 0 and abs(sizes[2]) < 1000, "m, capacity or decimals is out of range")


def proven_bound(table: Table, claim: dict[str, Any]) -> int:
    # The argument would fail on another table in any case. This says why.
    other = "the certificate is of another table"
    sides = {"line": len(table.weights) - claim["rows"], "column": table.width - claim["columns"]}
    for side, more in sides.items():
        require(more != 1, f"{other}, which lacks the first {side}; if that is names, give --names")
    require(not any(sides.values()) and claim["table"] == digest(table), other)
    bound = number(claim["lower_bound"]).scaleb(claim["decimals"], EXACT)
    require(bound == int(bound), "the bound cannot be right")
    check_bound(table, int(bound), claim)
    return int(bound)


def digest(table: Table) -> str:
    def packed(numbers: Iterable[int]) -> bytes:
        words = array("q", numbers)
        if sys.byteorder == "big":
            words.byteswap()
        return words.tobytes()

    columns = hashlib.sha256()
    weights = hashlib.sha256()
    for columns_of_row, weights_of_row in zip(table.columns, table.weights, strict=True):
        columns.update(packed(columns_of_row))
        weights.update(packed(weights_of_row))
    counts = packed(map(len, table.weights))
    return hashlib.sha256(counts + columns.digest() + weights.digest()).hexdigest()


def check_solution(table: Table, solution: list[tuple[int, int]], claim: dict[str, Any]) -> int:
    """Put the numbers as a plan would have them, and judge them as any plan is judged."""
    rows = len(table.weights)
    fixed = whole(claim["fixed"] or [FREE] * rows, "the fixed parts")
    require(len(solution) == len(fixed) == rows, "the solution must have a line for each row")
    chosen_edges = []
    for (column, _), columns, weights in zip(solution, table.columns, table.weights, strict=True):
        at = bisect_right(columns, column) - 1
        chosen_edges.append({columns[at]: Decimal(weights[at])} if at >= 0 else {})
    problem = Problem(
        claim["m"],
        claim["capacity"],
        {row: str(part + 1) for row, part in enumerate(fixed) if part != FREE},
        fixed_columns_in(claim),
    )
    plan = [Line(column, str(part + 1)) for column, part in solution]
    return int(objective_of(plan, Costs(table.width, chosen_edges, "weights"), problem))


def check_bound(table: Table, bound: int, claim: dict[str, Any]) -> None:
    """Suppose that a solution is below the bound, and come to a contradiction."""
    rows = len(table.weights)
    kind = claim["argument"]
    parts = min(claim["m"], rows)
    room = min(claim["capacity"], rows)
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
    cutoff = target
    company_counts = others and heaviest * (others + 1) > target
    if company_counts:
        cutoff -= sum(floors(table)[:others])

    worth: Worth
    if kind == "labels":
        worth = plain_weights
        allowed = parts * target
    elif kind == "steps":
        worth, best = step_function(claim, target, room)
        allowed = parts * best
    else:
        require(kind == "multipliers", f"unknown argument {kind!r}")
        worth, allowed = multiplied(claim, target, rows)

    # No matching is worth less than all labels together, and no solution more than `allowed`.
    row_labels, column_labels = (whole(claim[key], key) for key in ("row_labels", "column_labels"))
    require((len(row_labels), len(column_labels)) == (rows, table.width), "a label is missing")
    require(max(column_labels) <= 0, "a column's label is above zero")
    for row, label in enumerate(row_labels):
        columns = table.columns[row]
        weights = table.weights[row]
        labels = (
            column_labels if len(columns) == table.width else [column_labels[at] for at in columns]
        )
        if min(map(sub, worth(row, weights), labels)) < label:
            edges = zip(weights, worth(row, weights), labels, strict=True)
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
    """Return rising floors: in any matching, the k-th lightest edge weighs at least the k-th."""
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
    rows = len(table.weights)
    lightest = [0, *accumulate(floors(table))]
    bounds = []
    for k in range((rows - 1) // parts + 1):  # some part has k + 1 of the k m + 1 heaviest rows
        bounds.append(lightest[rows - k * parts + k] - lightest[rows - k * parts - 1])
    # The k heaviest rows lie in k parts, with the rows that the other parts cannot hold.
    for k in range(1, parts + 1):
        forced = max(rows - (parts - k) * room - k, 0)
        bounds.append(-(-(lightest[rows] - lightest[rows - k] + lightest[forced]) // k))
    return max(bounds)


def plain_weights(_row: int, weights: Sequence[int]) -> Sequence[int]:
    """Return the weights, because in the assignment bound an edge is worth its weight."""
    return weights


def step_function(claim: dict[str, Any], target: int, room: int) -> tuple[Worth, int]:
    """Return what edges are worth, and the most that any part within the target is."""
    (unit,) = whole([claim["unit"]], "the unit")
    levels = whole((level for level, _ in claim["steps"]), "levels")
    values = [0, *whole((value for _, value in claim["steps"]), "values")]
    rising = levels == sorted(set(levels)) and values == sorted(values)
    require(
        unit > 0 and target >= 0 and rising and min(levels, default=0) >= 0, "the steps must rise"
    )
    places = claim["places"]
    require(places is None or places >= room, "a pattern has fewer places than a part has room")
    require(places or 0 not in levels, "without a limit on places, no step may be at a size of 0")
    best = knapsack(list(zip(levels, values[1:], strict=True)), target // unit, places)
    is_as_claimed = whole([claim["best_pattern"]], "patterns") == [best]
    require(is_as_claimed, "the best pattern is worth something else")

    def worth(_: int, weights: Sequence[int]) -> list[int]:
        return [values[bisect_right(levels, weight // unit)] for weight in weights]

    return worth, best


def knapsack(items: list[tuple[int, int]], space: int, places: int | None) -> int:
    """Return the most value that so many items, or any number, can have within that space.

    An item is a size and a value, by rising size, and may be taken repeatedly. Only the patterns
    that no smaller one equals in value are kept (Nemhauser and Ullmann, Management Science, 1969),
    so few items mean little work, however many digits their sizes have.
    """
    front = {0: 0}
    new = [(0, 0)]
    steps = 0
    for _ in range(places or space):
        steps += len(new) * len(items) + len(front)
        is_affordable = steps <= MOST_KNAPSACK_STEPS and len(front) <= MOST_KNAPSACK_SIZES
        require(is_affordable, "the knapsack is too large")
        best = dict(front)
        for size, value in new:
            for more_size, more_value in items[: bisect_right(items, (space - size, math.inf))]:
                if best.get(size + more_size, -1) < value + more_value:
                    best[size + more_size] = value + more_value
        kept = [(0, best[0])]
        for size, value in sorted(best.items()):
            if value > kept[-1][1]:
                kept.append((size, value))
        new = [(size, value) for size, value in kept if front.get(size) != value]
        front = dict(kept)
        if not new:
            break
    return max(front.values())


def multiplied(claim: dict[str, Any], target: int, rows: int) -> tuple[Worth, int]:
    """Count each row with its part's multiplier, and a free row with the least of any part."""
    unit, *factors = whole([claim["unit"], *claim["multipliers"]], "multipliers")
    fixed = claim["fixed"] or [FREE] * rows
    parts = min(claim["m"], rows)
    pinned = set(fixed) - {FREE}
    enough = len(factors) >= parts and len(factors) > max(fixed)
    require(unit > 0 and enough and min(factors) >= 0, "each part needs a multiplier of 0 or more")
    # A solution uses at most `parts` parts. Those without fixed rows are alike, so they may be
    # taken to be the ones with the least multipliers.
    others = sorted(factor for part, factor in enumerate(factors) if part not in pinned)
    used = [factors[part] for part in pinned] + others[: parts - len(pinned)]
    least = min(used)
    by_row = [least if part == FREE else factors[part] for part in fixed]

    def worth(row: int, weights: Sequence[int]) -> list[int]:
        return [weight // unit * by_row[row] for weight in weights]

    return worth, sum(used) * (target // unit)


# Reading the table.


class Costs(NamedTuple):
    """The user's table."""

    width: int
    edges: list[dict[int, Decimal]]
    """Each row's costs, by column."""
    reading: str
    """What its cells were taken for."""
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    parts: tuple[int, int] | None = None
    """m and the capacity, which only a text instance has."""
    corner: str = ""
    """The heading of the rows' names."""


def number(text: str) -> Decimal:
    """Read a number. Its size is checked on the text, since 1e999999999 would never be added up."""
    found = NUMBER.fullmatch(text)
    if found is None:
        raise Rejected(f"{text[:30]!r} is not a plain number; {AS_WRITTEN}")
    in_range = len(text) <= MOST_DIGITS and abs(int((found[2] or "e0")[1:])) <= MOST_EXPONENT
    require(in_range, f"{text[:30]!r} has too many digits, or too large an exponent")
    require(Decimal(text) >= 0, f"{text[:30]!r} is negative")
    return Decimal(text)


def text_of(path: str | Path) -> str:
    data = Path(path).read_bytes()
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        raise Rejected(f"{path} is not UTF-8 text; {AS_WRITTEN}") from None


def cells_of(text: str) -> list[list[str]]:
    """Split at tabs or semicolons if every line has one, and otherwise at commas."""
    is_ours = text.startswith((f"{CORNER},", f'"{CORNER}",'))  # whatever its names hold
    for delimiter in "," if is_ours else "\t;,":
        records = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        lines = [[cell.strip() for cell in line] for line in records if any(map(str.strip, line))]
        if all(len(line) > 1 for line in lines):
            break
    require(lines, "a file is empty")
    return lines


def quoted(cells: Sequence[str]) -> str:
    return repr(",".join(cells)[:60])


def is_word(cell: str) -> bool:
    """Tell whether the cell can only be a name: it is no amount, and no mark of a missing edge."""
    is_cost = cell.lower() in MISSING or AMOUNT.fullmatch(cell) or NUMBER.fullmatch(cell)
    return not is_cost and any(map(str.isalnum, cell))


def read_table(text: str, flags: argparse.Namespace) -> Costs:
    if re.match(r"\s*\d+([ \t]+\d+){4}[ \t]*[\r\n]+[ \t]*\d+([ \t]+\d+){2}\s*([\r\n]|$)", text):
        return read_text_instance(text)
    lines = cells_of(text)
    require(len(set(map(len, lines))) == 1, f"the table's lines differ in length; {AS_WRITTEN}")
    if lines[0][0] == CORNER:
        return read_matrix(lines, top=True, side=True)
    if len(lines[0]) == 3 and not flags.names:
        is_named_twice = len(lines) > 1 and all(is_word(line[1]) for line in lines[1:])
        if is_named_twice or lines[0] == ["row", "column", "cost"]:
            return read_edges(lines)
    if flags.names:
        top = flags.names in ("both", "columns")
        side = flags.names in ("both", "rows")
    else:
        top, side = find_names(lines)
    # NumPy's savetxt prints each double with 19 digits, which stand for that double and no more.
    long = [cell for line in lines[top:] for cell in line[side:] if len(cell) > 15]
    if all(NUMPY_DOUBLE.fullmatch(cell) and f"{float(cell):.18e}" == cell for cell in long):
        for line in lines[top:]:
            line[side:] = [repr(float(cell)) if len(cell) > 15 else cell for cell in line[side:]]
    return read_matrix(lines, top=top, side=side)


def are_words(corner: str, cells: list[str]) -> bool:
    """Tell whether this first line or column holds words, and nothing that may be a cost."""
    # Letters such as X and M also mark a missing edge. They are names under a heading of names.
    are_letters = is_word(corner) and len(set(cells)) == len(cells) and "".join(cells).isalpha()
    has_an_amount = any(map(AMOUNT.fullmatch, [corner, *cells]))
    return (are_letters or any(map(is_word, cells))) and not has_an_amount


def find_names(lines: list[list[str]]) -> tuple[bool, bool]:
    """Tell whether the first line holds names, and whether the first column does.

    Words are names, since they can be no costs. Numbers are costs, unless --names says otherwise.
    """
    corner, *top = lines[0]
    side = [line[0] for line in lines[1:]]
    makes_way = corner == "" or "\\" in corner  # for names on both sides
    if makes_way and any(map(is_word, [corner, *top, *side])):
        return True, True
    if not side:
        return False, is_word(corner)
    return are_words(corner, top), are_words(corner, side)


def read_matrix(lines: list[list[str]], *, top: bool, side: bool) -> Costs:
    edges = [
        {at: number(cell) for at, cell in enumerate(line[side:]) if cell.lower() not in MISSING}
        for line in lines[top:]
    ]
    reading = "a matrix"
    if top:
        reading += ". Its first line holds names, not costs"
    if side:
        reading += ". Its first column holds names, not costs"
    row_names = [line[0] for line in lines[top:]] if side else None
    column_names = lines[0][side:] if top else None
    return Costs(len(lines[0]) - side, edges, reading, row_names, column_names, corner=lines[0][0])


def read_edges(lines: list[list[str]]) -> Costs:
    """Read a row, a column and a cost per line. They are numbered as they first appear."""
    first, *others = lines
    comes_again = any(line[0] == first[0] or line[1] == first[1] for line in others)
    has_heading = first == ["row", "column", "cost"] or (
        is_word(first[2]) and first[2][0].isalpha() and not comes_again
    )
    rows: dict[str, dict[int, Decimal]] = {}
    columns: dict[str, int] = {}
    for row, column, cell in others if has_heading else lines:
        edges = rows.setdefault(row, {})
        at = columns.setdefault(column, len(columns))
        if cell.lower() not in MISSING:
            cost = number(cell)
            require(edges.setdefault(at, cost) == cost, "an edge is listed with two costs")
    start = f"below a heading, {quoted(first)}" if has_heading else "from the first line on"
    reading = f"a list of edges {start}"
    return Costs(len(columns), [*rows.values()], reading, [*rows], [*columns], corner=first[0])


def read_text_instance(text: str) -> Costs:
    first, *lines = [line.split() for line in text.splitlines() if line.strip()]
    rows, width, m, capacity, count = map(int, first)
    require(count == len(lines), "the instance does not have as many edges as it declares")
    require(rows <= count, "a row has no edge")
    edges: list[dict[int, Decimal]] = [{} for _ in range(rows)]
    for row, column, weight in (map(int, line) for line in lines):
        require(0 <= row < rows and 0 <= column < width, "an edge is out of range")
        cost = number(str(weight))
        require(edges[row].setdefault(column, cost) == cost, "an edge is listed with two costs")
    return Costs(width, edges, "a text instance", parts=(m, capacity))


def weighed(costs: Costs, claim: dict[str, Any]) -> tuple[Table, Decimal | None]:
    """Return the weights that the argument is about, and the largest cost if any was rounded.

    Rounding down keeps a bound on the weights true of the costs. And a solution below the bound
    has no edge above it, so edges above a ceiling that is at least the bound may be left out.
    """
    ceiling = math.inf
    if claim["ceiling"] is not None:
        require(
            number(claim["lower_bound"]) <= number(claim["ceiling"]),
            "the bound is above the ceiling",
        )
        ceiling = float(claim["ceiling"])
    table = Table(costs.width, [], [])
    largest = Decimal(0)
    rounded = False
    for edges in costs.edges:
        columns = sorted(at for at, cost in edges.items() if float(cost) <= ceiling)
        require(columns, "a row has no edge")
        scaled = [edges[at].scaleb(claim["decimals"], EXACT) for at in columns]
        weights = [int(value.to_integral_value(ROUND_FLOOR)) for value in scaled]
        require(max(weights) < 2**63, "the certificate is of another table")
        rounded |= scaled != weights
        largest = max(largest, *(edges[at] for at in columns))
        table.columns.append(columns)
        table.weights.append(weights)
    return table, largest if rounded else None


# Reading the plan and the fixed rows.


def plain_name(cell: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    name = cell[1:].strip() if re.match(r"'+\s*[=+\-@]", cell) else cell
    return normalize("NFC", name)


class Finder:
    """Finds rows, or columns: by name, or by number from 1 where the table has no names."""

    def __init__(self, what: str, names: Sequence[str] | None, count: int) -> None:
        self.what = what
        self.count = count
        self.named: dict[str, list[int]] = defaultdict(list)
        for at, name in enumerate(names or ()):
            self.named[plain_name(name) or f"{what} {at + 1}"].append(at)
        # A plan tells equal names apart as "Crane (1)" and "Crane (2)".
        for name, places in list(self.named.items()):
            for turn, at in enumerate(places if len(places) > 1 else [], 1):
                self.named.setdefault(f"{name} ({turn})", [at])
        self.used: set[int] = set()

    def find(self, cell: str) -> list[int]:
        if self.named:
            return self.named.get(plain_name(cell), [])
        is_number = cell.isdecimal() and len(cell) < 19 and 1 <= int(cell) <= self.count
        return [int(cell) - 1] if is_number else []

    def take(self, cell: str, fits: Callable[[int], bool] = lambda _: True) -> int:
        """Use up a row or column. Of several with one name, take the first unused one that fits."""
        choices = self.find(cell)
        require(choices, f"the table has no {self.what} {cell[:40]!r}")
        unused = [at for at in choices if at not in self.used]
        require(unused, f"the {self.what} {cell[:40]!r} is used twice")
        chosen = next(filter(fits, unused), unused[0])
        self.used.add(chosen)
        return chosen


class Line(NamedTuple):
    """What a plan says of one row."""

    column: int
    part: str
    is_misstated: bool = False
    """Whether the plan gives a cost that is not the table's."""


def plan_lines(text: str) -> list[dict[str, str]]:
    """Return the cells of each line by role. The text format has no `row`, and counts from 0."""
    if re.fullmatch(r"[\d\s]*", text):
        pairs = (line.split() for line in text.splitlines() if line.strip())
        return [{"position": column, "part": str(int(part) + 1)} for column, part in pairs]
    heading, *lines = cells_of(text)
    roles = [word.lower() for word in heading]
    require({"row", "column", "part"} <= set(roles), "the plan needs row, column and part")
    return by_role(lines, roles, ("row", "column", "part", "cost"), "the plan")


def by_role(
    lines: list[list[str]], roles: list[str], known: Sequence[str], what: str
) -> list[dict[str, str]]:
    """Give each cell its column's role. A filled cell without a role of its own is rejected."""
    for line in lines:
        for role, cell in zip_longest(roles, line, fillvalue=""):
            require(
                not cell or (role in known and roles.count(role) == 1),
                f"the role of {cell[:40]!r} in {what} is not certain; use the headings "
                f"{', '.join(known)}, or the files that `run` wrote (.table.csv and .fixed.csv)",
            )
    return [defaultdict(str, zip(roles, line, strict=False)) for line in lines]


def read_plan(
    lines: list[dict[str, str]], costs: Costs, claim: dict[str, Any], taken: list[str]
) -> list[Line]:
    """Return the plan by row. Its own costs play no part in the objective."""
    rows = len(costs.edges)
    require(len(lines) == rows, f"the plan has {len(lines)} lines for {rows} rows; {AS_WRITTEN}")
    if "position" in lines[0]:
        return [Line(int(line["position"]), line["part"]) for line in lines]
    row_finder = Finder("row", costs.row_names, rows)
    column_finder = Finder("column", costs.column_names, costs.width)
    # A text instance has no names. To place a plan that has some, we must borrow them.
    borrowed = len(taken)
    if costs.parts and not all(row_finder.find(line["row"]) for line in lines):
        row_finder = Finder("row", [line["row"] for line in lines], rows)
        taken.append("that the plan lists the rows in the instance's order")
    if costs.parts and not all(column_finder.find(line["column"]) for line in lines):
        column_finder = Finder("column", claim["column_names"], costs.width)
        taken.append("the names of the columns")

    unit = Decimal(1).scaleb(-claim["decimals"])
    plan: dict[int, Line] = {}
    for line in lines:
        stated = number(line["cost"]) if line["cost"] else None
        row = row_finder.take(line["row"])
        edges = costs.edges[row]
        column = column_finder.take(line["column"], lambda at: edges.get(at) == stated)  # noqa: B023
        agrees = stated is not None and abs(stated - edges.get(column, stated + unit)) < unit
        # With borrowed names, the costs are all that ties a line to its edge.
        is_tied = agrees or len(taken) == borrowed
        require(is_tied, f"the cost of row {line['row'][:40]!r} is not the instance's")
        require(line["part"], f"row {line['row'][:40]!r} has no part")
        plan[row] = Line(column, plain_name(line["part"]), stated is not None and not agrees)
    return [plan[row] for row in range(rows)]


def part_name(part: int, claim: dict[str, Any]) -> str:
    names = claim["part_names"] or []
    return plain_name(names[part]) if part < len(names) else str(part + 1)


class Problem(NamedTuple):
    m: int
    capacity: int
    fixed: dict[int, str]
    fixed_columns: dict[int, int]
    heading: Sequence[str] = ()
    """The cells of the line that was skipped above the fixed rows, if one was."""


def is_heading_of_fixed_rows(cells: list[str], costs: Costs) -> bool:
    """Tell whether a first line can only be a heading. A line that could be data never is."""
    words = [cell.lower() for cell in cells]
    if words == ["row", "column", "part"]:  # as `run` writes it, even if a row is named "row"
        return True
    names = {" ".join(name.lower().split()) for name in costs.row_names or ()}
    could_be_data = " ".join(words[0].split()) in names or any(map(AMOUNT.fullmatch, cells))
    # Only a whole word counts, since "north slot" may be a row whose name is mistyped.
    heads_the_rows = words[0] in (*HEADINGS_OF_ROWS, costs.corner.lower())
    has_one_of_our_headings = not {"row", "column", "part"}.isdisjoint(words)
    return (heads_the_rows or has_one_of_our_headings) and not could_be_data


def with_fixed_rows(problem: Problem, text: str, costs: Costs) -> Problem:
    """Add to the problem each row's part that it must be in, and column that it must have."""
    lines = cells_of(text)
    rows = Finder("row", costs.row_names, len(costs.edges))
    columns = Finder("column", costs.column_names, costs.width)
    known = "row", "column", "part"
    skipped = lines.pop(0) if is_heading_of_fixed_rows(lines[0], costs) else []
    heading = [word.lower() for word in skipped]
    roles = [
        word if word in known else role_of(at, cells, columns, "row" in heading)
        for at, (word, *cells) in enumerate(zip_longest(heading, *lines, fillvalue=""))
    ]
    fixed_parts = {}
    fixed_columns = {}
    for line in by_role(lines, roles, known, "the fixed rows"):
        is_clear = len(rows.find(line["row"])) < 2 and len(columns.find(line["column"])) < 2
        require(is_clear, f"the table has a name of {line['row'][:40]!r} twice; {AS_WRITTEN}")
        row = rows.take(line["row"])
        if line["part"]:
            fixed_parts[row] = plain_name(line["part"])
        if line["column"]:
            fixed_columns[row] = columns.take(line["column"])
    return problem._replace(fixed=fixed_parts, fixed_columns=fixed_columns, heading=skipped)


def role_of(position: int, cells: list[str], columns: Finder, has_rows: bool) -> str:
    """Return the role of a column of the fixed rows that lacks our heading, if that is certain."""
    if position == 0 and not has_rows:
        return "row"
    if all(is_word(cell) and columns.find(cell) for cell in cells if cell):
        return "column" if any(cells) else ""
    # A number could be a part or the position of a column, unless the columns have names.
    return "" if any(map(columns.find, cells)) else "part"


# The verdict.


def problem_of(
    flags: argparse.Namespace, costs: Costs, claim: dict[str, Any], taken: list[str]
) -> Problem:
    rows = len(costs.edges)
    if flags.stated:
        require(flags.m or costs.parts, "with --capacity or --fixed, --m is needed too")
        # As in `run`, a text instance's capacity goes with its own m only.
        m, capacity = (
            costs.parts if costs.parts and flags.m in (None, costs.parts[0]) else (flags.m, rows)
        )
        problem = Problem(m, flags.capacity or capacity, {}, {})
        return with_fixed_rows(problem, text_of(flags.fixed), costs) if flags.fixed else problem
    parts = whole(claim["fixed"] or [FREE] * rows, "the fixed parts")
    require(len(parts) == rows and min(parts) >= FREE, "the fixed rows do not fit the table")
    fixed = {row: part_name(part, claim) for row, part in enumerate(parts) if part != FREE}
    m, capacity = costs.parts or (claim["m"], claim["capacity"])
    if not costs.parts:
        taken.append(f"m = {m}, capacity {capacity}")
    names = costs.row_names or [str(row + 1) for row in range(rows)]
    listed = [f"{names[row]!r} in part {part!r}" for row, part in fixed.items()]
    columns = fixed_columns_in(claim)
    for row, column in columns.items():
        name = repr(costs.column_names[column]) if costs.column_names else column + 1
        listed.append(f"{names[row]!r} on column {name}")
    more = f" and {len(listed) - 10} more" if len(listed) > 10 else ""
    taken.append(f"fixed rows: {', '.join(listed[:10])}{more}" if listed else "no fixed rows")
    return Problem(m, capacity, fixed, columns)


def fixed_columns_in(claim: dict[str, Any]) -> dict[int, int]:
    wanted = whole(claim.get("fixed_columns", ()), "the fixed columns")
    return {row: column for row, column in enumerate(wanted) if column != FREE}


def objective_of(
    plan: list[Line], costs: Costs, problem: Problem, part_names: Iterable[str] = ()
) -> Decimal:
    """Return the largest load, from the costs as given, if the plan solves the problem."""
    require(len({line.column for line in plan}) == len(plan), "a column is used twice")
    loads: dict[str, Decimal] = defaultdict(Decimal)
    for row, (column, part, _) in enumerate(plan):
        name = repr(costs.row_names[row]) if costs.row_names else row + 1
        require(column in costs.edges[row], f"row {name} has no edge to its column")
        require(problem.fixed.get(row, part) == part, f"row {name} is not in its fixed part")
        require(
            problem.fixed_columns.get(row, column) == column,
            f"row {name} has left its fixed column",
        )
        loads[part] = EXACT.add(loads[part], costs.edges[row][column])
    require(len(loads) <= problem.m, f"the plan has {len(loads)} parts, but m is {problem.m}")
    named = set(map(plain_name, part_names))
    for part in loads.keys() - named:
        in_range = not NUMBER.fullmatch(part) or 1 <= number(part) <= problem.m
        require(in_range, f"there is no part {part}; m is {problem.m}")
    size = max(Counter(line.part for line in plan).values())
    overfull = f"a part has {size} rows; the capacity is {problem.capacity}, so it is overfull"
    require(size <= problem.capacity, overfull)
    return max(loads.values())


def applied_to(problem: Problem, rows: int, claim: dict[str, Any]) -> dict[str, Any]:
    """Make the certificate's argument about this problem, and not about the one it describes."""
    # Which multiplier goes with which part is up to the argument, if no two parts share one.
    count = len(claim.get("multipliers", ()))
    numbers = {part_name(part, claim): part for part in range(count)}
    for name in problem.fixed.values():
        numbers.setdefault(name, count + len(numbers))
    fixed = [numbers[problem.fixed[row]] if row in problem.fixed else FREE for row in range(rows)]
    return claim | {"m": problem.m, "capacity": problem.capacity, "fixed": fixed}


def needed_rounding(largest: Decimal, objective: Decimal, rows: int) -> Decimal:
    """Return the coarsest rounding under which a plan may still be called optimal.

    Loads are added in 53 bits, so the largest cost keeps 15 digits, or fewer with many rows. A cost
    far above the objective is no reason to round: a ceiling can leave it out.
    """
    most_weight = min(2**53 // (rows + 1), 10**15)
    largest = min(largest, 1001 * objective)
    return Decimal(1).scaleb(-Context(prec=99).divide(most_weight, largest).adjusted())


def shown(value: Decimal) -> str:
    value = value.normalize(EXACT)
    return format(value, "f" if abs(value.adjusted()) < 25 else "e")


def verdict(flags: argparse.Namespace) -> tuple[int, list[str]]:
    """Return the exit status, and the lines to print."""
    claim = json.loads(text_of(flags.certificate))
    check_claim(claim)
    number(claim["lower_bound"])  # an absurd one is rejected before any work
    taken: list[str] = []
    lines = plan_lines(text_of(flags.plan))
    if lines and "position" in lines[0]:  # its parts are numbers, and no name may merge them
        claim["part_names"] = None
    costs = read_table(text_of(flags.table), flags)
    require(costs.edges, "the table has no rows")
    if costs.parts and claim["decimals"]:  # a common factor changes no verdict
        for edges in costs.edges:
            edges.update({at: cost.scaleb(-claim["decimals"], EXACT) for at, cost in edges.items()})
        taken.append(f"that a weight of 1 is a cost of 1e{-claim['decimals']}")
    problem = problem_of(flags, costs, claim, taken)
    plan = read_plan(lines, costs, claim, taken)
    part_names = [*problem.fixed.values(), *(claim["part_names"] or [])]
    status, outcome = judge(objective_of(plan, costs, problem, part_names), costs, problem, claim)

    said = [outcome, f"The table has {len(plan)} rows and {costs.width} columns: {costs.reading}."]
    if flags.fixed:
        columns = len(problem.fixed_columns)
        said.append(f"Rows fixed to a part: {len(problem.fixed)}. To a column: {columns}.")
    if problem.heading:
        said.append(f"The first line of the fixed rows is a heading: {quoted(problem.heading)}.")
    if misstated := sum(line.is_misstated for line in plan):
        said.append(f"The plan misstates {misstated} of its costs. The table's costs count.")
    if taken:
        said.append(f"Taken from the certificate, and not checked: {'; '.join(taken)}.")
    if not flags.stated:
        said.append("To state the problem yourself, give --m, and --capacity or --fixed if needed.")
    return status, said


def judge(
    objective: Decimal, costs: Costs, problem: Problem, claim: dict[str, Any]
) -> tuple[int, str]:
    """Prove the bound, and compare a valid plan's objective with it."""
    rows = len(costs.edges)
    for row, column in problem.fixed_columns.items():  # no solution has its other edges
        costs.edges[row] = {column: costs.edges[row][column]}
    table, largest_if_rounded = weighed(costs, claim)
    unit = Decimal(1).scaleb(-claim["decimals"])
    bound = EXACT.multiply(proven_bound(table, applied_to(problem, rows, claim)), unit)
    gap = EXACT.subtract(objective, bound)
    require(gap >= 0, "the bound cannot be right")

    status = 3 if gap else 0
    words = "Valid, with a gap" if gap else "Optimal"
    remark = ""
    if gap and largest_if_rounded is not None:
        precision = min(problem.capacity, rows) * unit  # the most that rounding takes off a load
        if unit > needed_rounding(largest_if_rounded, objective, rows):
            remark = " (the certificate rounds the costs more than this table needs)"
        elif gap < precision:
            status = 0
            words = f"Optimal to within {gap:.2e}"
            remark = f" (on the costs rounded down to {claim['decimals']} decimals)"
    count = len({*problem.fixed, *problem.fixed_columns})
    fixed = f", {count} of the rows fixed" if count else ""
    return status, (
        f"{words} for m = {problem.m}, capacity {problem.capacity}{fixed}: "
        f"objective {shown(objective)}, lower bound {shown(bound)}{remark}"
    )


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main(*arguments: str | Path) -> int:
    parser = argparse.ArgumentParser(
        "check_certificate", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("table", metavar="TABLE", help="a CSV matrix or edge list, or a text instance")
    add("plan", metavar="PLAN", help="a plan's CSV, or a solution in the text format")
    add("certificate", metavar="CERTIFICATE", help="the JSON file beside the plan")
    add("--m", type=positive, metavar="M", help="the number of parts")
    add("--capacity", type=positive, metavar="U", help="the most rows in a part (default: any)")
    add("--fixed", metavar="FILE", help="a CSV file of rows and the columns or parts they keep")
    add("--names", choices=("both", "rows", "columns", "none"), help="what has names in a matrix")
    flags = parser.parse_args(list(map(str, arguments)))
    flags.stated = bool(flags.m or flags.capacity or flags.fixed)
    csv.field_size_limit(2**31 - 1)
    try:
        status, lines = verdict(flags)
    except Rejected as reason:
        status = 1
        lines = [f"Rejected: {reason}"]
    except OSError as error:
        status = 1
        lines = [f"Rejected: {error.filename}: {error.strerror}"]
    except Exception as error:  # a file with any other shape proves nothing
        cause = f"{type(error).__name__}: {error}"[:200]
        status = 1
        lines = [f"Rejected: a file is not what it should be ({cause})"]
    encoding = sys.stdout.encoding or "utf-8"  # a name may be in any script
    with suppress(BrokenPipeError):  # the reader has seen enough, as `head` has
        print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
