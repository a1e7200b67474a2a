"""The textbook integer program, with a variable for each edge and part, in two general solvers.

The `textbook_` functions return the objective, or inf without a solution, and the solver's bound.
Both use one thread, and building the model is not charged to them.
"""

import math
from types import ModuleType
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from pmmwm_bench import Instance, Result


def _cp_model() -> ModuleType:
    """Import CP-SAT only where it runs: some versions bring a HiGHS that clashes with ours."""
    from ortools.sat.python import cp_model

    return cp_model


def _constraints(instance: Instance) -> tuple[coo_array, np.ndarray, np.ndarray]:
    """The last variable is the largest load."""
    n = instance.n
    columns = instance.columns
    m = instance.m
    row, column, part = np.nonzero(np.repeat((instance.weights >= 0)[:, :, None], m, axis=2))
    count = len(row)
    loads = n + columns + m
    places = np.concatenate(
        [row, n + column, n + columns + part, loads + part, loads + np.arange(m)]
    )
    variables = np.append(np.tile(np.arange(count), 4), np.full(m, count))
    values = np.concatenate([np.ones(3 * count), instance.weights[row, column], -np.ones(m)])
    lower = np.repeat([1, -(2**40)], [n, columns + 2 * m])
    upper = np.repeat([1, instance.capacity, 0], [n + columns, m, m])
    return coo_array((values, (places, variables))), lower, upper


def textbook_in_highs(instance: Instance, seconds: float) -> tuple[float, float]:
    matrix, lower, upper = _constraints(instance)
    is_load = np.arange(matrix.shape[1]) == matrix.shape[1] - 1
    found = milp(
        is_load.astype(float),
        constraints=LinearConstraint(matrix, np.where(lower < 0, -np.inf, lower), upper),
        integrality=1,
        bounds=Bounds(0, np.where(is_load, np.inf, 1)),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return math.inf if found.x is None else round(found.fun), found.get("mip_dual_bound") or 0


def _cp_sat_model(instance: Instance) -> tuple[Any, list[Any]]:
    cp_model = _cp_model()
    matrix, lower, upper = _constraints(instance)
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(matrix.shape[1] - 1)]
    variables.append(model.new_int_var(0, instance.room * instance.max_weight, ""))
    lines = matrix.tolil()
    for places, factors, low, high in zip(lines.rows, lines.data, lower, upper, strict=True):
        terms = [variables[at] for at in places], [int(factor) for factor in factors]
        model.add_linear_constraint(cp_model.LinearExpr.weighted_sum(*terms), int(low), int(high))
    return model, variables


def textbook_in_cp_sat(instance: Instance, seconds: float) -> tuple[float, float]:
    cp_model = _cp_model()
    model, variables = _cp_sat_model(instance)
    model.minimize(variables[-1])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    has_solution = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if has_solution else math.inf, solver.best_objective_bound


def fewest_changes_in_cp_sat(
    instance: Instance, result: Result, seconds: float
) -> tuple[int, bool]:
    """The fewest changed rows that CP-SAT finds, from our result on, and whether that is proven.

    The table must be complete and have whole costs.
    """
    assert result.start is not None
    cp_model = _cp_model()
    model, (*variables, largest_load) = _cp_sat_model(instance)
    shape = instance.n, instance.columns, instance.m
    rows = np.arange(instance.n)
    before = np.ravel_multi_index((rows, result.start.matching, result.start.partition), shape)
    ours = np.ravel_multi_index((rows, result.matching, result.partition), shape)
    model.add(largest_load == int(result.objective))
    model.minimize(instance.n - sum(variables[at] for at in before))
    model.add_hint(largest_load, int(result.objective))
    for at, variable in enumerate(variables):
        model.add_hint(variable, at in ours)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT ended without a solution, as {solver.status_name(status)}")
    return round(solver.objective_value), status == cp_model.OPTIMAL
