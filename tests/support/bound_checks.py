"""Everything that sets a bound or `optimal`, against brute force on tables chosen to be awkward."""

import json
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pmmwm_bench import Instance, solve
from pmmwm_bench.algorithms.balance.decomposition import Decomposition, fitting_unit
from pmmwm_bench.algorithms.catalogue import ALGORITHMS, WITH_FIXED_ROWS
from pmmwm_bench.algorithms.context import Context
from pmmwm_bench.algorithms.first_solution import first_solution
from pmmwm_bench.bounds.argument import Argument
from pmmwm_bench.bounds.certificate import certificate
from pmmwm_bench.bounds.dual_feasible import NO_FUNCTION
from pmmwm_bench.bounds.question import Question, SearchStatus
from pmmwm_bench.bounds.reduced_cost_fixing import fix_by_reduced_costs
from pmmwm_bench.check_certificate import check
from pmmwm_bench.exact.branch_and_bound import branch_and_bound
from pmmwm_bench.exact.compact_mip import solve_compact_mip
from pmmwm_bench.exact.diving import dive
from pmmwm_bench.exact.gilmore_gomory import GilmoreGomoryLp
from pmmwm_bench.exact.pattern_mip import solve_pattern_mip
from pmmwm_bench.experiment.certifying import checked, plain_table
from pmmwm_bench.problem.scaling import in_units
from pmmwm_bench.problem.solution import Solution
from pmmwm_bench.stop import NEVER, Stop
from support.oracles import exact_optimum


class Case(NamedTuple):
    whole: np.ndarray
    """The costs times 10 ** decimals; -1 for no edge."""
    decimals: int
    m: int
    capacity: int
    fixed: list | None
    best: int
    rng: np.random.Generator


