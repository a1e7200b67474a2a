"""`exact`: the paper's integer program on CP-SAT, started from `mp-balance`."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..errors import InputError
from ..kernels.jit import Ints
from ..matching.matcher import Matcher
from ..problem.instance import Instance
from ..stop import Stop
from .mp_balance import mp_balance
from .outcome import Outcome
from .settings import Settings

DEFAULT_TIME_LIMIT = 60.0
MAX_VARIABLES = 100_000


def load_cp_sat() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError as error:
        raise InputError(
            'the algorithm "exact" needs OR-Tools: run `pip install ortools`, or install '
            'pmmwm-bench with its extra, as in `pip install ".[exact]"`'
        ) from error
    return cp_model


def exact(instance: Instance, settings: Settings, stop: Stop) -> Outcome:
    """Look for a solution better than `mp-balance`'s. Finding that there is none is a proof."""
    cp_model = load_cp_sat()
    if settings.time_limit is None:
        stop = Stop.after(DEFAULT_TIME_LIMIT, stop.effort)
    best = mp_balance(instance, settings, stop)
    best.bound = best.bound or 0
    if best.objective == best.bound or best.timed_out:
        return best

    step, ceiling = instance.step, best.objective - instance.step
    usable = _usable_edges(instance, ceiling)
    variables = int(usable.sum()) * instance.parts
    if variables > MAX_VARIABLES:
        raise InputError(
            f'too large for "exact": the program needs {variables:,} variables (usable edges × m) '
            f"and the limit is {MAX_VARIABLES:,}; use mp-balance"
        )
    model = cp_model.CpModel()
    largest_load = model.new_int_var(best.bound // step, ceiling // step, "largest load")
    chosen = _add_program(model, instance, usable, largest_load)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = stop.seconds_left()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    best.iterations += 1
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for (row, column, part), variable in chosen.items():
            if solver.value(variable):
                best.matching[row], best.partition[row] = column, part
        best.objective, best.best_iteration = _largest_load(instance, best), best.iterations
    if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        best.bound = best.objective
    elif status == cp_model.MODEL_INVALID:
        raise InputError(
            'the costs span too many digits for "exact"; round them, or use mp-balance'
        )
    else:
        best.timed_out = True
        proven = min(int(solver.best_objective_bound) * step, best.objective)
        best.bound = max(best.bound, proven)
    return best


def _largest_load(instance: Instance, solution: Outcome) -> int:
    loads = np.zeros(instance.parts, np.int64)
    np.add.at(loads, solution.partition, instance.weights[np.arange(instance.n), solution.matching])
    return int(loads.max())


def _usable_edges(instance: Instance, ceiling: int) -> Ints:
    """The edges that a solution with no load above `ceiling` could contain.

    A matching outweighs the lightest one by at least the reduced weight of each of its edges.
    """
    weights = instance.weights
    lightest = Matcher(weights, instance.max_weight, ties="first-found")
    lightest.match()
    spare = instance.parts * ceiling - int(weights[np.arange(instance.n), lightest.column_of].sum())
    labels = (
        lightest.row_label[:, None].astype(np.int64) + lightest.column_label[: instance.columns]
    )
    return (weights >= 0) & (weights <= ceiling) & (weights - labels <= spare)


def _add_program(
    model: Any, instance: Instance, usable: Ints, largest_load: Any
) -> dict[tuple[int, int, int], Any]:
    """Constraints (1), (2) and (4) of the paper, on a variable per edge and part."""
    chosen = {}
    of_row, of_column, of_part = defaultdict(list), defaultdict(list), defaultdict(list)
    # Parts are interchangeable, so the k-th heaviest row may be kept to the first k parts.
    cheapest = np.where(usable, instance.weights, instance.max_weight).min(axis=1)
    for rank, row in enumerate(np.argsort(-cheapest, kind="stable").tolist()):
        for column in np.flatnonzero(usable[row]).tolist():
            for part in range(min(instance.parts, rank + 1)):
                variable = chosen[row, column, part] = model.new_bool_var("")
                of_row[row].append(variable)
                of_column[column].append(variable)
                of_part[part].append(
                    (variable, int(instance.weights[row, column]) // instance.step)
                )
    for row in range(instance.n):
        model.add_exactly_one(of_row[row])
    for variables in of_column.values():
        model.add_at_most_one(variables)
    for terms in of_part.values():
        model.add(sum(variable for variable, _ in terms) <= instance.room)
        model.add(sum(variable * weight for variable, weight in terms) <= largest_load)
    model.minimize(largest_load)
    return chosen
