"""`ip`: the paper's integer program on HiGHS, asked for ever better solutions."""

from ...bounds.dual_feasible import NO_FUNCTION
from ...bounds.question import SearchStatus
from ...bounds.reduced_cost_fixing import fix_by_reduced_costs
from ...errors import InputError
from ...exact.compact_mip import solve_compact_mip
from ...exact.highs import HighsUnavailableError
from ...problem.instance import Instance
from ...problem.solution import Solution
from ...stop import Stop
from ..balance.closing import Closer
from ..balance.mp_balance import EXACT_TIME_LIMIT
from ..context import Context
from ..first_solution import first_solution
from ..outcome import Outcome, Phases

MAX_CELLS = 1_500_000
MAX_VARIABLES = 100_000
_ANY_NUMBER = 2**60


def integer_program(instance: Instance, context: Context) -> Outcome:
    if instance.n * instance.columns > MAX_CELLS:
        raise InputError(f'too large for "ip": the limit is {MAX_CELLS:,} cells; use exact')
    if context.options.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT))
    best, _ = first_solution(instance, context)
    questions = Closer(best)
    margin = instance.step
    while best.can_go_on() and best.objective - margin >= best.bound:
        before = best.objective
        target = best.objective - margin
        reduced = fix_by_reduced_costs(
            questions.question(target // instance.step), NO_FUNCTION, context.stop
        )
        if reduced is None:
            best.rule_out(target)
            break
        variables = int((reduced.question.weights >= 0).sum()) * instance.parts
        if variables > MAX_VARIABLES:
            raise InputError(
                f'too large for "ip": the program needs {variables:,} variables (usable edges × '
                f"m) and the limit is {MAX_VARIABLES:,}; use exact"
            )
        best.stage += 1
        try:
            answer = solve_compact_mip(reduced.question, _ANY_NUMBER, context.stop)
        except HighsUnavailableError as error:
            raise InputError(str(error)) from error
        if answer is SearchStatus.INFEASIBLE:
            best.rule_out(target)
        if not isinstance(answer, Solution):
            break
        questions.offer(answer)
        # The program's rounding may let in a solution that is no better. Then ask for more.
        margin = instance.step if best.objective < before else 2 * margin
    return best.outcome(Phases())
