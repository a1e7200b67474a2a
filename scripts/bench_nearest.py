"""How few rows change when a plan is given as the start: `python scripts/bench_nearest.py`."""

from itertools import permutations, product

import numpy as np
from joblib import Parallel, delayed
from measuring import heading, line, recorded, sized, some
from textbook import fewest_changes_in_cp_sat

from pmmwm_bench import Instance, generate, solve

FIRST_SEED = 1234
KINDS = ("PLANE", "YARD", "SKILL", "RAND")
Plan = tuple[np.ndarray, np.ndarray]


def fewest_changes(instance: Instance, objective: float, start: Plan) -> int:
    """Count the fewest changes by trying every matching with every partition."""
    rows = np.arange(instance.n)
    matchings = np.array(list(permutations(range(instance.columns), instance.n)))
    costs = instance.costs[rows, matchings]
    fewest = instance.n
    for parts in map(np.array, product(range(instance.m), repeat=instance.n)):
        member = parts[:, None] == np.arange(instance.m)
        fits = (costs @ member).max(axis=1) <= objective
        if member.sum(axis=0).max() <= instance.capacity and fits.any():
            changed = (matchings[fits] != start[0]) | (parts != start[1])
            fewest = min(fewest, int(changed.sum(axis=1).min()))
    return fewest


def from_a_random_start(kind: str, seed: int) -> int:
    """How many more rows change than the fewest."""
    rng = np.random.default_rng(seed)
    m = 2 + seed % 2
    instance = generate(kind, 7, m, seed=seed)
    start = rng.permutation(7), rng.permutation(7) % m
    result = solve(instance, start=start)
    assert result.start is not None
    return result.start.changed_rows - fewest_changes(instance, result.objective, start)


def from_a_spoilt_plan(kind: str, n: int, spoilt: int, seed: int) -> int:
    """How many more rows change than were spoilt. Undoing the damage would change just those."""
    instance = generate(kind, n, n // 10, 10, seed)
    best = solve(instance)
    rows = np.random.default_rng(seed).choice(n, spoilt, replace=False)
    matching = best.matching.copy()
    matching[rows] = matching[np.roll(rows, 1)]
    result = solve(instance, start=(matching, best.partition))
    assert result.start is not None
    return max(result.start.changed_rows - spoilt, 0)


def after_costs_change(kind: str, n: int, seed: int) -> tuple[int, bool]:
    """How many more rows change than in CP-SAT's best plan, and whether that is proven best."""
    before = generate(kind, n, n // 4, 4, seed)
    plan = solve(before)
    rows = np.random.default_rng(seed).choice(n, 2, replace=False)
    costs = before.costs.copy()
    costs[rows, plan.matching[rows]] = np.rint(costs[rows, plan.matching[rows]] * 1.5)
    after = Instance(costs, before.m, before.capacity)
    start = plan.matching, plan.partition
    result = solve(after, start=start)
    assert result.start is not None
    fewest, is_proven = fewest_changes_in_cp_sat(after, result, 20)
    return result.start.changed_rows - fewest, is_proven


def summary(excess: list[int]) -> list[int]:
    return [len(excess), excess.count(0), sum(rows <= 2 for rows in excess), max(excess)]


def main() -> None:
    heading("Rows changed", "start", "tables", "no more", "at most 2 more", "most more")
    everywhere = Parallel(sized(-1, 1), batch_size=1)
    cases = product(KINDS, range(FIRST_SEED, FIRST_SEED + 10))
    excess = everywhere(delayed(from_a_random_start)(*case) for case in some(cases))
    line("7 rows, at random", *summary(excess))
    for n in some((40, 120, 300)):
        spoilt = product(KINDS, [n], (2, 4), (FIRST_SEED, FIRST_SEED + 1))
        excess = everywhere(delayed(from_a_spoilt_plan)(*case) for case in some(spoilt))
        line(f"{n} rows, 2 or 4 spoilt", *summary(excess))
    for n in some((12, 20)):
        costlier = product(KINDS, [n], range(FIRST_SEED, FIRST_SEED + 3))
        found = everywhere(delayed(after_costs_change)(*case) for case in some(costlier))
        proven = sum(is_proven for _, is_proven in found)
        title = f"{n} rows, 2 costs raised by half (the fewest is proven on {proven})"
        line(title, *summary([excess for excess, _ in found]))


if __name__ == "__main__":
    with recorded():
        main()
