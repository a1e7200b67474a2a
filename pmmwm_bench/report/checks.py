"""What must hold of any results folder. A report that finds otherwise fails."""

from decimal import Decimal
from typing import Any

from ..algorithms.external.overrun import allowed_seconds, overrun_message
from ..problem.scaling import plain
from ..results.folder import Results
from ..results.rows import FAILED, Row, SolvedRow, is_altered, solved
from .pairs import wrongly_differing

Bounds = dict[str, SolvedRow]
"""Each instance's trustworthy row with the highest lower bound, by the instance's name."""


def scored_rows(results: Results) -> list[Row]:
    """Return the rows as they count in a comparison: a late run has no solution, whoever made it.

    An entrant's late run was ended and stored so. Ours are left to finish, for a planner's sake.
    The folder's limit is that of its generated instances. A user's table may have had any other.
    """
    limit = results.manifest["settings"].get("time_limit")
    if not isinstance(limit, int | float):
        return results.rows
    late: dict[str, Any] = {"status": FAILED, "error": overrun_message("run", limit), "trace": None}
    late["late"] = allowed_seconds(limit)
    return [
        Row(**vars(row) | late) if row.set and (row.seconds or 0) > allowed_seconds(limit) else row
        for row in results.rows
    ]


def find_problems(rows: list[Row], reference: list[SolvedRow]) -> list[tuple[str, str]]:
    """List each instance that fails a check, with the reason."""
    problems = []
    for pair in wrongly_differing(rows):
        values = ", ".join(f"{row.algorithm} {plain(row.objective)}" for row in pair)
        problems.append((pair.ls.instance, f"the objectives differ: {values}"))
    bounds = best_bounds([*rows, *reference])
    for row in rows:
        name = row.instance
        algorithm = row.algorithm
        if is_altered(row):
            problems.append((name, f"the row of {algorithm} was changed after it was stored"))
        elif not isinstance(row, SolvedRow):
            problems.append((name, f"{algorithm} failed: {row.error}"))
        elif row.objective < bounds[name].lower_bound:
            bound = plain(bounds[name].lower_bound)
            problems.append((name, f"{algorithm} is below the proven lower bound {bound}"))
    return sorted(problems)


def best_bounds(rows: list[Row]) -> Bounds:
    whole = [row for row in solved(rows) if not is_altered(row)]
    return {row.instance: row for row in sorted(whole, key=lambda row: row.lower_bound)}


def gap_percent(objective: Decimal, bound: Decimal) -> float:
    return float(100 * (objective - bound) / objective) if objective else 0.0
