"""Fitting the fixed rows and the start that a user gave to an instance and its m parts."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..errors import InfeasibleError, InputError, listing
from ..kernels.arrays import Ints
from ..problem.costs import label
from ..problem.fixed import FREE_ROW
from ..problem.instance import Instance
from ..tables.layout.edge_list import lookalikes
from ..tables.plans import NO_COLUMN, Sheet, whole


def part_numbers(sheets: Sequence[Sheet], m: int) -> tuple[dict[str, int], list[str] | None]:
    """Return each spelling's part, and the parts' names unless they are just the numbers 1 to m."""
    lines = [(sheet.path, line) for sheet in sheets for line in sheet.lines if line.part]
    if all(1 <= (whole(line.part) or 0) <= m for _, line in lines):
        return {line.part: (whole(line.part) or 0) - 1 for _, line in lines}, None
    spellings = list(dict.fromkeys(line.part for _, line in lines))
    if pair := lookalikes(spellings):
        first, second = (spellings[at] for at in pair)
        path = next(path for path, line in lines if line.part == second)
        raise InputError(
            f"{path}: {first!r} and {second!r} may be one part or two; spell them alike, or rename "
            "one of them"
        )
    numbers: dict[str, int] = {}
    for path, line in lines:
        if numbers.setdefault(line.part, len(numbers)) == m:
            raise InputError(
                f"{path}: line {line.number}: {line.part[:60]!r} is one part more than --m {m} "
                f"allows, after {listing([repr(name) for name in numbers][:m])}"
            )
    # The parts that the user did not name get numbers that are not among the names.
    unused = (
        str(number) for number in range(len(numbers) + 1, 3 * m + 2) if str(number) not in numbers
    )
    return numbers, [
        *numbers,
        *(next(unused) for _ in range(min(m - len(numbers), len(lines) + 1000))),
    ]


def parts_in(sheet: Sheet, numbers: dict[str, int], instance: Instance, capacity: int) -> Ints:
    """Return each row's part, or FREE_ROW where the sheet gives none."""
    parts = np.full(instance.n, FREE_ROW)
    sizes = Counter[int]()
    for line in (line for line in sheet.lines if line.part):
        part = parts[line.row] = numbers[line.part]
        sizes[part] += 1
        if sizes[part] > capacity:
            raise InfeasibleError(
                f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)} "
                f"makes part {line.part!r} overfull; the capacity is {capacity}"
            )
    return parts


def columns_in(sheet: Sheet, instance: Instance) -> Ints:
    """Return each row's column, or NO_COLUMN where the sheet gives none."""
    columns = np.full(instance.n, NO_COLUMN)
    columns[[line.row for line in sheet.lines]] = [line.column for line in sheet.lines]
    return columns


def with_fixed_columns(sheet: Sheet, instance: Instance) -> Instance:
    columns = columns_in(sheet, instance)
    if instance.is_job_list or columns.max() == NO_COLUMN:
        return instance
    weights = instance.storage.of(np.maximum(columns, 0))
    for line in sheet.lines:
        if line.column != NO_COLUMN and weights[line.row] < 0:
            raise InfeasibleError(
                f"{sheet.path}: line {line.number}: row {label(instance.row_names, line.row)} has "
                f"no edge to column {label(instance.column_names, line.column)}"
            )
    try:
        return instance.keeping_columns(columns)
    except InfeasibleError as error:
        raise InfeasibleError(f"{sheet.path}: with these columns fixed, {error}") from error


def within_parts(start: Sheet, fixed: Sheet | None, m: int) -> tuple[Sheet, list[str]]:
    """Return the start without the parts that m has no room for, and their names.

    Of numbers, the highest go. Of names, those with the fewest rows, but none with a fixed row.
    """
    pinned = dict.fromkeys(line.part for line in (fixed.lines if fixed else ()) if line.part)
    sizes = Counter(line.part for line in start.lines if line.part)
    if len({*pinned, *sizes}) <= m:
        return start, []
    by_number = all(map(whole, sizes))
    others = sorted(sizes, key=lambda part: (whole(part) or 0) if by_number else -sizes[part])
    gone = [part for part in list(pinned | dict.fromkeys(others))[m:] if part not in pinned]
    lines = [line._replace(part="") if line.part in gone else line for line in start.lines]
    return Sheet(start.path, lines), gone


def start_in(sheet: Sheet, numbers: dict[str, int], instance: Instance) -> tuple[Ints, Ints]:
    """Return the matching and the partition, with -1 for what the sheet lacks.

    `solve` repairs the rest.
    """
    return columns_in(sheet, instance), parts_in(sheet, numbers, instance, instance.n)


def misfits(start: tuple[Ints, Ints], instance: Instance) -> list[str]:
    """Say which rows of a start have to move, and why."""
    columns, parts = start
    has_no_edge = (columns >= 0) & (instance.storage.of(np.maximum(columns, 0)) < 0)
    fixed = instance.given_parts
    sizes = np.bincount(parts + 1)
    reasons = {
        "are new": (columns < 0) & (parts < 0),
        "need another column": has_no_edge | ((columns < 0) & (parts >= 0)),
        "need another part": (columns >= 0) & ((parts < 0) | ((fixed >= 0) & (fixed != parts))),
        "share a part that is too full": (parts >= 0) & (sizes[parts + 1] > instance.capacity),
    }
    names = np.array([label(instance.row_names, row) for row in range(instance.n)])
    return [
        f"these rows {why}: {listing(names[rows].tolist())}"
        for why, rows in reasons.items()
        if rows.any()
    ]
