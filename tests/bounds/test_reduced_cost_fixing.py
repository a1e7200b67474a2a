"""An edge that a solution uses with nothing to spare must stay."""

import numpy as np

from pmmwm_bench.bounds.dual_feasible import NO_FUNCTION
from pmmwm_bench.bounds.question import Question
from pmmwm_bench.bounds.reduced_cost_fixing import fix_by_reduced_costs
from pmmwm_bench.stop import NEVER


def test_multipliers_keep_a_solution_that_fills_every_part():
    question = Question(np.array([[5, 4], [-1, 5]]), 2, 1, 5, np.array([0, 1]))
    reduced = fix_by_reduced_costs(question, NO_FUNCTION, NEVER, np.array([1, 1]))
    assert reduced.question.weights.tolist() == [[5, -1], [-1, 5]]