def nasty_tables(seed, count):
    for number in range(count):
        rng = np.random.default_rng([seed, number])
        rows, m = int(rng.integers(2, 8)), int(rng.integers(1, 5))
        shape = rows, min(rows + int(rng.choice([0, 0, 1, 3])), 8)
        high = int(rng.choice([3, 30, 1000, 10**4, 10**6, 10**10, 10**14, 10**18]))
        spread = high if rng.random() < 0.6 else min(high, int(rng.choice([2, 50])))
        whole = high - rng.integers(spread + 1, size=shape)
        if rng.random() < 0.3:  # equal columns, or a row's term plus a column's
            whole = whole[:, :1] // 2 + whole[:1] // 2 * rng.integers(2)
        if rng.random() < 0.2:
            whole[-1] = whole[0]
        missing = rng.random(shape) < rng.choice([0, 0.3, 0.7])
        missing[np.arange(rows), rng.permutation(shape[1])[:rows]] = False
        whole[missing] = -1
        capacity, fixed = -(-rows // m) + int(rng.choice([0, 0, 1, rows])), None
        if rng.random() < 0.3:
            fixed = rng.permutation(np.arange(m).repeat(capacity))[:rows]
            fixed = np.where(rng.random(rows) < rng.choice([0.4, 1]), fixed, -1).tolist()
            fixed = fixed if max(fixed) >= 0 else None
        best = exact_optimum(whole, m, capacity, fixed)
        yield Case(whole, int(rng.choice([0, 0, 3, 20])), m, capacity, fixed, best, rng)


def check_algorithms(case):
    costs = [
        [np.inf if cost < 0 else Decimal(f"{cost}e-{case.decimals}") for cost in row]
        for row in case.whole.tolist()
    ]
    instance = Instance(costs, case.m, case.capacity, fixed=case.fixed)
    best = Fraction(case.best, 10**case.decimals)
    # `exact` and `ip` would go on for a minute at any effort.
    hurried = [{"effort": 0.001, "time_limit": 0.5}, {"time_limit": 1e-9}, {"time_limit": 0.001}]
    runs = [
        (name, hurried[case.rng.integers(3)])
        for name in (WITH_FIXED_ROWS if case.fixed else ALGORITHMS)
    ]
    for algorithm, options in [*runs, ("mp-balance", {})]:
        result = solve(instance, algorithm, **options)
        assert result.exact_lower_bound <= best <= result.exact_objective, (case, algorithm)
        if result.optimal:
            excess = Fraction(result.exact_objective) - best
            assert excess <= Fraction(result.precision), (case, algorithm)
        if result.certificate["ceiling"] is None:
            objective, bound = checked(instance, result)
            assert (objective == bound) == (result.proof == "certificate"), (case, algorithm)
    assert result.optimal, case


def check_methods(case):
    """Each exact method alone, asked for the optimum and for one less.

    Returns whether the dive found the optimum, or None if it did not apply.
    """
    if case.whole.max() > 10**14:
        return None
    rows = len(case.whole)
    fixed, parts = (np.array(case.fixed), case.m) if case.fixed else (None, min(case.m, rows))
    for target in range(max(case.best - 1, 0), case.best + 1):
        weights = np.where(case.whole > target, -1, case.whole)
        question = Question(weights, parts, min(case.capacity, rows), target, fixed)
        plain = fix_by_reduced_costs(question, NO_FUNCTION, NEVER)
        if plain is None:
            assert target < case.best, case
            continue
        lp = GilmoreGomoryLp(plain.question)
        lp.solve(NEVER, 10**6)
        for reduced in (plain, fix_by_reduced_costs(plain.question, lp.function, NEVER)):
            if reduced is None:
                assert target < case.best, case
                continue
            answers = [branch_and_bound(reduced, 10**9, NEVER)]
            if fixed is None:
                answers.append(solve_pattern_mip(reduced, 10**4, 10**6, NEVER))
            for answer in answers:
                if answer is SearchStatus.UNKNOWN and answer is not answers[0]:
                    continue  # too many patterns to list
                assert (
                    _is_solution(question, answer)
                    if target == case.best
                    else answer is SearchStatus.INFEASIBLE
                ), case
        assert (
            target < case.best
            or solve_compact_mip(question, 10**6, NEVER) is not SearchStatus.INFEASIBLE
        ), case
        found = dive(lp, 500, case.rng, NEVER) if fixed is None else None
        assert found is None or _is_solution(question, found), case
    return found is not None if fixed is None else None


def check_decomposition(case):
    """Column generation alone, from a bound of 0. Returns whether it reached the optimum."""
    if case.fixed or case.whole.max() > 10**14:
        return False
    instance = Instance(np.where(case.whole < 0, np.inf, case.whole), case.m, case.capacity)
    best, lightest = first_solution(instance, Context(stop=Stop()))
    best.argument, best.bound = Argument(0, "counting"), 0
    if best.objective:
        units = {fitting_unit(best, is_early) for is_early in (True, False)}
        for unit in sorted(units, reverse=True):
            Decomposition(best, lightest, unit).raise_the_bound()
    assert in_units(best.bound, instance.decimals) <= case.best, case
    solution = list(
        zip(best.solution.matching.tolist(), best.solution.partition.tolist(), strict=True)
    )
    claim = json.loads(json.dumps(certificate(instance, best.argument)))
    assert check(plain_table(instance), solution, claim)[1] == best.bound, case
    return in_units(best.bound, instance.decimals) == case.best


def _is_solution(question, solution):
    if not isinstance(solution, Solution):
        return False
    weights = question.weights[np.arange(len(solution.matching)), solution.matching]
    loads = [weights[solution.partition == part] for part in range(question.parts)]
    kept = (
        question.fixed is None
        or ((question.fixed < 0) | (question.fixed == solution.partition)).all()
    )
    return (
        kept
        and weights.min() >= 0
        and len(set(solution.matching)) == sum(map(len, loads)) == len(weights)
        and all(len(part) <= question.room and part.sum() <= question.target for part in loads)
    )
