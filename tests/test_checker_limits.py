"""Forged arguments that miss by the least amount. Each claims a bound that a solution beats."""

import pytest

from pmmwm_bench.check_certificate import Rejected, Table, check_bound, check_solution


def table(*rows):
    return Table(len(rows[0]), [range(len(rows[0]))] * len(rows), list(rows))


def labels(rows, columns, m=1, capacity=9, **more):
    claim = {"argument": "labels", "m": m, "capacity": capacity, "fixed": None}
    claim |= {"row_labels": rows, "column_labels": columns, "total": sum(rows) + sum(columns)}
    return claim | more


def steps(function, places, best, rows):
    more = {"unit": 1, "steps": function, "places": places, "best_pattern": best}
    return labels(rows, [0] * len(rows), argument="steps", **more)


def multipliers(factors, fixed, rows):
    more = {"unit": 1, "multipliers": factors, "fixed": fixed}
    return labels(rows, [0] * len(rows), m=2, argument="multipliers", **more)


TWO_JOBS = table([2, 2], [3, 3])
FORGERIES = {
    "labels that only meet the target": (TWO_JOBS, 6, labels([2, 3], [0, 0])),
    "counting that only meets the target": (TWO_JOBS, 6, labels([], [], argument="counting")),
    "a label on a column that nobody takes": (table([1, 2]), 2, labels([0], [1, 2])),
    "labels above an edge that just fits": (table([2, 3]), 3, labels([9], [0, 0])),
    "a pattern with too few places": (TWO_JOBS, 6, steps([[1, 1]], 1, 1, [1, 1])),
    "a negative multiplier": (TWO_JOBS, 9, multipliers([1, -2], [0, 1], [2, -6])),
    "a free row at the largest multiplier": (TWO_JOBS, 4, multipliers([1, 0], [0, -1], [2, 3])),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_argument_is_rejected(name):
    with pytest.raises(Rejected):
        check_bound(*FORGERIES[name])


def test_the_same_arguments_pass_for_a_true_bound():
    check_bound(TWO_JOBS, 5, labels([2, 3], [0, 0]))
    check_bound(TWO_JOBS, 5, steps([[2, 2], [3, 3]], 2, 4, [2, 3]))
    with pytest.raises(Rejected, match="must rise"):
        check_bound(TWO_JOBS, 5, steps([[2, 2], [3, 1]], 2, 4, [2, 1]))


def test_a_solution_in_numbers_is_held_to_its_fixed_columns_as_a_plan_is():
    with pytest.raises(Rejected, match="left its fixed column"):
        check_solution(TWO_JOBS, [(0, 0), (1, 0)], labels([], [], fixed_columns=[1, -1]))


def test_a_part_with_one_row_too_many_is_rejected():
    solution = [(0, 0), (1, 0)]
    assert check_solution(TWO_JOBS, solution, labels([], [], m=2, capacity=2)) == 5
    with pytest.raises(Rejected, match="overfull"):
        check_solution(TWO_JOBS, solution, labels([], [], m=2, capacity=1))
