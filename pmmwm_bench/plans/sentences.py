"""What is said of a plan, on the screen, on its page and in its workbook."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..errors import counted, listing
from ..formats.escaping import one_line
from ..formats.names import distinct
from ..problem.instance import Instance
from ..problem.result import Result
from ..problem.scaling import EXACT
from ..problem.terms import Terms

_MOST_FIXED_ROWS_NAMED = 5


class Change(NamedTuple):
    """How one row differs from the start. What the start no longer had is empty."""

    row: int
    old_column: str
    new_column: str
    old_part: str
    new_part: str


def fixed_rows(instance: Instance) -> list[int]:
    """Return the rows whose part or column is fixed."""
    sides = [side >= 0 for side in (instance.fixed, instance.fixed_columns) if side is not None]
    return np.flatnonzero(np.any(sides, axis=0)).tolist() if sides else []


def _has_a_capacity(instance: Instance) -> bool:
    """A part that may take all the rows is not limited."""
    return instance.capacity < instance.n


def conditions(instance: Instance) -> str:
    """Say which plans a bound holds for, if not for all. The words follow "no plan"."""
    words = ""
    if _has_a_capacity(instance):
        words += f" with at most {instance.terms.rows(instance.capacity)} in a part"
    if fixed := fixed_rows(instance):
        names = distinct(instance.row_names) or range(1, instance.n + 1)
        named = listing([one_line(str(names[row])) for row in fixed], _MOST_FIXED_ROWS_NAMED)
        words += f" that keeps the fixed {'rows' if fixed[1:] else 'row'} ({named})"
    return words


def headline(instance: Instance, result: Result) -> str:
    largest = f"The largest load is {instance.terms.amount(result.exact_objective)}"
    if result.optimal:
        rounding = " by more than rounding" if result.precision else ""
        return f"{largest}, and no plan{conditions(instance)} does better{rounding}."
    bound = instance.terms.amount(result.exact_lower_bound)
    return f"{largest}. A better plan may exist, but none{conditions(instance)} below {bound}."


def verdict(instance: Instance, result: Result) -> str:
    given = [f"the capacity of {instance.capacity:,}"] if _has_a_capacity(instance) else []
    given += ["the fixed rows"] if fixed_rows(instance) else []
    return result.verdict + (f", given {' and '.join(given)}" if given else "")


def findings(instance: Instance, result: Result) -> list[str]:
    terms = instance.terms
    sentences = [
        f"The plan splits {terms.rows(instance.n)} into {counted(instance.m, 'part')}.",
        f"It is {verdict(instance, result)}.",
    ]
    for what, fixed in (("part", instance.fixed), (terms.column.lower(), instance.fixed_columns)):
        if fixed is not None:
            count = int(np.count_nonzero(fixed >= 0))
            sentences.append(f"The {what} was fixed for {terms.rows(count)}.")
    if change := against_the_start(instance, result, terms):
        sentences.append(f"Against the starting plan, {change}.")
    if left := left_over(instance, result, 12):
        sentences.append(f"The plan leaves out {left}.")
    return sentences


def loads_before(instance: Instance, result: Result) -> tuple[Decimal, ...]:
    """Return the loads of the start as the user gave it, unless some row's cost is not known."""
    start = result.start
    if start is None:
        return ()
    if not start.repaired_rows:
        return start.exact_loads
    table = instance.whole or instance  # with the edges that fixed columns rule out
    is_whole = min(start.matching.min(), start.partition.min()) >= 0
    if not is_whole or table.storage.of(start.matching).min() < 0:
        return ()
    loads = [Decimal()] * len(start.exact_loads)
    for part, cost in zip(start.partition.tolist(), table.exact_costs(start.matching), strict=True):
        loads[part] = EXACT.add(loads[part], cost)
    return tuple(loads)


def against_the_start(instance: Instance, result: Result, terms: Terms) -> str | None:
    if result.start is None:
        return None
    loads = loads_before(instance, result)
    before = max(loads, default=Decimal())
    after = result.exact_objective
    count = result.start.changed_rows
    changed = f"{terms.rows(count)} {'changes' if count == 1 else 'change'}"
    if not count:
        return "nothing is gained, so the plan stays as it is"
    if result.start.repaired_rows:
        forced = (
            f"{changed}, of which {result.start.repaired_rows:,} had to because it no longer fits"
        )
        goes = f"the largest load goes from {terms.amount(before)} to {terms.amount(after)}"
        return f"{goes}, and {forced}" if loads else forced
    falls = f"the largest load falls from {terms.amount(before)} to {terms.amount(after)}"
    return f"{falls}, which is {_percent(before, after)} less, and {changed}"


def _percent(before: Decimal, after: Decimal) -> str:
    share = 100 * (before - after) / before if before else Decimal()
    return f"{share:.1f}%" if share >= 0.05 else f"{float(share):.1g}%"


def column_names(instance: Instance) -> list[str] | range:
    names = distinct(instance.column_names)
    return list(names) if names else range(1, instance.columns + 1)


def unused_columns(instance: Instance, result: Result) -> list[str | int]:
    names = column_names(instance)
    unused = np.setdiff1d(np.arange(instance.columns), result.matching)
    return [names[column] for column in unused.tolist()]


def left_over(instance: Instance, result: Result, most: int) -> str | None:
    names = [one_line(str(name)) for name in unused_columns(instance, result)]
    return f"{instance.terms.columns(len(names))}: {listing(names, most)}" if names else None


def changes(instance: Instance, result: Result) -> Iterator[Change]:
    if result.start is None:
        return
    names = column_names(instance)
    old = result.start
    for row in np.flatnonzero(
        (old.matching != result.matching) | (old.partition != result.partition)
    ):
        column = int(old.matching[row])
        part = int(old.partition[row])
        yield Change(
            int(row),
            str(names[column]) if column >= 0 else "",
            str(names[result.matching[row]]),
            instance.part_name(part) if part >= 0 else "",
            instance.part_name(int(result.partition[row])),
        )
