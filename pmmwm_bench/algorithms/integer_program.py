"""`ip`: the paper's integer program on HiGHS, asked for ever better solutions."""

from ..errors import InputError
from ..problem.instance import Instance
from ..proofs.highs import HighsUnavailableError
from ..proofs.papers_program import solve_program
from ..proofs.prices import NO_FUNCTION, narrowed
from ..proofs.question import Plan, Verdict
from ..stop import Stop
from .closing import Closer
from .context import Context
from .first_solution import first_solution
from .mp_balance import EXACT_TIME_LIMIT
from .outcome import Outcome, Phases

MAX_CELLS, MAX_VARIABLES = 1_500_000, 100_000
_ANY_NUMBER = 2**60


def integer_program(instance: Instance, context: Context) -> Outcome:
    if instance.n * instance.columns > MAX_CELLS:
        raise InputError(f'too large for "ip": the limit is {MAX_CELLS:,} cells; use exact')
    if context.settings.time_limit is None:
        context = context._replace(stop=Stop.after(EXACT_TIME_LIMIT))
    best, _ = first_solution(instance, context)
    questions = Closer(best)
    margin = instance.step
    while best.going() and best.objective - margin >= best.bound:
        before, target = best.objective, best.objective - margin
        narrow = narrowed(questions.question(target // instance.step), NO_FUNCTION, context.stop)
        if narrow is None:
            best.rule_out(target)
            break
        variables = int((narrow[0].weights >= 0).sum()) * instance.parts
        if variables > MAX_VARIABLES:
            raise InputError(
                f'too large for "ip": the program needs {variables:,} variables (usable edges × '
                f"m) and the limit is {MAX_VARIABLES:,}; use exact"
            )
        best.stage += 1
        try:
            answer = solve_program(narrow[0], _ANY_NUMBER, context.stop)
        except HighsUnavailableError as error:
            raise InputError(str(error)) from error
        if answer is Verdict.IMPOSSIBLE:
            best.rule_out(target)
        if not isinstance(answer, Plan):
            break
        questions.offer(answer)
        # The program's rounding may let in a solution that is no better. Then ask for more.
        margin = instance.step if best.objective < before else 2 * margin
    return best.outcome(Phases())
