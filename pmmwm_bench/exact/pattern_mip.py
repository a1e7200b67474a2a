"""The integer program over every edge and pattern that the prices leave possible.

Its coefficients are counts of rows, never weights, so HiGHS works on small whole numbers however
many digits the costs have. That is why its word that there is no solution is taken.
"""

import numpy as np

from ..bounds.knapsack import END, list_patterns
from ..bounds.question import Decision, Question, SearchStatus
from ..bounds.reduced_cost_fixing import Reduced
from ..kernels.arrays import Ints
from ..problem.solution import Solution
from ..stop import Stop
from .pattern_model import PatternModel

_PLAIN_BRANCHING = {
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
"""The prices have done the presolving, and the dive the heuristics. HiGHS's own only take time."""
_OPERATIONS_PER_PATTERN = 2000
_MOST_OPERATIONS = 200_000_000  # about half a second


def solve_pattern_mip(reduced: Reduced, most_variables: int, checks: int, stop: Stop) -> Decision:
    """Ask HiGHS the question, unless that takes more than `most_variables`."""
    question, prices = reduced
    assert question.lightest is not None
    levels = np.unique(question.weights[question.weights >= 0])
    edges = question.weights[np.ix_(question.rows.first, question.columns.first)] >= 0
    if edges.sum() >= most_variables:
        return SearchStatus.UNKNOWN
    room = min(question.room, question.target // int(levels[0])) if levels[0] else question.room
    patterns = np.empty((most_variables - edges.sum(), room), np.int64)
    spare_weight = question.parts * question.target - question.lightest.total
    # A lighter or a less valuable pattern would alone waste more than there is to spare.
    least = question.target - spare_weight, prices.best_pattern - prices.spare_worth
    operations = min(_OPERATIONS_PER_PATTERN * most_variables, _MOST_OPERATIONS)
    limits = question.target, *least, operations
    function = prices.function
    count = list_patterns(levels, function.of(levels), prices.best, function.unit, limits, patterns)
    if count <= 0:
        return SearchStatus.UNKNOWN if count else SearchStatus.INFEASIBLE
    patterns = patterns[:count]

    # Any solution will do. The objective only lets HiGHS discard what needs too many parts.
    model = PatternModel(question, 1, levels, question.parts, mip_max_improving_sols=1)
    model.program.set(**_PLAIN_BRANCHING)
    rows, columns = np.nonzero(edges)
    edge_variables = model.add_edges(rows, columns, np.zeros(len(rows)), whole=True)
    pattern_variables = model.add_patterns(patterns, np.ones(count), whole=True)
    status = model.program.solve_whole(stop, checks)
    if status == "kInfeasible":
        return SearchStatus.INFEASIBLE
    if status == "abandoned" or not model.program.has_solution:
        return SearchStatus.UNKNOWN
    uses = np.rint(model.program.values()).astype(np.int64)
    matched = np.repeat(np.arange(len(rows)), uses[edge_variables])
    chosen = np.repeat(patterns, uses[pattern_variables], axis=0)
    return _solution(question, columns[matched], chosen)


def _solution(question: Question, kinds: Ints, patterns: Ints) -> Solution:
    """Turn the program's answer into a solution.

    `kinds` are the classes of the rows' columns, with the rows in the order of theirs.
    """
    rows = np.argsort(question.rows.of, kind="stable")
    solution = Solution(np.empty_like(rows), np.empty_like(rows))
    unused = question.columns.of.copy()
    for row, kind in zip(rows, kinds, strict=True):
        column = solution.matching[row] = np.argmax(unused == kind)
        unused[column] = -1
    # The heaviest edge takes the largest place, and so on down.
    part, place = np.nonzero(patterns != END)
    largest_first = np.argsort(-patterns[part, place], kind="stable")[: len(rows)]
    weights = question.weights[np.arange(len(rows)), solution.matching]
    solution.partition[np.argsort(-weights, kind="stable")] = part[largest_first]
    return solution
