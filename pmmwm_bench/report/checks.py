"""What must hold of any results folder. A report that finds otherwise fails."""

from decimal import Decimal

from ..problem.scaling import plain
from ..results.rows import Row, SolvedRow, solved
from .pairs import BySetting, wrongly_differing

FAILED_GAP = 100.0

Bounds = dict[str, SolvedRow]
"""Each instance's trustworthy row with the highest lower bound, by the instance's name."""


def find_problems(
    rows: list[Row], reference: list[SolvedRow], by_setting: BySetting
) -> list[tuple[str, str]]:
    """List each instance that fails a check, with the reason."""
    problems = []
    for pair in wrongly_differing(by_setting):
        values = ", ".join(f"{row.algorithm} {plain(row.objective)}" for row in pair)
        problems.append((pair.ls.instance, f"the objectives differ: {values}"))
    bounds = best_bounds([*rows, *reference])
    for row in rows:
        name = row.instance
        algorithm = row.algorithm
        if row.is_altered:
            problems.append((name, f"the row of {algorithm} was changed after it was stored"))
        elif not isinstance(row, SolvedRow):
            problems.append((name, f"{algorithm} failed: {row.error}"))
        elif row.objective < bounds[name].lower_bound:
            bound = plain(bounds[name].lower_bound)
            problems.append((name, f"{algorithm} is below the proven lower bound {bound}"))
    return sorted(problems)


def best_bounds(rows: list[Row]) -> Bounds:
    whole = [row for row in solved(rows) if not row.is_altered]
    return {row.instance: row for row in sorted(whole, key=lambda row: row.lower_bound)}


def best_objectives(rows: list[Row]) -> dict[str, Decimal]:
    best: dict[str, Decimal] = {}
    for row in solved(rows):
        is_better = row.instance not in best or row.objective < best[row.instance]
        if is_better and not row.is_altered:
            best[row.instance] = row.objective
    return best


def gap_percent(objective: Decimal, bound: Decimal) -> float:
    return float(100 * (objective - bound) / objective) if objective else 0.0


def gap_of(row: Row, bounds: Bounds) -> float:
    """Return the run's gap to the best known bound, in percent."""
    if not isinstance(row, SolvedRow):
        return FAILED_GAP
    return gap_percent(row.objective, bounds.get(row.instance, row).lower_bound)
